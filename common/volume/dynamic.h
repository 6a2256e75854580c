/* The yardstick: reservations within which every matrix has a routing of its own. */
#ifndef VOLUME_DYNAMIC_H
#define VOLUME_DYNAMIC_H

#include "routing/congestion.h"
#include "routing/route_set.h"
#include "volume/compact.h"

/* Routings for a series, and what they need. Many matrices may share one. Empty when zeroed. */
typedef struct {
    RoutingTable routings;
    double *reserved; /* by lane: the greatest load */
    double objective, bound;
} DynamicRouting;

void dynamic_routing_free(DynamicRouting *schedule);

/* Exact for the hull of the series. Fails like robust_solve. */
bool dynamic_solve(const Lanes *lanes, const Series *series, Objective objective, const Limits *limits,
                   DynamicRouting *schedule, Error *error);

/*
 * A lower bound for any polytope, from the corners that a search finds hardest to carry (corners.c). Those go
 * into the zeroed `corners`, which the caller frees. Fails with STATUS_NO where one cannot be carried.
 */
bool dynamic_bound(const Lanes *lanes, const Polytope *polytope, Objective objective, const Limits *limits,
                   Series *corners, double *bound, Error *error);

/* ---- One matrix (matrix_lp.c) ---- */

/* Working space. Borrows the lanes, and must stay where matrix_lp_start put it. */
typedef struct {
    const Lanes *lanes;
    Demands demands;
    RestrictedMaster *rmp;
    Paths paths;      /* the routing last found */
    double *load;     /* by lane: what that puts there */
    double allowance; /* the factor on the capacities: 1, or the hair more that some matrix has needed */
} MatrixLp;

void matrix_lp_start(MatrixLp *lp, const Lanes *lanes);
void matrix_lp_free(MatrixLp *lp);

/*
 * Finds the routing that adds least to the cost of `reserved`. False where none fits, or none came in time.
 */
bool matrix_lp_least_cost(MatrixLp *lp, const double *matrix, const double *reserved, Deadline deadline);

/* Finds a routing of least congestion, or of no more than `enough`. Fails where a pair has none. */
bool matrix_lp_least_congestion(MatrixLp *lp, const double *matrix, double enough, Deadline deadline,
                                Congestion *congestion, Error *error);

/* ---- Several matrices at once (joint.c) ---- */

/* Flows by matrix and source, and the row (TAG_LOAD, matrix, lane). */
VolumeModel joint_build(const Lanes *lanes, const Series *series, Objective objective, ModelUnits units);

/*
 * The cheapest reservations for a few matrices, each of which `lp` has fitted on its own. They may be a hair
 * too small. `weight` gets what each matrix adds to the bound. Returns the bound.
 */
double joint_solve(const MatrixLp *lp, const Series *series, Deadline deadline, double *reserved,
                   double *weight);

#endif
