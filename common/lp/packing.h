/*
 * A small dense LP that gains a few rows at a time:
 *
 *     maximise    sum of c(j) x(j)
 *     subject to  sum of a(i, j) x(j) <= b(i),   for each row i
 *                 x >= 0
 *
 * No c or b is negative. A full tableau suits it, since few rows bind at once. The caller checks the answer,
 * and can ask GLPK for a second one.
 */
#ifndef LP_PACKING_H
#define LP_PACKING_H

#include "lp/lp.h"

/* Empty when zeroed. Only the first four members are for callers. */
typedef struct {
    Terms values; /* the positive x, by column */
    Terms prices; /* the positive dual values, by the name of the row */
    /* Once a solve has made the prices feasible: stop where they prove at most this. It then becomes 0. */
    double target;
    bool keeps_rows; /* for packing_solve_on_glpk; set it after each reset */

    int width, stride;
    Reals objective;
    Ints names, in_force; /* of every row that was added, and of those in the tableau */
    Reals rows;           /* as they were given; each ends with its b */
    double *tableau;      /* the objective, then a line for each basic variable; each ends with its value */
    Ints basic, outside;  /* the variable of each line and of each column: j, or ~i for a row's slack */
    void *block;          /* that holds the tableau */
    size_t room;
} Packing;

/* Without an objective, each c is 1. */
void packing_reset(Packing *lp, int width, const double *objective);

/* False where a row of this name is in force already. */
bool packing_add_row(Packing *lp, int name, const double *row, double limit);

/* Every column needs a positive coefficient in some row. Rows that are far from binding may be forgotten. */
LpStatus packing_solve(Packing *lp, Deadline deadline);

/* After packing_solve. */
double packing_objective(const Packing *lp);

/* The same from the start, with every row ever added. */
LpStatus packing_solve_on_glpk(Packing *lp, Deadline deadline);

void packing_free(Packing *lp);

#endif
