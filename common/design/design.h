/* The cheapest capacities that carry every matrix, by branch-and-cut. This is the way in for tools. */
#ifndef DESIGN_DESIGN_H
#define DESIGN_DESIGN_H

#include "stream/stream.h"

typedef enum {
    CAPACITIES_MODULAR,  /* any number of each module */
    CAPACITIES_EXPLICIT, /* at most one module a link */
    CAPACITIES_LINEAR    /* any amount, at the link's best price a unit */
} CapacityModel;

/* Zeroed, it asks for modular capacities and splittable static routing, and nothing more. */
typedef struct {
    CapacityModel capacities;
    Routing routing;
    bool unsplittable;
    bool no_routes;
} DesignRules;

/*
 * Fills the zeroed `plan` with `install` and `route` records and the outcome of plan_set_outcome, all
 * verified. `start`, if given, is a plan on the same network that is known to meet the rules; the result
 * costs no more. Fails with STATUS_NO where no design exists, and with STATUS_STOPPED where none was found in
 * time.
 */
bool design_solve(const Network *network, const Series *series, const DesignRules *rules,
                  const Limits *limits, const Plan *start, Plan *plan, Error *error);

#endif
