/*
 * A dual simplex on a dense tableau, for the small LP that a search tree solves again and again:
 *
 *     minimise cost x,   lower <= x <= upper (all finite),   subject to rows that come and go
 *
 * GLPK sets up its factors anew on every call, which takes longer than such a solve. Nothing rests on the
 * tableau's accuracy: `bound` and infeasibility are worked out from the rows themselves, and where that fails
 * GLPK solves the LP. Keep costs and coefficients near 1.
 */
#ifndef LP_TABLEAU_H
#define LP_TABLEAU_H

#include "lp/lp.h"

/* lower <= sum of terms <= upper, in one allocation. `lower` is finite, and no column is named twice. */
typedef struct {
    double lower, upper;
    int slot, origin; /* for the row's owner */
    int count;
    Term terms[];
} Row;

/* From a coefficient for each column. Release with free(). */
Row *row_new(const double *coefficients, int width, double lower, double upper);
Row *row_clone(const Row *row);
double row_activity(const Row *row, const double *x);

/* A column, or the activity of a row. */
typedef struct {
    int column;     /* or -1 */
    const Row *row; /* or NULL */
    double lower, upper, value;
    int idle; /* solves for which a row has been slack */
} Variable;

typedef struct {
    int width;
    int active; /* the first nonbasic variables; the rest are frozen columns, which have no entries */
    double *x, *reduced; /* by column: the last solution, and the reduced costs behind `bound` */
    double bound;        /* proven, whatever the status */
    double objective;
    double work; /* arithmetic done so far, in operations */

    const double *cost;
    double frozen_cost;
    double *skewed; /* the costs, perturbed against stalling */
    LIST(Variable) basic;
    Variable *nonbasic;
    Reals entries; /* a row of `active` for each basic variable: its slope in each nonbasic one */
    double *slope; /* of the objective, in each nonbasic variable */
    double *point; /* the nonbasic values */
    double *way;   /* in which each nonbasic variable can move: 1, -1 or 0 */
    int *able;     /* scratch */
    int *place;    /* by column: its place among the basic variables, or ~place among the others */
    int pivots;    /* since the entries were rebuilt */
} Tableau;

typedef enum {
    TABLEAU_OPTIMAL,
    TABLEAU_CUT_OFF,   /* `bound` has reached the cutoff; it is INFINITY where the LP is infeasible */
    TABLEAU_UNFINISHED /* out of pivots, or beyond even GLPK */
} TableauStatus;

/* Borrows the costs. Every column starts fixed at 0. */
Tableau tableau_new(int width, const double *cost);
void tableau_free(Tableau *tableau);

/* Makes `to`, which has the same width, a copy for a trial. */
void tableau_copy(Tableau *to, const Tableau *from);

void tableau_set_bounds(Tableau *tableau, int column, double lower, double upper);

/* Borrows the row until it is dropped. */
void tableau_add_row(Tableau *tableau, const Row *row);

/* Drops one row that has been slack for more than `idle` solves and returns it, or NULL. Start *next at 0. */
const Row *tableau_drop_row(Tableau *tableau, int idle, int *next);

/*
 * Makes every row slack for ever so long; drop them all before anything else. With `freeze`, columns that are
 * fixed now cost no time until the next release, and their bounds must stay as they are until just before it.
 */
void tableau_release_rows(Tableau *tableau, bool freeze);

/* Gives up after `pivot_limit` pivots; with 0 it does all it can until the deadline. */
TableauStatus tableau_solve(Tableau *tableau, double cutoff, int pivot_limit, Deadline deadline);

static inline double *tableau_entries(const Tableau *tableau, int basic)
{
    return tableau->entries.at + (size_t)basic * (size_t)tableau->active;
}

static inline Variable *tableau_column(const Tableau *tableau, int column)
{
    int place = tableau->place[column];
    return place >= 0 ? &tableau->basic.at[place] : &tableau->nonbasic[~place];
}

#endif
