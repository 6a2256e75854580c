/* The loads that a routing puts on the lanes, for one matrix or several at once, in one failure state. */
#ifndef ROUTING_REPLAY_H
#define ROUTING_REPLAY_H

#include "routing/route_set.h"
#include "routing/scenarios.h"

/* Some matrices that are to share one routing in one state. Borrows everything. */
typedef struct {
    VolumeBlock volumes;
    const double *peak;     /* by commodity: positive where it needs a route, unless it is excused */
    const Ints *excused;    /* commodities */
    const double *capacity; /* by lane: the load allowed, which TOLERANCE_LOAD adds to; 0 closes the lane */
    const bool *down;       /* by lane: closed, and not even to be overloaded */

    bool after_failure; /* then diversification does not hold */

    /* What reroutes are relative to: a complete route set, and its loads as replay_routes leaves them. */
    const RouteSet *normal;
    const double *normal_load;
} RoutingCase;

typedef enum {
    REPLAY_FITS,
    REPLAY_OVERLOADS,
    REPLAY_INCOMPLETE /* some traffic has no route, or one over a lane that is down */
} ReplayResult;

/* Working space for one thread. Borrows the demands. */
typedef struct {
    const Demands *demands;
    Reals load;   /* a row for each lane, with a value for each matrix */
    double *peak; /* by lane: the greatest of its row */
    double work;  /* in operations */

    unsigned *moved, stamp; /* by commodity: equal where it has left its normal routes */
} LoadReplay;

LoadReplay replay_new(const Demands *demands);
void replay_free(LoadReplay *replay);

/* Of a complete route set, with nothing excused. Without `whole` it stops at the first fault. */
ReplayResult replay_routes(LoadReplay *replay, const RoutingCase *task, const RouteSet *routes, bool whole);

/* Of the case's normal routes with these reroutes, which may be NULL. Loads are unknown if incomplete. */
ReplayResult replay_reroutes(LoadReplay *replay, const RoutingCase *task, const RouteSet *reroutes);

/* Adds `share` of the path's commodity to `load`, which has a row for each lane. */
void path_add_load(const Graph *graph, VolumeBlock volumes, const Paths *paths, const Path *path,
                   double share, double *load);

#endif
