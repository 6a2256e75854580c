/* The cheapest way to send one unit when each arc, and each inner node, takes only a share of it. */
#ifndef GRAPH_MINCOST_H
#define GRAPH_MINCOST_H

#include "graph/graph.h"
#include "graph/heap.h"

/* Working space for one thread. Borrows the graph. */
typedef struct {
    const Graph *graph;
    double *flow;      /* by arc */
    double *potential; /* duals, 0 at the source: 2v where node v is entered, 2v + 1 where it is left */
    long searches;     /* so far */

    int *in_start, *in; /* the arcs into each node, as Graph has those out of it */
    double *through;    /* by node */
    double *distance;
    int *from, *by; /* the search's way to each half of a node: the half before, and the arc or -1 */
    Heap heap;
} MinCost;

MinCost mincost_new(const Graph *graph);
void mincost_free(MinCost *mincost);

/* Lengths and limits are by arc, and not negative. Returns how much of the unit gets through. */
double mincost_flow(MinCost *mincost, const double *length, const double *limit, double node_limit,
                    int source, int target);

#endif
