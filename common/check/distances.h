/*
 * The check's own shortest paths, which share no code with the solvers'. They run towards a target.
 * Lengths are by arc and not negative; INFINITY closes an arc.
 */
#ifndef CHECK_DISTANCES_H
#define CHECK_DISTANCES_H

#include "routing/demands.h"

/* Working space for one thread. Borrows the graph. */
typedef struct {
    const Graph *graph;
    double *distance; /* by node; INFINITY where the target cannot be reached */
    int *order;       /* the nodes that reach it, each after the next ones on its shortest paths */
    int reached;

    Ints *arcs_into;    /* by node */
    int *heap, *place;  /* the open nodes, and the position of each among them */
    double *before_hop; /* by node */
} Distances;

Distances distances_new(const Graph *graph);
void distances_free(Distances *distances);

/* Dijkstra's method. Sets `distance`, `order` and `reached`. */
void distances_to(Distances *distances, const double *length, int target);

/*
 * Brings those three up to date after some arcs have closed. `nodes`, which are also marked, are all that had
 * a shortest path over one. They move to the end of the order.
 */
void distances_repair(Distances *distances, const double *length, const Ints *nodes, const bool *marked);

/* Bellman and Ford's, for paths of at most `hops` arcs. Sets only `distance`. */
void distances_within(Distances *distances, const double *length, int target, int hops);

/* A list for each node. Release with int_lists_free. */
Ints *commodities_by_target(const Demands *demands);
void int_lists_free(Ints *lists, int count);

#endif
