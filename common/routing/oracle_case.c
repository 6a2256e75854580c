/* One case: its capacities and traffic, and the routings tried on it. */
#include "routing/oracle_state.h"

#include "base/vector.h"

void oracle_set_capacities(Oracle *oracle, int state)
{
    OracleWork *work = oracle->work;
    const Graph *graph = work->graph;
    const FailureState *failure = &work->states[state];
    const bool *usable = oracle->setup.usable;
    for (int lane = 0; lane < graph->lane_count; lane++) {
        work->down[lane] = usable && !usable[graph->lane_link[lane]] && work->nominal[lane] <= 0;
        work->capacity[lane] =
            work->down[lane] ? 0 : work->nominal[lane] * failure->utilization + work->query.slack;
        if (work->load_limit)
            work->capacity[lane] = lesser(work->capacity[lane], work->load_limit[lane]);
    }
    for (int i = 0; i < failure->links.count; i++) {
        const GraphLink *link = &graph->links[failure->links.at[i]];
        for (int lane = link->lane; lane <= link->lane + (link->model == LINKS_BIDIRECTED); lane++) {
            work->down[lane] = true;
            work->capacity[lane] = 0;
        }
    }
    work->work += 8.0 * graph->lane_count;
}

OracleCase case_of(Oracle *oracle, CaseRow *row, int matrix, int state)
{
    OracleWork *work = oracle->work;
    const double *volumes = matrix == ANY_MATRIX ? NULL : series_row(oracle->setup.series, matrix);
    oracle_set_capacities(oracle, state);
    return (OracleCase){
        .matrix = matrix,
        .state = state,
        .wants_attempt = work->query.open_first || work->query.grow || !volumes,
        .total = volumes ? greater(work->total, work->totals[matrix]) : work->total,
        .row = row,
        .task = {.volumes = volumes ? volume_block_of(volumes) : scenarios_block(&oracle->active),
                 .peak = volumes ? volumes : work->peak,
                 .excused = &work->states[state].excused,
                 .capacity = work->capacity,
                 .down = work->down,
                 .after_failure = state > 0,
                 .normal = row ? row->normal : NULL,
                 .normal_load = row ? row->load.at : NULL}};
}

VolumeBlock case_volumes(const Oracle *oracle, const OracleCase *at, Reals *room)
{
    VolumeBlock block = at->task.volumes;
    const Ints *excused = at->task.excused;
    int count = oracle->setup.demands->count, width = block.width;
    if (!excused->count && block.stride == width)
        return block;
    RESERVE(*room, count * width + 1);
    for (int k = 0; k < count; k++)
        COPY(room->at + (size_t)k * (size_t)width, volume_block_row(block, k), width);
    for (int i = 0; i < excused->count; i++)
        CLEAR(room->at + (size_t)excused->at[i] * (size_t)width, width);
    return (VolumeBlock){room->at, width, width};
}

ReplayResult case_replay(Oracle *oracle, const OracleCase *at, const RouteSet *routes, bool whole)
{
    LoadReplay *replay = &oracle->work->replay;
    return at->state ? replay_reroutes(replay, &at->task, routes)
                     : replay_routes(replay, &at->task, routes, whole);
}

void case_keep_normal(Oracle *oracle, OracleCase *at, RouteSet *routes)
{
    CaseRow *row = at->row;
    int size = oracle->work->graph->lane_count * at->task.volumes.width;
    route_set_keep(&row->normal, routes);
    RESERVE(row->load, size + 1);
    COPY(row->load.at, oracle->work->replay.load.at, size);
    row->load.count = size;
    at->task.normal = routes;
    at->task.normal_load = row->load.at;
}

void case_set_normal(Oracle *oracle, OracleCase *at, RouteSet *routes)
{
    routes = routes ? routes : oracle->work->no_routes;
    replay_routes(&oracle->work->replay, &at->task, routes, true);
    case_keep_normal(oracle, at, routes);
}

void case_raise_required(Oracle *oracle, const OracleCase *at)
{
    const OracleWork *work = oracle->work;
    double factor = 1 / work->states[at->state].utilization;
    for (int lane = 0; lane < work->graph->lane_count; lane++)
        oracle->required[lane] = greater(oracle->required[lane], factor * work->replay.peak[lane]);
}

RouteSet *case_reroutes(const Oracle *oracle, const OracleCase *at, const Paths *paths)
{
    const FailureState *state = &oracle->work->states[at->state];
    if (!state->excused.count)
        return route_set_difference(at->task.normal, paths);
    Paths left = {0};
    for (int p = 0; p < paths->list.count; p++)
        if (!failure_state_excuses(state, paths->list.at[p].commodity))
            paths_append(&left, paths, &paths->list.at[p], 1);
    RouteSet *reroutes = route_set_difference(at->task.normal, &left);
    paths_free(&left);
    return reroutes;
}

bool case_attempt(Oracle *oracle, OracleCase *at, const Paths *paths, bool whole)
{
    const Demands *demands = oracle->setup.demands;
    Paths own = {0};
    route_set_keep(&at->attempt, NULL);
    if (at->state > 0) {
        at->attempt = case_reroutes(oracle, at, paths);
    } else if (whole) {
        paths_append(&own, paths, paths->list.at, paths->list.count);
        at->attempt = route_set_new(demands, &own);
    } else {
        route_set_merge(demands, at->task.normal, &(RouteSet){.paths = *paths}, NULL, &own);
        at->attempt = route_set_new(demands, &own);
    }
    oracle->work->work += 30.0 * (paths->arcs.count + at->attempt->paths.arcs.count);
    return case_replay(oracle, at, at->attempt, false) == REPLAY_FITS;
}

void case_attempt_paths(const Oracle *oracle, const OracleCase *at, Paths *paths)
{
    route_set_merge(oracle->setup.demands, at->state ? at->task.normal : at->attempt,
                    at->state ? at->attempt : NULL, &oracle->work->states[at->state], paths);
}
