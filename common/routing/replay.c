#include "routing/replay.h"

#include "base/tolerance.h"
#include "base/vector.h"

LoadReplay replay_new(const Demands *demands)
{
    return (LoadReplay){.demands = demands,
                        .peak = NEW(double, demands->graph->lane_count),
                        .moved = NEW(unsigned, demands->count)};
}

void replay_free(LoadReplay *replay)
{
    free(replay->load.at);
    free(replay->peak);
    free(replay->moved);
    *replay = (LoadReplay){0};
}

void path_add_load(const Graph *graph, VolumeBlock volumes, const Paths *paths, const Path *path,
                   double share, double *load)
{
    const int *arcs = path_arcs(paths, path);
    const double *volume = volume_block_row(volumes, path->commodity);
    if (volumes.width == 1) {
        double amount = share * *volume;
        for (int h = 0; h < path->hops; h++)
            load[graph->arcs[arcs[h]].lane] += amount;
        return;
    }
    for (int h = 0; h < path->hops; h++)
        vector_add(load + (size_t)graph->arcs[arcs[h]].lane * (size_t)volumes.width, share, volume,
                   volumes.width);
}

static ReplayResult worse(ReplayResult a, ReplayResult b)
{
    return a > b ? a : b;
}

static ReplayResult use_closed_lane(const RoutingCase *task, int lane)
{
    return task->down[lane] ? REPLAY_INCOMPLETE : REPLAY_OVERLOADS;
}

/* Sets the lane's row, and returns its greatest value. */
static double sum_lane(VolumeBlock volumes, const RouteSet *routes, int lane, double *row)
{
    const Term *share = routes->shares + routes->lane_start[lane];
    const Term *end = routes->shares + routes->lane_start[lane + 1];
    if (volumes.width == 1) {
        double sum = 0;
        for (; share < end; share++)
            sum += share->value * *volume_block_row(volumes, share->index);
        return *row = sum;
    }
    CLEAR(row, volumes.width);
    for (; share < end; share++)
        vector_add(row, share->value, volume_block_row(volumes, share->index), volumes.width);
    return vector_max(row, volumes.width);
}

static double share_work(VolumeBlock volumes)
{
    return volumes.width == 1 ? 4 : 25 + volumes.width;
}

ReplayResult replay_routes(LoadReplay *replay, const RoutingCase *task, const RouteSet *routes, bool whole)
{
    int lanes = replay->demands->graph->lane_count, width = task->volumes.width, lane = 0;
    ReplayResult result = REPLAY_FITS;
    RESERVE(replay->load, lanes * width + 1);
    for (int i = 0; i < routes->unrouted.count && result == REPLAY_FITS; i++)
        if (task->peak[routes->unrouted.at[i]] > 0)
            result = REPLAY_INCOMPLETE;
    for (; lane < lanes && (whole || result == REPLAY_FITS); lane++) {
        double peak = sum_lane(task->volumes, routes, lane, replay->load.at + (size_t)lane * (size_t)width);
        replay->peak[lane] = peak;
        if (peak > task->capacity[lane] * (1 + TOLERANCE_LOAD))
            result = worse(result, REPLAY_OVERLOADS);
        for (int i = routes->lane_start[lane]; task->capacity[lane] <= 0 && i < routes->lane_start[lane + 1];
             i++)
            if (task->peak[routes->shares[i].index] > 0) {
                result = worse(result, use_closed_lane(task, lane));
                break;
            }
    }
    replay->work += share_work(task->volumes) * routes->lane_start[lane] + 20.0 * lane;
    return result;
}

static bool stays(const LoadReplay *replay, const RoutingCase *task, int k)
{
    return task->peak[k] > 0 && replay->moved[k] != replay->stamp;
}

static void mark_moved(LoadReplay *replay, const RoutingCase *task, const RouteSet *reroutes)
{
    if (++replay->stamp == 0) {
        CLEAR(replay->moved, replay->demands->count);
        replay->stamp = 1;
    }
    for (int i = 0; i < task->excused->count; i++)
        replay->moved[task->excused->at[i]] = replay->stamp;
    for (int p = 0; reroutes && p < reroutes->paths.list.count; p++)
        replay->moved[reroutes->paths.list.at[p].commodity] = replay->stamp;
}

