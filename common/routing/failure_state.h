/* Failure states: for each failure, what is down, which traffic is left, and how full a link may be. */
#ifndef ROUTING_FAILURE_STATE_H
#define ROUTING_FAILURE_STATE_H

#include "routing/demands.h"
#include "rules/restoration.h"

/* Each list is in rising order. */
typedef struct {
    Failure failure;
    Ints links;         /* that are down, with those at a failed node */
    Ints nodes;         /* that are down */
    Ints excused;       /* commodities that need not be carried: those of a failed node, and those cut off */
    Ints cut_off;       /* those among them whose two ends are up */
    double utilization; /* the share of a link's capacity that may be used */
} FailureState;

/* The first is the normal state, in which nothing has failed. Owns everything in it. */
typedef LIST(FailureState) FailureStates;

/*
 * Where the rules allow it, a commodity is cut off if it has a path on the usable links, and none once the
 * failure is taken away. `usable` is by link, and NULL stands for all.
 */
FailureStates failure_states_new(const Restoration *restoration, const Network *network,
                                 const Demands *demands, const bool *usable);
void failure_states_free(FailureStates *states);

bool failure_state_has_link_down(const FailureState *state, int link);
bool failure_state_has_node_down(const FailureState *state, int node);
bool failure_state_excuses(const FailureState *state, int commodity);

/* The traffic that is left: `volumes` itself where nothing is excused, otherwise `room`, filled in. */
const double *failure_state_traffic(const FailureState *state, const double *volumes, int count,
                                    double *room);

/* Whether any state excuses any commodity. Dynamic reductions of a series do not hold then. */
bool failure_states_excuse_traffic(const FailureStates *states);

/* Adds an `excused` record for each commodity that is cut off and has a peak above 0. Commodities are pairs.
 */
void failure_states_to_plan(const FailureStates *states, const double *peaks, Plan *plan);

#endif
