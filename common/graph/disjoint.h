/* The cheapest way to send one unit so that no link and no inner node carries more than a given share. */
#ifndef GRAPH_DISJOINT_H
#define GRAPH_DISJOINT_H

#include "graph/graph.h"

typedef struct Disjoint Disjoint;

/* Working space for one thread. Borrows the graph. */
Disjoint *disjoint_new(const Graph *graph);
void disjoint_free(Disjoint *disjoint);

/*
 * Fills `flow`, one value an arc. Lengths are positive, or INFINITY on a closed arc. `distance` holds each
 * node's shortest distance from the source, and `via` the arc into it, as shortest_tree leaves them.
 * False where there are too few disjoint paths.
 */
bool disjoint_flow(Disjoint *disjoint, const double *length, const double *distance, const int *via,
                   int source, int target, double share, double *flow);

#endif
