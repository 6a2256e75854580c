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
void rerouter_seed(Rerouter *rerouter, uint64_t seed);

/* A lane costs base x load + weight / 2 x (its load above the target) squared. All are by lane. */
typedef struct {
    const double *target, *weight, *base;
} LanePenalty;

typedef struct {
    const Paths *start; /* in order, or NULL: routes that replace the normal ones of their commodities */
    bool single;        /* one path for each commodity */
    int patience;       /* path searches without progress before giving up */
    double work;        /* if positive, it gives up on overloads after this many operations */
    Deadline deadline;
    /* If given, it lowers this penalty instead of ending overloads, in `patience` passes over the traffic. */
    const LanePenalty *penalty;
} RerouteGoal;

typedef enum {
    REROUTE_FITS,
    REROUTE_OVERLOADS, /* all traffic has a route, if need be over a closed lane that is not down */
    REROUTE_FAILED     /* some has none, or the deadline has passed */
} RerouteResult;

RerouteResult rerouter_run(Rerouter *rerouter, const RoutingCase *task, RerouteGoal goal);

/* Unless the run failed: sets `paths` to the routes of the commodities that it touched, in order. */
void rerouter_paths(Rerouter *rerouter, Paths *paths);

/* By lane, after a run: the greatest load; and how persistently the lane was overloaded, as a length. */
const double *rerouter_peaks(const Rerouter *rerouter);
const double *rerouter_pressure(const Rerouter *rerouter);

/* The arithmetic done so far, in operations. */
double rerouter_work(const Rerouter *rerouter);

#endif
