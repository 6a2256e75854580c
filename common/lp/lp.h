/*
 * Linear programs on GLPK's simplex; lp.c alone includes glpk.h. Everything counts from 0, the objective is
 * minimised, and a missing bound is INFINITY or -INFINITY. Nothing is scaled: keep values near 1.
 * An Lp must be made, used and freed on one thread.
 */
#ifndef LP_LP_H
#define LP_LP_H

#include "base/deadline.h"
#include "base/memory.h"

typedef struct Lp Lp;

typedef struct {
    int index;
    double value;
} Term;

/* A sparse row or column. Terms with the same index are added. */
typedef LIST(Term) Terms;

typedef enum {
    LP_OPTIMAL,
    LP_INFEASIBLE,
    LP_UNBOUNDED,
    LP_STOPPED, /* by the deadline */
    LP_FAILED   /* numerically, even from a fresh start */
} LpStatus;

/* `threads`, or 1 where this build of GLPK cannot run in several at once. */
int lp_usable_threads(int threads);

Lp *lp_new(void);
void lp_free(Lp *lp);

/* Each returns the new position. `terms` may be NULL. */
int lp_add_column(Lp *lp, double cost, double lower, double upper, const Terms *terms);
int lp_add_row(Lp *lp, double lower, double upper, const Terms *terms);

void lp_set_cost(Lp *lp, int column, double cost);
void lp_set_column_bounds(Lp *lp, int column, double lower, double upper);
void lp_set_row_bounds(Lp *lp, int row, double lower, double upper);

int lp_columns(const Lp *lp);
int lp_rows(const Lp *lp);

/* Starts from the last basis: by the dual simplex after new rows or bounds, otherwise by the primal. */
LpStatus lp_solve(Lp *lp, Deadline deadline);

double lp_objective(const Lp *lp);
double lp_value(const Lp *lp, int column);
double lp_activity(const Lp *lp, int row);

/* The objective's slope in the row's bound: not positive for an upper bound, not negative for a lower. */
double lp_dual(const Lp *lp, int row);

bool lp_column_is_basic(const Lp *lp, int column);
bool lp_row_is_basic(const Lp *lp, int row);

/* For a starting basis. One that turns out invalid is replaced, never an error. */
void lp_set_column_basic(Lp *lp, int column, bool basic);
void lp_set_row_basic(Lp *lp, int row, bool basic);

#endif
