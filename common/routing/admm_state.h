/* What oracle_admm.c (the states' routings, and the iterations) and admm_capacities.c share. */
#ifndef ROUTING_ADMM_STATE_H
#define ROUTING_ADMM_STATE_H

#include "routing/oracle_state.h"

/* Working space for one thread. */
typedef struct {
    Rerouter *rerouter;
    double *capacity, *target, *weight; /* by lane */
    bool *down;
    Paths paths;
} AdmmWorker;

typedef struct {
    Oracle *oracle;
    const DimensionGoal *goal;
    int lanes, states;
    ActiveScenarios matrices;
    RouteSet *base; /* what every state's routes are relative to, those of the normal state too */
    double *base_load;
    RoutingTable routes, best;
    double best_cost;

    double *x, *stiffness;            /* by link */
    double *hop_length;               /* by lane */
    double *load, *multiplier, *mean; /* a row of lanes for each state; loads are nominal */
    bool *failed;                     /* by state */
    int *order;                       /* the links, in the order in which they are rounded */
    double *rounded;                  /* by link: its capacity in whole modules, or -1 while it has none */
    int iteration;
    AdmmWorker *workers;
} Admm;

static inline double *state_row(const Admm *admm, double *rows, int state)
{
    return rows + (size_t)state * (size_t)admm->lanes;
}

/* A link that costs nothing still needs a penalty that keeps traffic within its limit. */
static inline double link_weight(const Admm *admm, int e)
{
    const DimensionGoal *goal = admm->goal;
    return goal->most[e] > goal->least[e] ? goal->weight[e] : 0;
}

/* What the present routings cost, or INFINITY where some link cannot hold them. */
double admm_cost(const Admm *admm);

/*
 * Sets the penalty's stiffness, each capacity and the multipliers. `softness` is the overload, as a share of
 * a link's capacity, at which one state's multiplier would equal the link's weight. The given share of the
 * links, the dearest, is held to whole modules.
 */
void admm_update_capacities(Admm *admm, double softness, double rounded_share);

#endif