/* Of the commodities that keep their normal routes. */
static bool all_have_routes(const LoadReplay *replay, const RoutingCase *task)
{
    const RouteSet *normal = task->normal;
    for (int i = 0; i < normal->unrouted.count; i++)
        if (stays(replay, task, normal->unrouted.at[i]))
            return false;
    for (int lane = 0; lane < replay->demands->graph->lane_count; lane++)
        for (int i = normal->lane_start[lane]; task->down[lane] && i < normal->lane_start[lane + 1]; i++)
            if (stays(replay, task, normal->shares[i].index))
                return false;
    return true;
}

static void remove_normal_load(LoadReplay *replay, const RoutingCase *task, int k)
{
    const Paths *paths = &task->normal->paths;
    for (int p = task->normal->first_path[k]; p < task->normal->first_path[k + 1]; p++)
        path_add_load(replay->demands->graph, task->volumes, paths, &paths->list.at[p],
                      -paths->list.at[p].fraction, replay->load.at);
}

/* Subtraction leaves rounding errors, which a closed lane has no tolerance for. So those are added afresh. */
static ReplayResult sum_closed_lanes(LoadReplay *replay, const RoutingCase *task)
{
    const RouteSet *normal = task->normal;
    int width = task->volumes.width;
    ReplayResult result = REPLAY_FITS;
    for (int lane = 0; lane < replay->demands->graph->lane_count; lane++) {
        if (task->capacity[lane] > 0 || normal->lane_start[lane] == normal->lane_start[lane + 1])
            continue;
        double *row = replay->load.at + (size_t)lane * (size_t)width;
        CLEAR(row, width);
        for (int i = normal->lane_start[lane]; !task->down[lane] && i < normal->lane_start[lane + 1]; i++)
            if (stays(replay, task, normal->shares[i].index)) {
                vector_add(row, normal->shares[i].value,
                           volume_block_row(task->volumes, normal->shares[i].index), width);
                result = REPLAY_OVERLOADS;
            }
    }
    return result;
}

ReplayResult replay_reroutes(LoadReplay *replay, const RoutingCase *task, const RouteSet *reroutes)
{
    const Graph *graph = replay->demands->graph;
    const Paths *paths = reroutes ? &reroutes->paths : &(Paths){0};
    int width = task->volumes.width;
    mark_moved(replay, task, reroutes);
    replay->work += 4.0 * (graph->lane_count + paths->list.count);
    if (!all_have_routes(replay, task))
        return REPLAY_INCOMPLETE;
    RESERVE(replay->load, graph->lane_count * width + 1);
    COPY(replay->load.at, task->normal_load, graph->lane_count * width);
    for (int i = 0; i < task->excused->count; i++)
        remove_normal_load(replay, task, task->excused->at[i]);
    for (int p = 0; p < paths->list.count; p++)
        if (p == 0 || paths->list.at[p].commodity != paths->list.at[p - 1].commodity)
            remove_normal_load(replay, task, paths->list.at[p].commodity);
    ReplayResult result = sum_closed_lanes(replay, task);
    for (int p = 0; p < paths->list.count; p++) {
        const Path *path = &paths->list.at[p];
        if (task->peak[path->commodity] <= 0)
            continue;
        path_add_load(graph, task->volumes, paths, path, path->fraction, replay->load.at);
        for (int h = 0; h < path->hops; h++) {
            int lane = graph->arcs[path_arcs(paths, path)[h]].lane;
            if (task->capacity[lane] <= 0)
                result = worse(result, use_closed_lane(task, lane));
        }
    }
    for (int lane = 0; lane < graph->lane_count; lane++) {
        const double *row = replay->load.at + (size_t)lane * (size_t)width;
        replay->peak[lane] = width == 1 ? greater(*row, 0) : vector_max(row, width);
        if (replay->peak[lane] > task->capacity[lane] * (1 + TOLERANCE_LOAD))
            result = worse(result, REPLAY_OVERLOADS);
    }
    replay->work += share_work(task->volumes) * (4.0 * paths->arcs.count + 2.0 * graph->lane_count);
    return result;
}
