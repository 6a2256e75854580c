/* The heuristics. The repair lets overloads stand, and makes a lane dearer for as long as it has one. */
#include "routing/single_state.h"

#include "base/random.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/congestion.h"

enum { FIRST_REPAIR_ROUNDS = 12 };

Single *single_new(const Demands *demands)
{
    const Graph *graph = demands->graph;
    Single *single = NEW(Single, 1);
    *single = (Single){.demands = demands,
                       .graph = graph,
                       .shortest = shortest_new(graph),
                       .order = NEW(int, demands->count),
                       .route = NEW(Ints, demands->count),
                       .capacity = NEW(double, graph->lane_count),
                       .load = NEW(double, graph->lane_count),
                       .blame = NEW(double, graph->lane_count),
                       .length = NEW(double, graph->arc_count),
                       .arcs = NEW(int, graph->node_count)};
    return single;
}

void single_free(Single *single)
{
    if (!single)
        return;
    for (int k = 0; k < single->demands->count; k++)
        free(single->route[k].at);
    void *arrays[] = {single->order, single->route,  single->capacity, single->load,
                      single->blame, single->length, single->arcs};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    shortest_free(&single->shortest);
    free(single);
}

static void add_load(Single *single, int k, double sign)
{
    for (int h = 0; h < single->route[k].count; h++)
        single->load[single->graph->arcs[single->route[k].at[h]].lane] += sign * single->volumes[k];
}

static void place(Single *single, int k, const int *arcs, int hops)
{
    RESERVE(single->route[k], hops);
    COPY(single->route[k].at, arcs, hops);
    single->route[k].count = hops;
    add_load(single, k, 1);
}

/* Whether the path has room for this much more. */
static bool fits(const Single *single, const int *arcs, int hops, double volume)
{
    for (int h = 0; h < hops; h++) {
        int lane = single->graph->arcs[arcs[h]].lane;
        if (single->load[lane] + volume > single->capacity[lane])
            return false;
    }
    return true;
}

static void place_start(Single *single, const Paths *start)
{
    for (int i = 0; i < start->list.count; i++) {
        const Path *path = &start->list.at[i];
        int k = path->commodity, limit = single->demands->commodities[k].hops;
        if (single->volumes[k] > 0 && !single->route[k].count && (!limit || path->hops <= limit) &&
            fits(single, path_arcs(start, path), path->hops, single->volumes[k]))
            place(single, k, path_arcs(start, path), path->hops);
    }
}

static void place_direct(Single *single, int k)
{
    const Graph *graph = single->graph;
    const Commodity *commodity = &single->demands->commodities[k];
    for (int i = graph->out_start[commodity->source]; i < graph->out_start[commodity->source + 1]; i++)
        if (!single->route[k].count && graph->arcs[graph->out[i]].head == commodity->target &&
            fits(single, &graph->out[i], 1, single->volumes[k]))
            place(single, k, &graph->out[i], 1);
}

/* Takes the path that adds the least overload. False where no path has lanes as large as the commodity. */
static bool reroute(Single *single, int k)
{
    const Graph *graph = single->graph;
    const Commodity *commodity = &single->demands->commodities[k];
    double volume = single->volumes[k];
    add_load(single, k, -1);
    for (int a = 0; a < graph->arc_count; a++) {
        int lane = graph->arcs[a].lane;
        double room = single->capacity[lane] - single->load[lane], blame = single->blame[lane];
        if (volume > single->capacity[lane])
            single->length[a] = INFINITY;
        else if (volume <= room)
            single->length[a] = 1 + 0.25 * (volume / room + blame);
        else
            single->length[a] = (1 + blame) * (4 + 8 * lesser(1, 1 - room / volume));
    }
    single->effort -= 2L * graph->arc_count;
    int hops;
    if (isinf(shortest_path(&single->shortest, single->length, commodity->source, commodity->target,
                            commodity->hops, single->arcs, &hops)))
        return false;
    place(single, k, single->arcs, hops);
    return true;
}

/* Adds the loads up afresh, so that no rounding gathers, and blames the lanes that are over. */
static bool all_hold(Single *single)
{
    CLEAR(single->load, single->graph->lane_count);
    for (int i = 0; i < single->count; i++)
        add_load(single, single->order[i], 1);
    bool hold = true;
    for (int lane = 0; lane < single->graph->lane_count; lane++) {
        bool over = single->load[lane] > single->capacity[lane];
        single->blame[lane] = over ? single->blame[lane] + 1 : 0.98 * single->blame[lane];
        hold &= !over;
    }
    single->effort -= single->count + single->graph->lane_count;
    return hold;
}

