/*
 * The few scenarios that a search looks at. Loads are linear in the traffic, so most matrices never matter. A
 * search replays the whole series only for a new best answer, and adds the scenarios that it had missed.
 */
#ifndef IGP_WORKING_SET_H
#define IGP_WORKING_SET_H

#include "igp/simulate.h"

typedef struct {
    int state;
    Ints matrices;
} WorkingState;

/* Empty when zeroed. States and their matrices are only ever added at the end. */
typedef LIST(WorkingState) WorkingSet;

/* False where it is there already. */
bool working_set_add(WorkingSet *set, Scenario scenario);

/*
 * Adds the scenarios of the fullest links and states, as far as their fill is above `known`: at most `most`
 * scenarios. Returns how many were new.
 */
int working_set_add_fullest(WorkingSet *set, const IgpProblem *problem, const Simulation *simulation,
                            double known, int most);

void working_set_free(WorkingSet *set);

/* The pair's volume in one of the state's matrices: 0 where the failure excuses it. */
double working_volume(const IgpProblem *problem, const WorkingState *state, int column, int pair);

/* A working state's loads under metrics that change. */
typedef struct {
    LoadTracker tracker;
    const FailureState *state;
    bool *has_traffic; /* by the tracker's places */
    int stranded;      /* pairs with traffic and no path */
} TrackedState;

/* A tracker for each state of a working set. Empty when zeroed. */
typedef struct {
    LIST(TrackedState) states;
    double retired_work;
} TrackedSet;

/* Makes the trackers of the states that are new or have new matrices; with `all`, of every state. */
void tracked_set_update(TrackedSet *tracked, const IgpProblem *problem, const WorkingSet *set,
                        const double *metric, bool all);
void tracked_set_free(TrackedSet *tracked);
double tracked_set_work(const TrackedSet *tracked);

enum { MOST_METRIC_CHANGES = 8 };

/* Tries those of the changes whose links are up. */
void tracked_state_try(TrackedState *state, const MetricChange *changes, int count);

/* What `stranded` would be after the try. */
int tracked_state_stranded(const TrackedState *state);

#endif
