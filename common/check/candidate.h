/*
 * A routing that the oracle proposes: normal routes, and reroutes for the few commodities that leave them in
 * a failure. The normal routes are inspected once, and shared, so a failure costs only as much as it moves.
 */
#ifndef CHECK_CANDIDATE_H
#define CHECK_CANDIDATE_H

#include "check/certificate.h"
#include "check/routes.h"
#include "routing/route_set.h"

/* Normal routes that have been through inspect.c. */
typedef struct InspectedRoutes InspectedRoutes;

/* Release with verified_routing_free. */
typedef struct {
    InspectedRoutes *normal;
    RouteSet *reroutes; /* may be NULL */
} VerifiedRouting;

/* Working space for one thread. Borrows the certifier, whose state is the one that counts. */
typedef struct {
    const Certifier *network;
    Inspector inspector;
    InspectedRoutes *last;
    long long *moved, stamp; /* by commodity: equal to the stamp where it is off its normal routes */
    double *added;           /* by lane */
} RoutingVerifier;

RoutingVerifier verifier_new(const Certifier *network);
void verifier_free(RoutingVerifier *verifier);

/* False where a path breaks a rule. Otherwise `routing` becomes a user of both sets. */
bool verifier_accept(RoutingVerifier *verifier, RouteSet *normal, RouteSet *reroutes,
                     VerifiedRouting *routing);
void verified_routing_free(VerifiedRouting *routing);

/* One matrix in the certifier's state. */
typedef struct {
    int matrix;
    const double *volumes; /* all of it: the same whenever this matrix is named */
    const Ints *stranded;  /* left out, like those that the state excuses */
} TrafficCase;

/* Sets `load`, by lane, and returns the greatest utilisation: INFINITY where some traffic does not arrive. */
double verifier_load(RoutingVerifier *verifier, const VerifiedRouting *routing, const TrafficCase *traffic,
                     double *load);

#endif
