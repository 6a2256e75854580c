/* Flow decomposition: turns a flow on arcs into paths. */
#ifndef ROUTING_DECOMPOSE_H
#define ROUTING_DECOMPOSE_H

#include "graph/shortest.h"
#include "routing/paths.h"

/* Working space for one thread. Borrows the graph. */
typedef struct {
    Shortest shortest;
    double *length; /* by arc */
    int *arcs;
} Decomposer;

Decomposer decomposer_new(const Graph *graph);
void decomposer_free(Decomposer *decomposer);

/* What to take out of a flow. */
typedef struct {
    int commodity, source, target;
    double amount;
    double negligible; /* an arc with no more than this counts as empty */
} FlowPart;

/*
 * Takes simple paths, the full ones first, out of `flow`, which is by arc and may have other targets and
 * cycles. Adds them to `paths` with their amounts for fractions, and returns the sum of those.
 */
double decompose_flow(Decomposer *decomposer, double *flow, FlowPart part, Paths *paths);

#endif
