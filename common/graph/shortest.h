/* Shortest paths. Lengths are one an arc and not negative; an arc of length INFINITY is closed. */
#ifndef GRAPH_SHORTEST_H
#define GRAPH_SHORTEST_H

#include <math.h>

#include "graph/graph.h"
#include "graph/heap.h"

/* Working space for one thread. Borrows the graph. */
typedef struct {
    const Graph *graph;
    double *distance; /* by node; INFINITY where it cannot be reached */
    int *via;         /* the arc into each node reached; -1 at the source */
    int *order;       /* the nodes reached, nearest first */
    int reached;

    Heap heap;
    Ints layer_via;
    double *earlier;
} Shortest;

Shortest shortest_new(const Graph *graph);
void shortest_free(Shortest *shortest);

/* Fills distance, via and order. Stops on reaching `target`, unless that is -1. */
void shortest_tree(Shortest *shortest, const double *length, int source, int target);

/* Writes the tree's arcs from the source to a reached node, and returns how many there are. */
int shortest_trace(const Shortest *shortest, int node, int *arcs);

/*
 * One shortest simple path of at most `hop_limit` arcs (0: any number). Returns its length, or INFINITY.
 * `arcs` needs room for node_count.
 */
double shortest_path(Shortest *shortest, const double *length, int source, int target, int hop_limit,
                     int *arcs, int *hops);

#endif
