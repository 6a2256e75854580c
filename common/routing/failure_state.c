#include "routing/failure_state.h"

/* Which nodes reach which, over the links that are up. */
typedef struct {
    const Graph *graph;
    bool *up;     /* by link */
    bool two_way; /* every link is, so that one search serves a whole component */
    int *reached; /* by node: the start of the last search that found it, or -1 */
    int *queue;   /* by node */
    int *first;   /* by node: its first commodity as a source, or -1 */
    int *next;    /* by commodity: the next one with its source, or -1 */
} Reachability;

static Reachability reachability_new(const Demands *demands)
{
    const Graph *graph = demands->graph;
    int nodes = graph->node_count;
    Reachability reach = {
        graph,           NEW(bool, graph->link_count), true, NEW(int, nodes), NEW(int, nodes),
        NEW(int, nodes), NEW(int, demands->count)};
    for (int e = 0; e < graph->link_count; e++)
        reach.two_way &= graph->links[e].model != LINKS_DIRECTED;
    for (int v = 0; v < nodes; v++)
        reach.first[v] = -1;
    for (int k = 0; k < demands->count; k++) {
        reach.next[k] = reach.first[demands->commodities[k].source];
        reach.first[demands->commodities[k].source] = k;
    }
    return reach;
}

static void reachability_free(Reachability *reach)
{
    free(reach->up);
    free(reach->reached);
    free(reach->queue);
    free(reach->first);
    free(reach->next);
}

static void search_from(Reachability *reach, int start)
{
    const Graph *graph = reach->graph;
    int count = 0;
    reach->reached[start] = start;
    reach->queue[count++] = start;
    for (int i = 0; i < count; i++)
        for (int j = graph->out_start[reach->queue[i]]; j < graph->out_start[reach->queue[i] + 1]; j++) {
            const Arc *arc = &graph->arcs[graph->out[j]];
            if (reach->up[arc->link] && reach->reached[arc->head] != start) {
                reach->reached[arc->head] = start;
                reach->queue[count++] = arc->head;
            }
        }
}

static void enter_state(Reachability *reach, const FailureState *state, const bool *usable)
{
    const Graph *graph = reach->graph;
    for (int e = 0; e < graph->link_count; e++)
        reach->up[e] = !usable || usable[e];
    for (int i = 0; i < state->links.count; i++)
        reach->up[state->links.at[i]] = false;
    for (int v = 0; v < graph->node_count; v++)
        reach->reached[v] = -1;
}

/* Whether every link that is down has a way round it, so that nothing can be cut off. */
static bool has_detours(Reachability *reach, const FailureState *state, const bool *usable)
{
    for (int i = 0; i < state->links.count; i++) {
        const GraphLink *link = &reach->graph->links[state->links.at[i]];
        enter_state(reach, state, usable);
        search_from(reach, link->a);
        if (reach->reached[link->b] != link->a || (!reach->two_way && link->model != LINKS_DIRECTED))
            return false;
    }
    return true;
}

/* Sets, for each commodity, whether it has a path in this state. */
static void find_connected(Reachability *reach, const Demands *demands, const FailureState *state,
                           const bool *usable, bool *connected)
{
    const Graph *graph = reach->graph;
    enter_state(reach, state, usable);
    for (int v = 0; v < graph->node_count; v++) {
        if (reach->first[v] >= 0 && (!reach->two_way || reach->reached[v] < 0))
            search_from(reach, v);
        for (int k = reach->first[v]; k >= 0; k = reach->next[k])
            connected[k] = reach->reached[demands->commodities[k].target] == reach->reached[v];
    }
}

