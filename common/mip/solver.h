/*
 * Branch-and-cut with a team of workers. They work apart for a counted amount, and then synchronise to share
 * cuts, incumbents and open nodes. So the result does not depend on which thread is faster, or on whether
 * there are one or two.
 */
#ifndef MIP_SOLVER_H
#define MIP_SOLVER_H

#include <stdio.h>

#include "mip/worker.h"

typedef struct MipSolver MipSolver;

typedef struct {
    Limits limits;
    double effort;     /* stop once each worker has done this many times WORK_A_SECOND; 0 for never */
    double fixed_cost; /* counts in the gap and the progress line, and nowhere else */
    double least_cost; /* no solution costs less; may be -INFINITY */
    bool rescales;     /* the caller can make the model again, for the incumbent's cost */
} MipOptions;

/* Borrows the model and the application. */
MipSolver *mip_solver_new(const MipModel *model, const MipApplication *application,
                          const MipOptions *options);
void mip_solver_free(MipSolver *solver);

/* The first worker: before the search, for a start and first cuts; after it, for the incumbent. */
MipWorker *mip_first_worker(MipSolver *solver);

typedef enum {
    MIP_FINISHED, /* the incumbent is proven, or a limit is met */
    MIP_RESCALE   /* the incumbent costs so little beside the columns that the LP's tolerances hide the gap */
} MipEnd;

MipEnd mip_solve(MipSolver *solver);

/* No solution costs less. It is the incumbent's cost where that is optimal, and INFINITY where none exists.
 */
double mip_dual_bound(const MipSolver *solver);

typedef struct {
    long nodes, cuts;
    double effort;
} MipTotals;

MipTotals mip_totals(const MipSolver *solver);

/* Visits every worker's context. */
void mip_each_context(const MipSolver *solver, void (*visit)(void *total, const void *context), void *total);

/* The root's bound, the size of the tree, and what each plugin has cost and brought. */
void mip_print_statistics(const MipSolver *solver, FILE *file);

/*
 * For tests. Borrows a feasible point, with NAN for any value that is not known, and checks against it every
 * cut, bound, fixing and pruning from here on.
 */
void mip_set_debug_solution(MipSolver *solver, const double *x, double cost);

/* The first step that failed that check, or NULL. */
const char *mip_debug_fault(const MipSolver *solver);

#endif
