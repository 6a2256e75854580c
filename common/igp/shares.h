/* Where a unit of traffic goes when each router splits it equally over its next links on shortest paths. */
#ifndef IGP_SHARES_H
#define IGP_SHARES_H

#include "graph/equal_cost.h"
#include "igp/routing.h"
#include "lp/lp.h"

/* The shares of a unit from each node to one target. Owns its arrays. */
typedef struct {
    double *distance;   /* by node */
    int *first, *count; /* by node, in `shares` */
    Terms shares;       /* each an arc or a lane, and the share on it */
} TargetShares;

TargetShares target_shares_new(const Adjacency *adjacency, const double *metric, int target, bool by_lane);
void target_shares_free(TargetShares *target);

/*
 * Whether traffic at `from` goes to the waypoint, or skips it. It takes the distances of all nodes to the
 * waypoint, and to the pair's target.
 */
static inline bool waypoint_is_visited(const double *to_waypoint, const double *to_target, int from,
                                       int waypoint)
{
    return to_waypoint[from] < INFINITY && to_target[waypoint] < INFINITY;
}

/* The routing matrix: pair k has shares[start[k] .. start[k + 1]), each an arc and the share on it. */
typedef struct {
    int pair_count, arc_count;
    int *start;
    Terms shares; /* none for a pair without a path */
} RoutingMatrix;

RoutingMatrix routing_matrix_new(const Network *network, const Graph *graph, const IgpRouting *routing);
void routing_matrix_free(RoutingMatrix *matrix);

/* Sets the load of each arc, for a value for each pair. */
void routing_matrix_loads(const RoutingMatrix *matrix, const double *values, double *loads);

#endif
