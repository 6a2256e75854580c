/* Inside the check of a volume plan: what volume.c reads from the records, for the two proofs. */
#ifndef CHECK_VOLUME_H
#define CHECK_VOLUME_H

#include "base/tolerance.h"
#include "check/polytope.h"
#include "check/routes.h"

/* How a pair divides its volume between its first and its second paths. */
typedef enum { DIVIDE_NOT, DIVIDE_AT_THRESHOLD, DIVIDE_OVER_RANGE } Division;

/* The shares of a pair's first and second paths that cross one lane. */
typedef struct {
    int pair;
    double first, second;
} LaneShare;

typedef LIST(LaneShare) LaneShares;

/* Borrows the check, and owns the rest. */
typedef struct {
    Check *check;
    Graph graph;      /* the links, then the plan's overflow arcs, each with one lane */
    double *reserved; /* by lane of that graph */
    StatedPolytope polytope;
    Division division;
    double *knee, *top; /* by pair: its threshold, or its range */
    RouteBook book;
    LaneShares *shares; /* by lane, of the routes that are not for one matrix */
    bool *routed;       /* by pair: it has such routes */
    bool proven;        /* no matrix of the polytope exceeds a reservation */
} VolumePlan;

/* ---- volume.c ---- */

/* What the pair puts on the lane at this volume. */
double share_load(const VolumePlan *plan, const LaneShare *share, double volume);

/* "L1 (A>B)" or "overflow A>B" */
Phrase reservation_phrase(const VolumePlan *plan, int lane);

/* volume_polytope.c: no matrix of the polytope exceeds a reservation, and the `worst` records are true. */
void prove_reservations(VolumePlan *plan);

/* volume_traffic.c: applies the scheme to the traffic under test, and to a dynamic plan's own as well. */
bool apply_scheme(VolumePlan *plan, Error *error);

static inline bool exceeds_reservation(const VolumePlan *plan, int lane, double load)
{
    return load > plan->reserved[lane] * (1 + TOLERANCE_CHECK);
}

#endif
