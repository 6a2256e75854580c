/*
 * The order in which the interior-point method eliminates a compact model. Either each lane goes first, which
 * leaves a dense block of all flows at each node; or each flow does, which leaves the lanes' rows and dual
 * values. The first suits few pairs, the second few facets.
 */
#ifndef VOLUME_STAGING_H
#define VOLUME_STAGING_H

#include "lp/newton.h"
#include "volume/compact.h"

/* A hull with more points than this gets rows for a few at a time on each lane. */
enum { FEW_POINTS = 24, POINTS_A_ROUND = 6 };

/* Owns `rank`. */
typedef struct {
    bool lanes_first;
    int *rank; /* by node: its turn where the lanes go first; otherwise NULL */
    int flows, lanes, nodes, facets;
    double lane_rows; /* the rows and dual values of all lanes */
    double work;      /* about the arithmetic operations of one step */
} Stages;

/* The cheaper of the two. `points` is how many of a hull's points a lane holds, on average. */
Stages stages_choose(const RobustProblem *problem, double points);

/* Borrows the stages. */
Staging stages_staging(const Stages *stages);

/* For a model of paths: each lane, and then one dense block of the paths. Borrows the graph. */
Staging staging_of_paths(const Graph *graph);

#endif
