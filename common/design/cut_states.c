#include "design/cut_states.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { PICKS = 6 };

static double common_spread(const DesignProblem *problem)
{
    double spread = 0;
    for (int k = 0; k < problem->demands.count; k++) {
        const Commodity *pair = &problem->demands.commodities[k];
        if (problem->peak[k] > 0)
            spread = greater(spread, commodity_is_diversified(pair) ? pair->diversification : 1);
    }
    return spread > 0 ? spread : 1;
}

/* The place of a state in which one link or node fails, or NULL. */
static const FailureState **place_of(const CutStates *states, Failure failure)
{
    return failure.kind == FAILURE_LINK   ? &states->of_link[failure.index]
           : failure.kind == FAILURE_NODE ? &states->of_node[failure.index]
                                          : NULL;
}

/* Of two states with the same failure, the first stays. */
static void add_state(CutStates *states, const FailureState *state)
{
    const FailureState **place = place_of(states, state->failure);
    if (place && *place)
        return;
    if (place)
        *place = state;
    PUSH(states->failures, state);
}

static void add_implied_states(CutStates *states, const DesignProblem *problem)
{
    Restoration each = {.links = true, .nodes = true, .groups = problem->rules.restoration.groups};
    states->implied = failure_states_new(&each, problem->network, &problem->demands, NULL);
    for (int s = 1; s < states->implied.count; s++) {
        FailureState *state = &states->implied.at[s];
        state->utilization = problem->states.at[0].utilization / (1 - states->spread);
        if (state->failure.kind != FAILURE_GROUP || state->nodes.count == 0)
            add_state(states, state);
    }
}

CutStates cut_states_new(const DesignProblem *problem)
{
    CutStates states = {.spread = common_spread(problem),
                        .of_link = NEW(const FailureState *, problem->graph.link_count),
                        .of_node = NEW(const FailureState *, problem->graph.node_count)};
    for (int s = 1; s < problem->states.count; s++)
        add_state(&states, &problem->states.at[s]);
    if (states.spread < 1)
        add_implied_states(&states, problem);
    states.usual_links =
        (int)greater(1 + (states.failures.count > 0), ceil(1 / states.spread - TOLERANCE_LOAD));
    return states;
}

void cut_states_free(CutStates *states)
{
    failure_states_free(&states->implied);
    free(states->failures.at);
    free(states->of_link);
    free(states->of_node);
}

const FailureState *cut_states_pick(const CutStates *states, const double *capacity, Random *random)
{
    for (int pick = 1;; pick++) {
        const FailureState *state = states->failures.at[random_below(random, states->failures.count)];
        bool matters = pick == PICKS;
        for (int i = 0; i < state->links.count; i++)
            matters |= capacity[state->links.at[i]] > 0;
        if (matters)
            return state;
    }
}
