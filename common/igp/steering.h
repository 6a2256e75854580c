/*
 * One choice of waypoints, with the fill of every cell, and a potential to minimise: the sum over the cells
 * of exp(sharpness x (fill - reference)). The sharper it is, the more it stands for the greatest fill alone.
 * Changes are tried, and then kept or undone. A steering belongs to one thread.
 */
#ifndef IGP_STEERING_H
#define IGP_STEERING_H

#include "igp/waypoint_space.h"

/* A cell whose exponent is below this adds nothing to the potential. */
#define LEAST_EXPONENT (-36.0)

typedef struct {
    int pair;
    Waypoints waypoints;
} PairWaypoints;

typedef struct {
    int cell;
    double fill, weight;
} CellUndo;

typedef struct {
    const WaypointSpace *space;
    int *place;                  /* by pair: its position in `steered`, or -1 */
    LIST(PairWaypoints) steered; /* in no order */

    double sharpness, reference;
    double *fill, *weight; /* by cell; the weight is its term of the potential */
    double potential;
    double work; /* shares looked at so far: a repeatable stand-in for time */

    /* What the try has replaced. */
    LIST(PairWaypoints) old_waypoints;
    LIST(CellUndo) old_cells;
    bool *cell_is_changed;
    double old_potential;
} Steering;

Steering steering_new(const WaypointSpace *space);
void steering_free(Steering *steering);

/* Sets the waypoints alone. Call steering_measure before the next try. */
void steering_assign(Steering *steering, int pair, const Waypoints *waypoints);

/* Computes the fills afresh, as it must after the space was extended, and then weighs them. */
void steering_measure(Steering *steering, double relative_sharpness);

/* Makes the greatest fill the reference, and computes the potential afresh. */
void steering_weigh(Steering *steering);

const Waypoints *steering_waypoints(const Steering *steering, int pair);

/* A try lifts a pair's traffic off the network and then puts it back, for any number of pairs in turn. */
void steering_lift(Steering *steering, int pair);
void steering_put(Steering *steering, int pair, const Waypoints *waypoints);
void steering_keep(Steering *steering);
void steering_undo(Steering *steering);

/* Replaces the routing's lists. */
void steering_to_routing(const Steering *steering, IgpRouting *routing);

#endif
