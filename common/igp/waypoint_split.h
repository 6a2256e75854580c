/* Divides each pair's traffic among several lists of waypoints, by linear programming. */
#ifndef IGP_WAYPOINT_SPLIT_H
#define IGP_WAYPOINT_SPLIT_H

#include "igp/waypoint_space.h"

/* Starts from the routing and its simulation, and leaves the best that it found in both. */
void waypoints_split(WaypointSpace *space, Deadline deadline, IgpRouting *routing, Simulation *simulation);

#endif
