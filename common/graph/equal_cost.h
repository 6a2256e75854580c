/*
 * Equal-cost graphs: for one target, all the arcs that lie on a shortest path to it. Metrics are one an arc
 * and positive; an arc of metric INFINITY is closed.
 */
#ifndef GRAPH_EQUAL_COST_H
#define GRAPH_EQUAL_COST_H

#include <math.h>

#include "base/tolerance.h"
#include "graph/graph.h"
#include "graph/heap.h"

/* An arc as one of its ends sees it. */
typedef struct {
    int arc, node, lane;
} Neighbour;

/* The arcs out of v are out[out_start[v] .. out_start[v + 1]), and likewise those into it. Read-only. */
typedef struct {
    const Graph *graph;
    int *out_start, *in_start;
    Neighbour *out, *in;
} Adjacency;

/* Borrows the graph. */
Adjacency adjacency_new(const Graph *graph);
void adjacency_free(Adjacency *adjacency);

/* Whether a path of this length ties with the finite `shortest`, or beats it. So 0.1 + 0.2 ties with 0.3. */
static inline bool length_ties(double length, double shortest)
{
    return length <= shortest * (1 + TOLERANCE_ROUNDING);
}

/* Whether the arc, as its tail sees it, is on a shortest path. */
static inline bool is_next_hop(const double *metric, const double *distance, int tail, Neighbour next)
{
    return distance[tail] < INFINITY && length_ties(metric[next.arc] + distance[next.node], distance[tail]);
}

/*
 * Sets each node's distance to the target, or INFINITY, and lists those that reach it in `order`, nearest
 * first. Returns their count. `room` holds two more entries than there are arcs.
 */
int equal_cost_distances(const Adjacency *adjacency, const double *metric, int target, double *distance,
                         int *order, HeapEntry *room);

/* Whether the least metric still counts beside the longest path. Otherwise ties cannot be told. */
bool metrics_are_comparable(const Graph *graph, const double *metric);

#endif