static SingleAnswer route_greedily(Single *single, const Paths *start)
{
    if (start)
        place_start(single, start);
    for (int i = 0; i < single->count; i++)
        place_direct(single, single->order[i]);
    for (int i = 0; i < single->count; i++) {
        if (!single->route[single->order[i]].count && !reroute(single, single->order[i]))
            return SINGLE_NO;
        if (i % 256 == 255 && deadline_passed(single->deadline))
            return SINGLE_UNDECIDED;
    }
    return all_hold(single) ? SINGLE_YES : SINGLE_UNDECIDED;
}

/* Goes on for that many rounds, or until the effort is down to `reserve`. */
static SingleAnswer repair(Single *single, long rounds, long reserve)
{
    Random random = {1};
    int *turn = CLONE(single->order, single->count);
    bool hold = false;
    for (; !hold && rounds > 0 && single->effort > reserve && !deadline_passed(single->deadline); rounds--) {
        random_shuffle(&random, turn, single->count);
        for (int i = 0; i < single->count && single->effort > reserve; i++) {
            const Ints *route = &single->route[turn[i]];
            if (!fits(single, route->at, route->count, 0) || (route->count > 1 && !random_below(&random, 16)))
                reroute(single, turn[i]);
        }
        hold = all_hold(single);
    }
    free(turn);
    return hold ? SINGLE_YES : SINGLE_UNDECIDED;
}

/* What split routing cannot carry, single paths cannot. Otherwise its metric shows where room is short. */
static SingleAnswer settle(Single *single)
{
    RestrictedMaster *rmp = rmp_new(single->demands);
    double full = 1 + TOLERANCE_ROUNDING;
    Congestion split =
        congestion_solve(rmp, single->graph, single->capacity, single->volumes, 0, full, single->deadline);
    SingleAnswer answer = split.lower > full ? SINGLE_NO : repair(single, single->effort, single->effort / 2);
    if (answer == SINGLE_UNDECIDED)
        answer = single_search(single, rmp_bound_lengths(rmp));
    rmp_free(rmp);
    return answer;
}

static bool prepare(Single *single, const double *capacity, const double *volumes)
{
    const Demands *demands = single->demands;
    single->volumes = volumes;
    single->block = (VolumeBlock){0};
    for (int lane = 0; lane < single->graph->lane_count; lane++) {
        single->capacity[lane] = capacity[lane] * (1 + TOLERANCE_LOAD);
        single->load[lane] = single->blame[lane] = 0;
    }
    sort_descending(volumes, demands->count, single->order);
    single->count = 0;
    for (int k = 0; k < demands->count; k++) {
        single->route[k].count = 0;
        single->count += volumes[k] > 0;
        if (volumes[k] > 0 && commodity_is_diversified(&demands->commodities[k]))
            return false;
    }
    return single_nodes_hold(single);
}

static SingleAnswer finish(Single *single, SingleAnswer answer, long effort, Paths *paths)
{
    single->work = 30.0 * (double)(effort - single->effort) + 50.0 * single->count * single->graph->arc_count;
    if (answer == SINGLE_YES && paths) {
        paths_clear(paths);
        for (int k = 0; k < single->demands->count; k++)
            if (single->route[k].count)
                paths_add(paths, k, 1, single->route[k].at, single->route[k].count);
    }
    return answer;
}

SingleAnswer single_route(Single *single, const double *capacity, const double *volumes, const Paths *start,
                          long effort, Deadline deadline, Paths *paths)
{
    single->deadline = deadline;
    SingleAnswer answer = prepare(single, capacity, volumes) ? route_greedily(single, start) : SINGLE_NO;
    single->effort = effort;
    if (answer == SINGLE_UNDECIDED)
        answer = repair(single, FIRST_REPAIR_ROUNDS, effort / 2);
    if (answer == SINGLE_UNDECIDED && single->effort > 0 && !deadline_passed(deadline))
        answer = settle(single);
    return finish(single, answer, effort, paths);
}

/* Paths that carry every matrix carry their mean, so the search prunes by that. */
SingleAnswer single_route_static(Single *single, const double *capacity, VolumeBlock volumes, long effort,
                                 Deadline deadline, Paths *paths)
{
    double *mean = NEW(double, single->demands->count);
    for (int k = 0; k < single->demands->count; k++)
        mean[k] = vector_sum(volume_block_row(volumes, k), volumes.width) / volumes.width;
    single->deadline = deadline;
    single->effort = effort;
    bool possible = prepare(single, capacity, mean);
    single->block = volumes;
    SingleAnswer answer = !possible ? SINGLE_NO : single->count ? single_search(single, NULL) : SINGLE_YES;
    free(mean);
    return finish(single, answer, effort, paths);
}

double single_work(const Single *single)
{
    return single->work;
}
