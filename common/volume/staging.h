/*
 * The order in which the interior-point method eliminates a compact model. Either each lane goes first, which
 * leaves a dense block of all flows at each node; or each flow does, which leaves the lanes' rows and dual
 * values. The first suits few pairs, the second few facets.
 */
#ifndef VOLUME_STAGING_H
#define VOLUME_STAGING_H

#include "lp/newton.h"
#include "volume/compact.h"

/* Owns `rank`. */
typedef struct {
    bool lanes_first;
    int *rank; /* by node: its turn where the lanes go first; otherwise NULL */
    int flows, lanes, nodes, facets;
    double work; /* about the arithmetic operations of one step */
} Stages;

/* The cheaper of the two. `points` is how many of a hull's points a lane holds, on average. */
Stages stages_choose(const RobustProblem *problem, double points);

/* Borrows the stages. */
Staging stages_staging(const Stages *stages);

#endif
