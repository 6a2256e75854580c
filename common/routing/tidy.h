/*
 * Finishes a plan's routing once its capacities are fixed. It first lowers the fullest link, then prefers
 * short paths, and then few of them. It leaves no share under TIDY_LEAST_SHARE unless the capacities need it.
 * Every step keeps to the capacities and the commodities' rules, so whatever the deadline cuts short is still
 * valid.
 */
#ifndef ROUTING_TIDY_H
#define ROUTING_TIDY_H

#include "routing/oracle.h"

#define TIDY_LEAST_SHARE 1e-4

/* The part of a solver's time limit to keep back for this. */
#define TIDY_TIME_SHARE 0.05

/* All that it points to is borrowed. */
typedef struct {
    OracleSetup problem;    /* as for the oracle that found the routings, with the deadline for tidying */
    const Network *network; /* paths are measured by its metrics; in hops where it has none, or is NULL */
    const double *capacity; /* by link, nominal */
    const double
        *most; /* by lane, or NULL: the greatest load without a failure, since more would cost more */
    const bool *left_out; /* by matrix, or NULL: those that the routings need not carry */
} TidySetup;

/* Tidies routings that fit. The caller frees the result. */
RoutingTable tidy_routings(const TidySetup *setup, const RoutingTable *routings);

/*
 * The same, which adds them to the plan as `route` and `reroute` records, taking each commodity
 * for the pair at its position. Under static routing every pair that has a path gets one, with or without
 * traffic. Otherwise the records of scope * serve all matrices, and a matrix lists only the pairs that move.
 */
void tidy_to_plan(const TidySetup *setup, const RoutingTable *routings, Plan *plan);

/*
 * Sets `length`, by arc, to what tidying measures paths by: the network's metrics, or else hops. The graph's
 * links past the network's count as very long.
 */
void tidy_arc_lengths(const Graph *graph, const Network *network, double *length);

#endif
