/*
 * Mends a routing without an LP: gives paths to the traffic that a failure or a closed lane has displaced,
 * and moves traffic off overloaded lanes. It is a heuristic, so only a success proves anything. It touches
 * only the commodities that it moves. Hop limits hold; diversification is ignored.
 */
#ifndef ROUTING_REROUTE_H
#define ROUTING_REROUTE_H

#include "base/deadline.h"
#include "routing/replay.h"

typedef struct Rerouter Rerouter;

/* Working space for one thread. Borrows the demands. */
Rerouter *rerouter_new(const Demands *demands, uint64_t seed);
void rerouter_free(Rerouter *rerouter);

typedef struct {
    const Paths *start; /* in order, or NULL: routes that replace the normal ones of their commodities */
    bool single;        /* one path for each commodity */
    int patience;       /* path searches without progress before giving up */
    Deadline deadline;
} RerouteGoal;

typedef enum {
    REROUTE_FITS,
    REROUTE_OVERLOADS, /* all traffic has a route, if need be over a closed lane that is not down */
    REROUTE_FAILED     /* some has none, or the deadline has passed */
} RerouteResult;

RerouteResult rerouter_run(Rerouter *rerouter, const RoutingCase *task, RerouteGoal goal);

/* Unless the run failed: sets `paths` to the routes of the commodities that it touched, in order. */
void rerouter_paths(Rerouter *rerouter, Paths *paths);

/* By lane, after a run: how persistently the lane was overloaded. */
const double *rerouter_pressure(const Rerouter *rerouter);

/* The arithmetic done so far, in operations. */
double rerouter_work(const Rerouter *rerouter);

#endif
