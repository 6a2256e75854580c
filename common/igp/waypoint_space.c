#include "igp/waypoint_space.h"

#include "base/memory_watch.h"
#include "base/sort.h"

bool waypoints_equal(const Waypoints *a, const Waypoints *b)
{
    return a->count == b->count && memcmp(a->at, b->at, (size_t)a->count * sizeof *a->at) == 0;
}

Waypoints waypoints_of_list(const IgpRouting *routing, const SegmentList *list)
{
    Waypoints waypoints = {.count = list->count};
    for (int i = 0; i < list->count; i++)
        waypoints.at[i] = segment_list_waypoints(routing, list)[i];
    return waypoints;
}

bool waypoint_space_make(WaypointSpace *space, const IgpProblem *problem, const double *metric,
                         WaypointRules rules, Deadline deadline)
{
    int nodes = problem->graph->node_count, pairs = problem->series->width;
    *space = (WaypointSpace){problem, metric, rules, .normal = NEW(TargetShares, nodes),
                             .by_size = NEW(int, pairs)};
    space->peaks = series_envelope(problem->series);
    sort_descending(space->peaks, pairs, space->by_size);
    for (int v = 0; v < nodes; v++) {
        space->normal[v] = target_shares_new(problem->adjacency, metric, v, true);
        double bytes = (double)sizeof(Term) * (space->normal[v].shares.room + nodes);
        space->normal_bytes += bytes;
        if (v % 64 == 0 && (deadline_passed(deadline) || !memory_has_room(bytes * (nodes - v))))
            return false;
    }
    return true;
}

void waypoint_space_free(WaypointSpace *space)
{
    const Graph *graph = space->problem->graph;
    for (int i = 0; i < space->states.count; i++) {
        SegmentState *state = &space->states.at[i];
        for (int v = 0; v < graph->node_count; v++)
            if (state->to[v].distance != space->normal[v].distance)
                target_shares_free(&state->to[v]);
        for (int lane = 0; lane < graph->lane_count; lane++)
            free(state->crossing[lane].at);
        free(state->to);
        free(state->scale);
        free(state->crossing);
        free(state->volumes);
        free(state->fill);
    }
    for (int v = 0; v < graph->node_count; v++)
        target_shares_free(&space->normal[v]);
    working_set_free(&space->working);
    free(space->states.at);
    free(space->normal);
    free(space->by_size);
    free(space->peaks);
}

static bool uses_closed_arc(const WaypointSpace *space, const double *after, const double *distance)
{
    const Graph *graph = space->problem->graph;
    for (int a = 0; a < graph->arc_count; a++)
        if (after[a] != space->metric[a] &&
            is_next_hop(space->metric, distance, graph->arcs[a].tail, (Neighbour){a, graph->arcs[a].head, 0}))
            return true;
    return false;
}

static SegmentState state_new(const WaypointSpace *space, const FailureState *failure)
{
    const IgpProblem *problem = space->problem;
    const Graph *graph = problem->graph;
    SegmentState state = {NEW(TargetShares, graph->node_count), NEW(double, graph->lane_count),
                          .crossing = NEW(Ints, graph->lane_count)};
    double *after = NEW(double, graph->arc_count);
    igp_state_metrics(graph, failure, space->metric, after);
    for (int v = 0; v < graph->node_count; v++)
        state.to[v] = uses_closed_arc(space, after, space->normal[v].distance)
                          ? target_shares_new(problem->adjacency, after, v, true)
                          : space->normal[v];
    free(after);
    for (int lane = 0; lane < graph->lane_count; lane++) {
        double capacity = problem->capacity[graph->lane_link[lane]];
        state.scale[lane] = capacity > 0 ? 1 / (capacity * failure->utilization) : 0;
    }
    return state;
}

static void set_traffic(const WaypointSpace *space, const WorkingState *working, SegmentState *state)
{
    const IgpProblem *problem = space->problem;
    int width = state->width = working->matrices.count, lanes = problem->graph->lane_count;
    RESIZE(state->volumes, (size_t)problem->series->width * (size_t)width);
    RESIZE(state->fill, lanes * width);
    CLEAR(state->fill, lanes * width);
    for (int lane = 0; lane < lanes; lane++)
        state->crossing[lane].count = 0;
    for (int i = 0; i < problem->series->width; i++) {
        int k = space->by_size[i];
        double *volumes = state->volumes + (size_t)k * (size_t)width, sum = 0;
        for (int c = 0; c < width; c++)
            sum += volumes[c] = working_volume(problem, working, c, k);
        const Pair *pair = &problem->network->pairs.at[k];
        for (SegmentShares share = segment_shares(state, pair->source, pair->target);
             sum > 0 && share.at < share.end; share.at++) {
            int lane = share.at->index;
            PUSH(state->crossing[lane], k);
            for (int c = 0; c < width; c++)
                state->fill[lane * width + c] += volumes[c] * share.at->value * state->scale[lane];
        }
    }
}

int waypoint_space_extend(WaypointSpace *space, const Simulation *simulation, double known, int most)
{
    if (space->states.count && !memory_has_room(2 * most * space->normal_bytes))
        return 0;
    int added = working_set_add_fullest(&space->working, space->problem, simulation, known, most);
    space->cells = 0;
    for (int i = 0; i < space->working.count; i++) {
        const WorkingState *working = &space->working.at[i];
        if (i == space->states.count) {
            SegmentState state = state_new(space, &space->problem->states->at[working->state]);
            PUSH(space->states, state);
        }
        if (space->states.at[i].width != working->matrices.count)
            set_traffic(space, working, &space->states.at[i]);
        space->states.at[i].first_cell = space->cells;
        space->cells += working->matrices.count * space->problem->graph->lane_count;
    }
    return added;
}
