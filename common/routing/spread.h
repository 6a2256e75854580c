/* Diversification together with a hop limit or shared-risk groups, which disjoint paths alone cannot meet. */
#ifndef ROUTING_SPREAD_H
#define ROUTING_SPREAD_H

#include "graph/shortest.h"
#include "routing/paths.h"

/* Whether paths that spread over links and nodes also sum to 1, and keep to the hop limit and the groups. */
bool spread_is_valid(const Demands *demands, int commodity, const Paths *paths);

/*
 * Replaces `paths`, which serve as a start, with the cheapest valid routing under lengths on the arcs.
 * Returns its price, or INFINITY where there is none.
 */
double spread_route(const Demands *demands, int k, const double *length, Shortest *shortest, Paths *paths);

#endif
