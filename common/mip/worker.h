/*
 * One worker of the search, as plugins see it: an LP with its cut pool, and the incumbent. It belongs to one
 * thread at a time, and shares nothing except when workers synchronise (solver.h). Work is counted in
 * operations and never read off the clock, so that a run can be repeated.
 */
#ifndef MIP_WORKER_H
#define MIP_WORKER_H

#include "base/random.h"
#include "mip/cutpool.h"
#include "mip/plugin.h"

/* Roughly what one core does in a second. */
#define WORK_A_SECOND 4e9

/* The best solution known. Its cost is in the application's unit, and INFINITY until there is one. */
typedef struct {
    double cost;
    double *x;
} Incumbent;

struct MipWorker {
    const MipModel *model;
    const MipApplication *application;
    void *context; /* the application's */
    Deadline deadline;
    Random random;
    Tableau lp;
    CutPool pool;

    Incumbent incumbent;
    double cutoff;     /* a node with this bound, in the model's cost unit, holds nothing better */
    double dual_bound; /* of the whole tree, in that unit, as of the last synchronisation */
    double *root_x;    /* the root's latest LP solution */

    const double
        *x;       /* the point that cuts should cut off: the LP's solution, unless a plugin has set another */
    bool at_root; /* the LP has the model's own bounds */
    double *cut;  /* by column: the coefficients of the next cut; zero between uses */
    int violated; /* cuts found against the present point */
    double work;  /* plugins add theirs */

    struct MipSearch *search; /* private to mip/ */
};

/* All that the worker has done: its own, its LPs', its pool's and its context's. */
double mip_work(const MipWorker *worker);

/* Whether the work is below `until` and the deadline has not passed. */
bool mip_may_continue(const MipWorker *worker, double until);

/*
 * Takes worker->cut >= lower, and clears that. The pool keeps it if worker->x violates it, and with `always`
 * even if not. Returns whether it was violated.
 */
bool mip_submit_cut(MipWorker *worker, double lower, bool always);

/* Whether some cut on the first `width` columns alone rules the point out. */
bool mip_pool_refutes(MipWorker *worker, const double *x, int width);

/* Copies a feasible point if it is cheaper than the incumbent, and returns whether it was. */
bool mip_set_incumbent(MipWorker *worker, double cost, const double *x);

/* Whether the LP solution is whole in the first `width` columns. */
bool mip_is_whole(const MipWorker *worker, int width);

/*
 * A sub-MIP: searches the model within these bounds, by column, for a better incumbent. It has its own tree
 * and settings, and shares the worker's cuts. Returns whether it finished before the work reached `until`.
 * Only heuristics may call it.
 */
bool mip_solve_sub(MipWorker *worker, const double *lower, const double *upper, double until);

#endif
