/* The best routing for a polytope under a given split: which methods run, and in which order. */
#ifndef VOLUME_SOLVE_H
#define VOLUME_SOLVE_H

#include "volume/master.h"

/* Empty when zeroed. */
typedef struct {
    RobustRouting routing;
    double objective, bound;
} RobustSolution;

typedef struct {
    Deadline deadline;
    double gap;
    const Paths *start; /* a routing to begin from, in order of commodity; may be NULL or incomplete */
    double cutoff;      /* if positive, a brief search, which ends once the bound passes this */
    bool is_final;      /* the routing will be written, so it should have few paths */
} RobustGoal;

/*
 * Fails with STATUS_NO where no routing fits, and with STATUS_STOPPED where none was found in time. Free the
 * solution's routing in every case.
 */
bool robust_solve(const RobustProblem *problem, RobustGoal goal, RobustSolution *solution, Error *error);

#endif
