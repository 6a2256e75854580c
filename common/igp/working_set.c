#include "igp/working_set.h"

#include "base/sort.h"

bool working_set_add(WorkingSet *set, Scenario scenario)
{
    int i = 0;
    while (i < set->count && set->at[i].state != scenario.state)
        i++;
    if (i == set->count)
        PUSH(*set, (WorkingState){.state = scenario.state});
    for (int c = 0; c < set->at[i].matrices.count; c++)
        if (set->at[i].matrices.at[c] == scenario.matrix)
            return false;
    PUSH(set->at[i].matrices, scenario.matrix);
    return true;
}

int working_set_add_fullest(WorkingSet *set, const IgpProblem *problem, const Simulation *simulation,
                            double known, int most)
{
    int links = problem->graph->link_count, count = links + problem->states->count, added = 0;
    int *order = NEW(int, count);
    double *fill = NEW(double, count);
    for (int e = 0; e < links; e++)
        fill[e] = simulation->links[e].need > 0 ? simulation->links[e].need / problem->capacity[e] : 0;
    for (int s = 0; s < problem->states->count; s++)
        fill[links + s] = simulation->states[s].utilization / problem->states->at[s].utilization;
    sort_descending(fill, count, order);
    for (int i = 0; i < count && added < most && fill[order[i]] > known * (1 + TOLERANCE_LOAD); i++) {
        int s = order[i] - links;
        added += working_set_add(set, s < 0 ? simulation->links[order[i]].cause
                                            : (Scenario){s, simulation->states[s].matrix});
    }
    free(order);
    free(fill);
    return added;
}

void working_set_free(WorkingSet *set)
{
    for (int i = 0; i < set->count; i++)
        free(set->at[i].matrices.at);
    free(set->at);
    *set = (WorkingSet){0};
}

double working_volume(const IgpProblem *problem, const WorkingState *state, int column, int pair)
{
    return failure_state_excuses(&problem->states->at[state->state], pair)
               ? 0
               : series_row(problem->series, state->matrices.at[column])[pair];
}

static TrackedState track(const IgpProblem *problem, const WorkingState *working, const double *metric)
{
    const Network *network = problem->network;
    bool *is_target = igp_pair_targets(network);
    double *after = NEW(double, problem->graph->arc_count);
    TrackedState state = {tracker_new(problem->adjacency, is_target, working->matrices.count),
                          .state = &problem->states->at[working->state]};
    LoadTracker *tracker = &state.tracker;
    state.has_traffic = NEW(bool, (size_t)tracker->targets.count *(size_t)tracker->nodes);
    igp_state_metrics(problem->graph, state.state, metric, after);
    tracker_set_metrics(tracker, after);
    for (int k = 0; k < network->pairs.count; k++) {
        const Pair *pair = &network->pairs.at[k];
        size_t place = tracker_place(tracker, pair->source, pair->target);
        double *demand = tracker_demand(tracker, pair->source, pair->target);
        for (int c = 0; c < tracker->width; c++) {
            demand[c] = working_volume(problem, working, c, k);
            state.has_traffic[place] |= demand[c] > 0;
        }
        state.stranded += state.has_traffic[place] && isinf(tracker->distance[place]);
    }
    tracker_spread(tracker);
    free(is_target);
    free(after);
    return state;
}

static void retire(TrackedSet *tracked, TrackedState *state)
{
    tracked->retired_work += state->tracker.work;
    tracker_free(&state->tracker);
    free(state->has_traffic);
}

void tracked_set_update(TrackedSet *tracked, const IgpProblem *problem, const WorkingSet *set,
                        const double *metric, bool all)
{
    while (all && tracked->states.count)
        retire(tracked, &tracked->states.at[--tracked->states.count]);
    for (int i = 0; i < set->count; i++) {
        if (i == tracked->states.count)
            PUSH(tracked->states, (TrackedState){0});
        if (tracked->states.at[i].tracker.width == set->at[i].matrices.count)
            continue;
        retire(tracked, &tracked->states.at[i]);
        tracked->states.at[i] = track(problem, &set->at[i], metric);
    }
}

void tracked_set_free(TrackedSet *tracked)
{
    for (int i = 0; i < tracked->states.count; i++)
        retire(tracked, &tracked->states.at[i]);
    free(tracked->states.at);
    *tracked = (TrackedSet){0};
}

double tracked_set_work(const TrackedSet *tracked)
{
    double work = tracked->retired_work;
    for (int i = 0; i < tracked->states.count; i++)
        work += tracked->states.at[i].tracker.work;
    return work;
}

void tracked_state_try(TrackedState *state, const MetricChange *changes, int count)
{
    const Graph *graph = state->tracker.adjacency->graph;
    MetricChange own[MOST_METRIC_CHANGES];
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (!failure_state_has_link_down(state->state, graph->arcs[changes[i].arc].link))
            own[kept++] = changes[i];
    tracker_try(&state->tracker, own, kept, true);
}

int tracked_state_stranded(const TrackedState *state)
{
    const LoadTracker *tracker = &state->tracker;
    int stranded = state->stranded;
    for (int i = 0; i < tracker->visited.count; i++) {
        NodeUndo before = tracker->visited.at[i];
        if (state->has_traffic[before.at])
            stranded += (before.distance < INFINITY) - (tracker->distance[before.at] < INFINITY);
    }
    return stranded;
}
