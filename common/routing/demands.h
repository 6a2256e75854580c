/* What is to be routed, and by which rules. Volumes come separately. */
#ifndef ROUTING_DEMANDS_H
#define ROUTING_DEMANDS_H

#include "graph/graph.h"
#include "stream/plan.h"

/* Traffic that shares one routing: usually a pair. */
typedef struct {
    int source, target;
    int hops;               /* the most links on a path; 0 for any number */
    double diversification; /* the greatest share on one link, inner node or group; 0 or 1 for any */
} Commodity;

/* Owns `commodities`, and borrows the rest. */
typedef struct {
    const Graph *graph;
    Commodity *commodities;
    int count;
    const Groups *groups; /* may be NULL */
} Demands;

/* A commodity for each pair, at the pair's position, with no hop limit or diversification. */
Demands demands_of_pairs(const Graph *graph, const Network *network);
void demands_free(Demands *demands);

/* The positions of the commodities, in the order of their sources. The caller frees them. */
int *demands_by_source(const Demands *demands);

static inline bool commodity_is_diversified(const Commodity *commodity)
{
    return commodity->diversification > 0 && commodity->diversification < 1;
}

#endif
