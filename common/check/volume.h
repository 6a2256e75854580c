/* Inside the check of a volume plan: what volume.c reads from the records, for the two proofs. */
#ifndef CHECK_VOLUME_H
#define CHECK_VOLUME_H

#include "base/tolerance.h"
#include "check/routes.h"
#include "volume/records.h"

/* Borrows the check, and owns the rest. */
typedef struct {
    Check *check;
    Scheme scheme;
    Objective objective;
    Lanes lanes;      /* with the plan's overflow arcs */
    double *reserved; /* by lane */
    Series series;
    Polytope polytope;
    double *knee, *top; /* by pair */
    Split split;
    RouteBook book;
    Paths paths;  /* of a scheme other than dynamic, in order of commodity */
    bool *routed; /* by pair: it has such paths */
} VolumePlan;

/* volume_polytope.c: no matrix of the polytope exceeds a reservation, and the `worst` records are true. */
void prove_reservations(VolumePlan *plan);

/* volume_traffic.c: applies the scheme to the traffic under test, and to a dynamic plan's own as well. */
bool apply_scheme(VolumePlan *plan, Error *error);

static inline bool exceeds_reservation(const VolumePlan *plan, int lane, double load)
{
    return load > plan->reserved[lane] * (1 + TOLERANCE_CHECK);
}

#endif
