/* Seeded routing problems with failures, and the textbook LP and plain replay to judge answers by. */
#ifndef UNIT_ORACLE_CASES_H
#define UNIT_ORACLE_CASES_H

#include "unit.h"

#include "routing/oracle.h"

/* Its members point to each other, so it must not move. */
typedef struct {
    Network network;
    Graph graph;
    Demands demands;
    Series series;
    Groups groups;
    FailureStates states;
    OracleSetup setup;
} Instance;

/* Odd trials have static routing. The trial also decides on failures, limits and diversification. */
void instance_make(Instance *c, Random *random, int trial);

/* Makes all but the network, which is there, with no traffic yet. */
void instance_finish(Instance *c, int matrices, Restoration restoration);
void instance_free(Instance *c);

/* The least factor on these capacities, by link, that carries the series: normally, or in every state. */
double instance_congestion(const Instance *c, const double *capacity, bool failures);

/*
 * Asserts that the paths route all the state's traffic in the matrix by the rules. Returns the greatest load
 * as a share of what is allowed. `required`, if given, must cover each lane.
 */
double instance_replay_paths(const Instance *c, const Paths *paths, int matrix, int state,
                             const double *capacity, const double *required);

/* The same for every matrix and state. */
double instance_replay(const Instance *c, const RoutingTable *routings, const double *capacity,
                       const double *required);

#endif
