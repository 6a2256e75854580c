/*
 * Finishes a routing for a polytope: moves traffic to shorter paths, then to fewer, and off every share under
 * TIDY_LEAST_SHARE that the capacities can do without. Each move is evaluated against the whole polytope, and
 * kept only if the reservations fit and cost no more. Diversified pairs are left as they are.
 */
#ifndef VOLUME_TIDY_H
#define VOLUME_TIDY_H

#include "volume/dynamic.h"

/* Under OBJECTIVE_CONGESTION the fullest link gets no fuller either. The routing is valid whenever it stops.
 */
void robust_tidy(const RobustProblem *problem, Deadline deadline, RobustRouting *routing);

/* The same for dynamic routing of a series, by routing/tidy.h: no load rises above its reservation. */
void dynamic_routing_tidy(const Lanes *lanes, const Series *series, const Limits *limits,
                          DynamicRouting *schedule);

#endif
