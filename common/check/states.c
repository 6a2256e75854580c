/* The failure states, worked out from the plan's records, and the traffic that each may excuse. */
#include "check/distances.h"
#include "check/steps.h"

#include "base/message.h"
#include "stream/metrics.h"

int state_of_failure(const Check *check, Failure failure)
{
    int low = 0, high = check->states.count - 1;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (failure_compare(check->states.at[middle].failure, failure) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return failure_compare(check->states.at[low].failure, failure) == 0 ? low : -1;
}

static bool lists(const Ints *list, int value)
{
    for (int i = 0; i < list->count; i++)
        if (list->at[i] == value)
            return true;
    return false;
}

static void add_state(Check *check, FailureKind kind, int index)
{
    const Graph *graph = &check->graph;
    const Group *group = kind == FAILURE_GROUP ? &check->stream->plan.groups.at[index] : NULL;
    FailureState state = {.failure = {kind, index}};
    state.utilization = restoration_limit(&check->rules.restoration, state.failure);
    for (int v = 0; v < graph->node_count; v++)
        if (group ? lists(&group->nodes, v) : kind == FAILURE_NODE && v == index)
            PUSH(state.nodes, v);
    for (int e = 0; e < graph->link_count; e++)
        if ((group ? lists(&group->links, e) : kind == FAILURE_LINK && e == index) ||
            lists(&state.nodes, graph->links[e].a) || lists(&state.nodes, graph->links[e].b))
            PUSH(state.links, e);
    PUSH(check->states, state);
}

/* Which commodities have a path over some of the links. */
typedef struct {
    const Check *check;
    Distances distances;
    Ints *by_target;
    double *length; /* by arc: 1, or INFINITY where it is closed */
    bool *ahead;    /* by node: the last target has a path to it */
} Connectivity;

static void mark_ahead(Connectivity *search, int start)
{
    const Graph *graph = &search->check->graph;
    Ints open = {0};
    CLEAR(search->ahead, graph->node_count);
    search->ahead[start] = true;
    for (PUSH(open, start); open.count;) {
        int node = open.at[--open.count];
        for (int i = graph->out_start[node]; i < graph->out_start[node + 1]; i++) {
            int head = graph->arcs[graph->out[i]].head;
            if (isfinite(search->length[graph->out[i]]) && !search->ahead[head]) {
                search->ahead[head] = true;
                PUSH(open, head);
            }
        }
    }
    free(open.at);
}

/* Targets that reach each other are reached by the same nodes, so one search serves them all. */
static void find_connected(Connectivity *search, const bool *usable, const FailureState *state,
                           bool *connected)
{
    const Check *check = search->check;
    const Graph *graph = &check->graph;
    CLEAR(search->ahead, graph->node_count);
    for (int a = 0; a < graph->arc_count; a++)
        search->length[a] =
            usable[graph->arcs[a].link] && !failure_state_has_link_down(state, graph->arcs[a].link)
                ? 1
                : INFINITY;
    const double *distance = search->distances.distance;
    for (int v = 0; v < graph->node_count; v++) {
        const Ints *commodities = &search->by_target[v];
        if (commodities->count && !(search->ahead[v] && isfinite(distance[v]))) {
            distances_to(&search->distances, search->length, v);
            mark_ahead(search, v);
        }
        for (int i = 0; i < commodities->count; i++)
            connected[commodities->at[i]] =
                isfinite(distance[check->demands.commodities[commodities->at[i]].source]);
    }
}

/* `before` and `after` tell which commodities have a path; they are NULL where none may be cut off. */
static void excuse(const Check *check, FailureState *state, const bool *before, const bool *after)
{
    for (int k = 0; (before || state->nodes.count) && k < check->demands.count; k++) {
        const Commodity *ends = &check->demands.commodities[k];
        bool end_down = lists(&state->nodes, ends->source) || lists(&state->nodes, ends->target);
        bool cut_off = before && !end_down && before[k] && !after[k];
        if (cut_off)
            PUSH(state->cut_off, k);
        if (cut_off || end_down)
            PUSH(state->excused, k);
    }
}

/*
 * Traffic is cut off where no purchase could give it a path. Under metrics it is enough that the IGP has
 * none, since routing on today's network buys nothing; a remark tells where buying would help.
 */
static void excuse_cut_off(Check *check, const LinkMetric *metrics)
{
    const Graph *graph = &check->graph;
    int count = check->demands.count, avoidable = 0;
    Connectivity search = {check, distances_new(graph), commodities_by_target(&check->demands),
                           NEW(double, graph->arc_count), NEW(bool, graph->node_count)};
    bool *possible = NEW(bool, graph->link_count), *usable = NEW(bool, graph->link_count);
    for (int e = 0; e < graph->link_count; e++) {
        possible[e] = check->capacity[e] > 0 || check->stream->network.links.at[e].modules.count;
        usable[e] = metrics ? metrics[e].forward > 0 : possible[e];
    }
    bool *before = NEW(bool, count), *after = NEW(bool, count);
    find_connected(&search, usable, &check->states.at[NORMAL_STATE], before);
    for (int s = 1; s < check->states.count; s++) {
        FailureState *state = &check->states.at[s];
        find_connected(&search, usable, state, after);
        excuse(check, state, before, after);
        if (!metrics || !state->cut_off.count)
            continue;
        find_connected(&search, possible, state, after);
        bool could_connect = false;
        for (int i = 0; i < state->cut_off.count; i++)
            could_connect |= after[state->cut_off.at[i]] && check->peaks[state->cut_off.at[i]] > 0;
        avoidable += could_connect;
    }
    if (avoidable)
        PUSH(check->remarks,
             text_format("In %d %s, links outside the IGP could carry traffic that is excused", avoidable,
                         plural(avoidable, "failure", "failures")));
    free(possible);
    free(usable);
    free(before);
    free(after);
    free(search.length);
    free(search.ahead);
    int_lists_free(search.by_target, graph->node_count);
    distances_free(&search.distances);
}

/* Sets `listed`, by state, to the pairs that are rightly excused. */
static void read_excused(Check *check, Ints *listed)
{
    const Plan *plan = &check->stream->plan;
    for (int i = 0; i < plan->excused.count; i++) {
        const Excused *record = &plan->excused.at[i];
        int s = state_of_failure(check, record->failure);
        Phrase pair = commodity_phrase(check, record->pair);
        if (s < 0)
            check_fault(check, "pair %s is excused in a failure that the result restore does not name",
                        pair.text);
        else if (failure_state_excuses(&check->states.at[s], record->pair))
            PUSH(listed[s], record->pair);
        else
            check_fault(
                check, "pair %s is excused with %s down, but %s", pair.text, failure_phrase(check, s).text,
                check->rules.restoration.allow_cut_off ? "that does not cut it off"
                                                       : "the plan lacks the result 'allow-cut-off yes'");
    }
}

static void check_excused(Check *check)
{
    Ints *listed = NEW(Ints, check->states.count);
    int *listed_in = NEW(int, check->demands.count), cutting = 0;
    read_excused(check, listed);
    for (int s = 1; s < check->states.count; s++) {
        const Ints *cut_off = &check->states.at[s].cut_off;
        bool cuts = false;
        for (int i = 0; i < listed[s].count; i++)
            listed_in[listed[s].at[i]] = s;
        for (int i = 0; i < cut_off->count; i++) {
            int k = cut_off->at[i];
            cuts |= check->peaks[k] > 0;
            if (check->peaks[k] > 0 && listed_in[k] != s && check->traffic == check->stream)
                check_fault(check, "pair %s is cut off with %s down, but no excused record says so",
                            commodity_phrase(check, k).text, failure_phrase(check, s).text);
        }
        cutting += cuts;
    }
    if (cutting)
        PUSH(check->remarks, text_format("%d %s traffic off, which is excused", cutting,
                                         plural(cutting, "failure cuts", "failures cut")));
    free(listed_in);
    int_lists_free(listed, check->states.count);
}

bool check_states(Check *check, Error *error)
{
    const Restoration *rules = &check->rules.restoration;
    const Stream *stream = check->stream;
    add_state(check, FAILURE_NONE, 0);
    for (int e = 0; rules->links && e < check->graph.link_count; e++)
        add_state(check, FAILURE_LINK, e);
    for (int g = 0; rules->links && g < stream->plan.groups.count; g++)
        add_state(check, FAILURE_GROUP, g);
    for (int v = 0; rules->nodes && v < check->graph.node_count; v++)
        add_state(check, FAILURE_NODE, v);
    LinkMetric *metrics =
        check->rules.forwarding == FORWARD_BY_ROUTES ? NULL : NEW(LinkMetric, check->graph.link_count);
    bool ok = !metrics || plan_metrics(&stream->plan, &stream->network, metrics, error);
    if (ok && rules->allow_cut_off)
        excuse_cut_off(check, metrics);
    for (int s = 1; !rules->allow_cut_off && s < check->states.count; s++)
        excuse(check, &check->states.at[s], NULL, NULL);
    check_excused(check);
    free(metrics);
    return ok;
}
