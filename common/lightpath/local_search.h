/*
 * Local search on a topology. It drops lightpaths one at a time, the least used first, and then moves
 * lightpaths from lane to lane in search of a topology with one less. For every routing but unsplittable
 * static.
 */
#ifndef LIGHTPATH_LOCAL_SEARCH_H
#define LIGHTPATH_LOCAL_SEARCH_H

#include "base/deadline.h"
#include "lightpath/topology.h"
#include "stream/claim.h"

typedef struct {
    RoutingModel model;
    double enough; /* stop at this many lightpaths */
    double effort; /* stop after this much work without a gain; a unit is about a second on one core */
    uint64_t seed;
    Deadline deadline;
} TopologyGoal;

/* `best` must suit the model. It is replaced by each better topology. */
void topology_improve(const Mesh *mesh, const TopologyGoal *goal, VirtualTopology *best);

#endif
