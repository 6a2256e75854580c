/* Chooses waypoints for a whole series and its failures: first for the least fill, then for the fewest pairs.
 */
#ifndef IGP_WAYPOINT_SEARCH_H
#define IGP_WAYPOINT_SEARCH_H

#include "igp/simulate.h"

enum { MOST_WAYPOINTS = 8 };

typedef struct {
    int waypoints; /* the most on one list */
    int changes;   /* the most pairs to steer; negative for any number */
    bool split;    /* a pair may divide its traffic among several lists */
    double enough; /* a fill that need not be beaten */
    bool refines;  /* it stays near the lists that it starts from, which an earlier search has chosen */
} WaypointRules;

/* It starts from the routing and its simulation, and leaves the best that it found in both. */
void igp_search_waypoints(const IgpProblem *problem, WaypointRules rules, const Limits *limits,
                          IgpRouting *routing, Simulation *simulation);

#endif
