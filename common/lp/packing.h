/*
 * A small dense LP that gains a few rows at a time:
 *
 *     maximise    sum of x(j)
 *     subject to  sum of a(i, j) x(j) <= 1,   for each row i
 *                 x >= 0
 *
 * No coefficient is negative. A full tableau suits it, since only a few dozen rows ever bind. The caller
 * checks the answer, and can ask GLPK for a second one.
 */
#ifndef LP_PACKING_H
#define LP_PACKING_H

#include "lp/lp.h"

/* Empty when zeroed. Only the first two members are for callers. */
typedef struct {
    Terms values; /* the positive x, by column */
    Terms prices; /* the positive dual values, by the name of the row */

    int width;
    Ints names;
    Reals rows;          /* as they were given */
    Reals tableau;       /* the objective, then a line for each basic variable; each ends with its value */
    Ints basic, outside; /* the variable of each line and of each column: j, or ~i for a row's slack */
} Packing;

void packing_reset(Packing *lp, int width);

/* False where a row of this name is in force already. */
bool packing_add_row(Packing *lp, int name, const double *row);

/* Every column needs a positive coefficient in some row. Rows that are far from binding may be forgotten. */
LpStatus packing_solve(Packing *lp, Deadline deadline);

/* The same from the start, with every row ever added. */
LpStatus packing_solve_on_glpk(Packing *lp, Deadline deadline);

void packing_free(Packing *lp);

#endif
