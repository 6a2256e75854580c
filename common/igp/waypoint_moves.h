/*
 * Proposes other waypoints for one pair, whose traffic has been lifted off the network. A segment's price is
 * what it would add to the potential in a few states; the caller then tries the proposal in all of them.
 */
#ifndef IGP_WAYPOINT_MOVES_H
#define IGP_WAYPOINT_MOVES_H

#include "base/random.h"
#include "igp/steering.h"

enum { MOST_PRICED_STATES = 3 };

typedef struct {
    Steering *steering;
    Random *random;
    int states[MOST_PRICED_STATES], state_count; /* set by the caller; the pair has a path in the first */

    int pair;
    double idle_price; /* of fill on any cell, so that of two harmless routes the shorter wins */
    double *distance;
    int *via;
    HeapEntry *heap;
} WaypointMover;

WaypointMover waypoint_mover_new(Steering *steering, Random *random);
void waypoint_mover_free(WaypointMover *mover);

/* False where it finds none but the pair's present waypoints. */
bool waypoint_mover_propose(WaypointMover *mover, int pair, Waypoints *proposal);

#endif
