/* Equal-cost loads of a whole series in every failure state. After a failure the IGP converges on what is
 * left. */
#ifndef IGP_SIMULATE_H
#define IGP_SIMULATE_H

#include "base/deadline.h"
#include "igp/routing.h"
#include "igp/tracker.h"
#include "routing/failure_state.h"
#include "stream/series.h"

/* What is to be routed. It borrows everything, and threads share it. */
typedef struct {
    const Network *network;
    const Graph *graph;
    const Adjacency *adjacency;
    const Series *series;
    const FailureStates *states;
    const double
        *capacity; /* by link, and positive in the IGP; NULL where capacities are still to be chosen */
} IgpProblem;

/* One matrix in one failure state. */
typedef struct {
    int state, matrix;
} Scenario;

/* A state's fullest lane. */
typedef struct {
    double utilization;
    int lane, matrix;
} StatePeak;

typedef struct {
    double need; /* the capacity that the link needs: the greatest load over the state's utilisation limit */
    Scenario cause;
    double normal_load; /* the greatest on either lane without a failure */
    int normal_matrix;  /* which has that load */
} LinkPeak;

/* Zeroed, it asks for a Simulation and nothing more. */
typedef struct {
    double *fill; /* gets each matrix's greatest need / capacity, if that is above `least_fill` */
    double least_fill;
    bool ignores_stranded; /* it need not look for traffic without a path */
} SimulationRequest;

/* Owns its arrays. Without capacities it has only `links` and the stranded traffic. */
typedef struct {
    StatePeak *states;
    LinkPeak *links;
    double congestion, failure_congestion; /* the greatest utilisation without a failure, and after one */
    double fill;                           /* the greatest need / capacity; above 1 is an overload */
    int stranded_pair;                     /* one that has traffic, no path and no excuse; or -1 */
    Scenario stranded_in;
    double work; /* as a tracker counts it */
} Simulation;

/* False where the deadline cut it short. Free the simulation in either case. */
bool igp_simulate(const IgpProblem *problem, const IgpRouting *routing, SimulationRequest request,
                  Deadline deadline, Simulation *simulation);
void simulation_free(Simulation *simulation);

/* Sets `after` to the metrics with those links closed. */
void igp_state_metrics(const Graph *graph, const FailureState *state, const double *metric, double *after);

/* By node: whether it is some pair's target. The caller frees it. */
bool *igp_pair_targets(const Network *network);

#endif
