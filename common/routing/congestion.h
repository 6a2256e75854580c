/* The commonest routing problem: do these capacities carry this matrix? */
#ifndef ROUTING_CONGESTION_H
#define ROUTING_CONGESTION_H

#include "routing/rmp.h"

/*
 * Congestion is the least possible utilisation of the fullest lane. Both ends are proven by plain
 * arithmetic, whatever the LP's accuracy: `upper` by the routing in rmp_paths, and `lower` by the metric
 * in rmp_bound_lengths. Both are INFINITY where a commodity with volume has no routing at all.
 */
typedef struct {
    double lower, upper;
} Congestion;

/* Gives a restricted master without supplies the congestion as its objective. The caller adds the loads. */
void congestion_state(RestrictedMaster *rmp, const Graph *graph, const double *capacity);

/*
 * Resets the restricted master and narrows the congestion down, until upper <= `enough`, lower > `hopeless`,
 * the two meet, or the deadline passes. Capacities are by lane; a lane of capacity 0 is closed, and has
 * length 0 in the metric, which therefore holds only while it stays closed.
 */
Congestion congestion_solve(RestrictedMaster *rmp, const Graph *graph, const double *capacity,
                            const double *volumes, double enough, double hopeless, Deadline deadline);

#endif
