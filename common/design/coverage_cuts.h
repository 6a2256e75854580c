/*
 * Quantile cuts. A matrix t is carried only if the sum of weight x capacity over some links is at least
 * need(t). Where k matrices may be left out, that sum must reach the (k + 1)-th greatest need, and it decides
 * the fate of only the k matrices above that. So a cut keeps just those k + 1 needs: its tail.
 */
#ifndef DESIGN_COVERAGE_CUTS_H
#define DESIGN_COVERAGE_CUTS_H

#include "design/problem.h"

/* A matrix counts as failing once its need exceeds the capacity by this share. */
#define COVERAGE_TOLERANCE 2e-7

typedef struct {
    Terms weights;    /* each a link, and the weight of its nominal capacity */
    Term *tail;       /* each a matrix and its need, greatest first */
    double installed; /* the weighted sum of what is there already */
    double step;      /* whatever is bought adds a multiple of this; or it is 0 */
    Reals levels;     /* the purchases that the master tells apart, rising, and all above the quantile's */
} QuantileCut;

/* Borrows the problem, which has the whole series. */
typedef struct {
    const DesignProblem *problem;
    int uncovered; /* k */
    LIST(QuantileCut) list;
    Index known;
    double work; /* in operations */
} QuantileCuts;

/* `needs` is by matrix. It copies both. False where it has that cut already. */
bool quantile_cuts_add(QuantileCuts *cuts, const Terms *weights, const double *needs);
void quantile_cuts_free(QuantileCuts *cuts);

/* The least that purchases must add to the cut's weighted sum, to meet the need at this place in its tail. */
double quantile_cut_purchase(const QuantileCut *cut, int place);

/* Adds levels so that the master sees which matrices these capacities fail. False where it had them all. */
bool quantile_cuts_add_levels(QuantileCuts *cuts, const double *capacity);

/* How hard each matrix is on some capacities. */
typedef struct {
    double *fill; /* by matrix: its greatest need over the capacity, in the tails that hold it; or 0 */
    int *order;   /* all matrices, fullest first */
    int failing;  /* by these cuts; where it is above k, there may be more */
} MatrixRanking;

/* Capacities are by link. */
MatrixRanking quantile_cuts_rank(QuantileCuts *cuts, const double *capacity);
void matrix_ranking_free(MatrixRanking *ranking);

/* ---- coverage_master.c ---- */

typedef struct {
    bool whole;    /* modules are bought whole; otherwise it is the linear relaxation */
    double least;  /* a bound that is known already */
    double cutoff; /* only cheaper solutions are wanted; may be INFINITY */
    double effort;
} CoverageQuery;

/* Costs leave out the sunk cost. */
typedef struct {
    double bound;
    double *capacity; /* by link, of the best solution; NULL where none was found. The caller frees it */
    bool solved;      /* that solution is optimal, or there is none below the cutoff */
} CoverageAnswer;

/* The cheapest purchases that fail at most k matrices, as far as the cuts' levels tell. Adds to the report.
 */
CoverageAnswer coverage_master_solve(const QuantileCuts *cuts, CoverageQuery query, const Limits *limits,
                                     DesignReport *report);

/* ---- coverage_fixed.c ---- */

/*
 * For a plan whose routing is the same for all matrices, by `route` records or by metrics: adds a cut for
 * each link, with the capacity that each matrix requires of it in any failure state. Those cuts are exact for
 * that routing. False where the deadline passed.
 */
bool quantile_cuts_of_routing(QuantileCuts *cuts, const Plan *plan, Deadline deadline);

/*
 * Fills the zeroed `cheaper` with the plan's routing, and the purchases that it needs without the matrices
 * marked. `cuts` are that routing's. Returns their cost, or INFINITY where they cannot be made.
 */
double coverage_resize_plan(const QuantileCuts *cuts, const Plan *plan, const bool *left_out, Plan *cheaper);

#endif
