/* Do these capacities carry this matrix with each commodity on one path? */
#ifndef ROUTING_SINGLE_H
#define ROUTING_SINGLE_H

#include "base/deadline.h"
#include "routing/paths.h"
#include "routing/scenarios.h"

typedef enum {
    SINGLE_YES,
    SINGLE_NO,       /* proven */
    SINGLE_UNDECIDED /* the effort or the time ran out */
} SingleAnswer;

/* Effort counts arcs looked at, so an answer does not depend on the machine. A million take some 10 ms. */
#define SINGLE_EFFORT_GREEDY 0L /* one greedy pass, and the proofs that need no search */
#define SINGLE_EFFORT_USUAL 2000000L

typedef struct Single Single;

/* Working space for one thread. Borrows the demands. Hop limits hold; diversification rules out one path. */
Single *single_new(const Demands *demands);
void single_free(Single *single);

/*
 * Routes greedily, then repairs the overloads, then searches all routings. Capacities are by lane, may be
 * INFINITY, and may be exceeded by TOLERANCE_LOAD. `start`, if given, has paths to try first, such as those
 * of a similar matrix; it may be `paths` itself. On SINGLE_YES, `paths`, if given, gets one path for each
 * commodity with volume, in order. Otherwise it is left alone. No call depends on an earlier one.
 */
SingleAnswer single_route(Single *single, const double *capacity, const double *volumes, const Paths *start,
                          long effort, Deadline deadline, Paths *paths);

/* The same for matrices that share their paths, by the exhaustive search alone. */
SingleAnswer single_route_static(Single *single, const double *capacity, VolumeBlock volumes, long effort,
                                 Deadline deadline, Paths *paths);

/* The arithmetic of the last call, in operations. */
double single_work(const Single *single);

#endif
