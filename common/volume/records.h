/* A volume plan's records, as route-vo(1) defines them. */
#ifndef VOLUME_RECORDS_H
#define VOLUME_RECORDS_H

#include "volume/dynamic.h"

/* ---- Writing (records.c). Each adds to the plan. ---- */

/* What an earlier plan has bought, and what that cost. Takes those records out of `earlier`. */
void record_purchases(Plan *plan, Plan *earlier);

/* The polytope as stated. A hull needs no records. */
void record_polytope(Plan *plan, const Polytope *polytope);

/* Thresholds or ranges, routes, reservations, overflow arcs and the worst matrices. Returns the objective. */
double record_routing(Plan *plan, const RobustProblem *problem, const RobustRouting *routing);

/* The same for dynamic routing of a series. */
double record_schedule(Plan *plan, const Lanes *lanes, const Series *series, Objective objective,
                       const DynamicRouting *schedule);

/* ---- Reading (start.c) ---- */

/* The plan's `*` routes as the routing of every set, or nothing where they are not whole paths. */
Paths paths_of_plan(const Plan *plan, const Lanes *lanes, int sets);

#endif
