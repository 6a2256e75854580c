/* One thread's part of the search for waypoints: a Markov chain on the scenarios of a working set. */
#ifndef IGP_WAYPOINT_CHAIN_H
#define IGP_WAYPOINT_CHAIN_H

#include "igp/schedule.h"
#include "igp/waypoint_space.h"

/* A fill within this share of the bound is nearly there. */
#define SMALL_GAP 0.005

typedef struct WaypointChain WaypointChain;

WaypointChain *waypoint_chain_new(const WaypointSpace *space, uint64_t seed);
void waypoint_chain_free(WaypointChain *chain);

/* The next stage starts from these lists, of which each pair has at most one. */
void waypoint_chain_restart(WaypointChain *chain, const IgpRouting *routing);

/* The best of a stage. */
typedef struct {
    IgpRouting routing; /* the chain sets its lists */
    double fill;        /* in the working set */
} WaypointResult;

/* Lowers the fill, until it is enough. */
void waypoint_chain_relieve(WaypointChain *chain, Stage stage, WaypointResult *result);

/* Seeks the fewest steered pairs that keep the fill within `limit`. */
void waypoint_chain_thin(WaypointChain *chain, Stage stage, double limit, WaypointResult *result);

#endif
