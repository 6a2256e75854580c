/* What the heuristics of single.c and the exact search of single_search.c share. */
#ifndef ROUTING_SINGLE_STATE_H
#define ROUTING_SINGLE_STATE_H

#include "graph/shortest.h"
#include "routing/single.h"

struct Single {
    const Demands *demands;
    const Graph *graph;
    Shortest shortest;

    const double *volumes;
    VolumeBlock block; /* if it has a width, the matrices of which `volumes` is the mean */
    double work;
    int *order, count; /* the commodities with volume, largest first */
    long effort;       /* what is left */
    Deadline deadline;

    Ints *route;                     /* by commodity: its arcs, or none */
    double *capacity, *load, *blame; /* by lane. Capacity includes the tolerance */
    double *length;                  /* by arc */
    int *arcs;
};

/* Whether the lanes at every node hold the traffic that starts and ends there. */
bool single_nodes_hold(const Single *single);

/* Tries every routing. `metric`, by lane, serves to prune. On SINGLE_YES it has filled in `route`. */
SingleAnswer single_search(Single *single, const double *metric);

#endif