static FailureState state_new(Failure failure, const Restoration *restoration, const Graph *graph)
{
    FailureState state = {.failure = failure, .utilization = restoration_limit(restoration, failure)};
    bool *link_down = NEW(bool, graph->link_count), *node_down = NEW(bool, graph->node_count);
    if (failure.kind == FAILURE_LINK)
        link_down[failure.index] = true;
    if (failure.kind == FAILURE_NODE)
        node_down[failure.index] = true;
    if (failure.kind == FAILURE_GROUP) {
        const Group *group = &restoration->groups->at[failure.index];
        for (int i = 0; i < group->links.count; i++)
            link_down[group->links.at[i]] = true;
        for (int i = 0; i < group->nodes.count; i++)
            node_down[group->nodes.at[i]] = true;
    }
    for (int v = 0; v < graph->node_count; v++)
        if (node_down[v])
            PUSH(state.nodes, v);
    for (int e = 0; e < graph->link_count; e++)
        if (link_down[e] || node_down[graph->links[e].a] || node_down[graph->links[e].b])
            PUSH(state.links, e);
    free(link_down);
    free(node_down);
    return state;
}

/* `before` and `after` tell which commodities have a path; they are equal where cutting off is not allowed.
 */
static void excuse(FailureState *state, const Demands *demands, const bool *before, const bool *after)
{
    for (int k = 0; k < demands->count; k++) {
        const Commodity *commodity = &demands->commodities[k];
        bool end_down = state->nodes.count && (failure_state_has_node_down(state, commodity->source) ||
                                               failure_state_has_node_down(state, commodity->target));
        bool cut_off = !end_down && before[k] && !after[k];
        if (cut_off)
            PUSH(state->cut_off, k);
        if (cut_off || end_down)
            PUSH(state->excused, k);
    }
}

FailureStates failure_states_new(const Restoration *restoration, const Network *network,
                                 const Demands *demands, const bool *usable)
{
    FailureStates states = {0};
    Failures failures = restoration_failures(restoration, network);
    Reachability reach = reachability_new(demands);
    bool *before = NEW(bool, demands->count), *after = NEW(bool, demands->count);
    for (int s = 0; s < failures.count; s++) {
        FailureState state = state_new(failures.at[s], restoration, demands->graph);
        bool cuts = restoration->allow_cut_off && (s == 0 || !has_detours(&reach, &state, usable));
        if (cuts)
            find_connected(&reach, demands, &state, usable, s == 0 ? before : after);
        if (s > 0 && (cuts || state.nodes.count))
            excuse(&state, demands, before, cuts ? after : before);
        PUSH(states, state);
    }
    free(before);
    free(after);
    reachability_free(&reach);
    free(failures.at);
    return states;
}

void failure_states_free(FailureStates *states)
{
    for (int s = 0; s < states->count; s++) {
        free(states->at[s].links.at);
        free(states->at[s].nodes.at);
        free(states->at[s].excused.at);
        free(states->at[s].cut_off.at);
    }
    free(states->at);
    *states = (FailureStates){0};
}

static bool holds(const Ints *sorted, int value)
{
    int low = 0, high = sorted->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (sorted->at[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low < sorted->count && sorted->at[low] == value;
}

bool failure_state_has_link_down(const FailureState *state, int link)
{
    return holds(&state->links, link);
}

bool failure_state_has_node_down(const FailureState *state, int node)
{
    return holds(&state->nodes, node);
}

bool failure_state_excuses(const FailureState *state, int commodity)
{
    return holds(&state->excused, commodity);
}

const double *failure_state_traffic(const FailureState *state, const double *volumes, int count, double *room)
{
    if (state->excused.count == 0)
        return volumes;
    COPY(room, volumes, count);
    for (int i = 0; i < state->excused.count; i++)
        room[state->excused.at[i]] = 0;
    return room;
}

bool failure_states_excuse_traffic(const FailureStates *states)
{
    for (int s = 0; s < states->count; s++)
        if (states->at[s].excused.count)
            return true;
    return false;
}

void failure_states_to_plan(const FailureStates *states, const double *peaks, Plan *plan)
{
    for (int s = 0; s < states->count; s++)
        for (int i = 0; i < states->at[s].cut_off.count; i++)
            if (peaks[states->at[s].cut_off.at[i]] > 0)
                PUSH(plan->excused, (Excused){states->at[s].failure, states->at[s].cut_off.at[i]});
}
