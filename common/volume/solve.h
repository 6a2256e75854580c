/* The best routing for a polytope under a given split: which methods run, and in which order. */
#ifndef VOLUME_SOLVE_H
#define VOLUME_SOLVE_H

#include "volume/contest.h"

/* Empty when zeroed. */
typedef struct {
    Candidate routing;
    double objective, bound;
} Solution;

typedef struct {
    Deadline deadline;
    double gap;
    const Paths *start; /* a routing to begin from, in order of commodity; may be NULL or incomplete */
    double to_beat;     /* if positive, this is a trial: it is brief, and ends once the bound passes this */
} Attempt;

/*
 * Fails with STATUS_NO where no routing fits, and with STATUS_STOPPED where none was found in time. Free the
 * solution's routing in every case.
 */
bool solve_task(const Task *task, Attempt attempt, Solution *solution, Error *error);

#endif
