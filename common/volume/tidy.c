#include "volume/tidy.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"
#include "routing/tidy.h"

enum { MOST_PASSES = 3 };

/* In ramps evaluated: about a second. Shares under TIDY_LEAST_SHARE go first. */
#define MOST_WORK 1e7

typedef struct {
    const RobustProblem *problem;
    const Graph *graph;
    Deadline deadline;
    Paths *own;              /* by commodity; a path of fraction 0 is gone */
    Terms *shares;           /* by lane, in order of commodity */
    double *reserved, *most; /* by lane */
    double *length;          /* by arc */
    double slack;            /* what the cost may still rise by */
    double work;
    WorstSearch *search;
    Ramps ramps;
    Terms changed; /* the lanes of the present move, each with its new reservation */
    Shortest shortest;
    int *arcs;
} RobustTidy;

static double *arc_lengths(const Lanes *lanes)
{
    const Graph *graph = &lanes->graph;
    double *length = NEW(double, graph->arc_count);
    tidy_arc_lengths(graph, lanes->network, length);
    for (int a = 0; a < graph->arc_count; a++)
        length[a] = lanes->capacity[graph->arcs[a].lane] > 0 ? length[a] : INFINITY;
    return length;
}

static double path_length(const RobustTidy *tidy, const Paths *paths, const Path *path)
{
    double sum = 0;
    for (int h = 0; h < path->hops; h++)
        sum += tidy->length[path_arcs(paths, path)[h]];
    return sum;
}

static bool uses_lane(const RobustTidy *tidy, const Paths *paths, const Path *path, int lane)
{
    for (int h = 0; h < path->hops; h++)
        if (tidy->graph->arcs[path_arcs(paths, path)[h]].lane == lane)
            return true;
    return false;
}

/* Brings the commodity's share of the lane in line with its paths. */
static void update_share(RobustTidy *tidy, int k, int lane)
{
    const Paths *own = &tidy->own[k];
    Terms *shares = &tidy->shares[lane];
    double share = 0;
    for (int i = 0; i < own->list.count; i++)
        share += uses_lane(tidy, own, &own->list.at[i], lane) ? own->list.at[i].fraction : 0;
    int place = shares->count;
    while (place > 0 && shares->at[place - 1].index >= k)
        place--;
    if (place == shares->count || shares->at[place].index != k) {
        RESERVE(*shares, shares->count + 1);
        memmove(shares->at + place + 1, shares->at + place, (size_t)(shares->count++ - place) * sizeof(Term));
    }
    shares->at[place] = (Term){k, share};
    if (share == 0)
        memmove(shares->at + place, shares->at + place + 1, (size_t)(--shares->count - place) * sizeof(Term));
}

static double reservation(RobustTidy *tidy, int lane)
{
    const Polytope *polytope = tidy->problem->polytope;
    split_lane_ramps(&tidy->problem->split, &tidy->shares[lane], &tidy->ramps);
    if (!tidy->ramps.count)
        return 0;
    tidy->work += polytope->cuts.count ? 20.0 * polytope->width
                  : polytope->points
                      ? (1 + polytope->points->count / 40.0) * tidy->ramps.count + polytope->width / 100.0
                      : 10.0 * tidy->ramps.count;
    return worst_reservation(polytope, &tidy->ramps,
                             worst_find(tidy->search, &tidy->ramps, worst_effort(tidy->problem)));
}

/* Lists the lanes of `path` that `other` does not use. */
static void list_changes(RobustTidy *tidy, const Paths *own, const Path *path, const Path *other)
{
    for (int h = 0; h < path->hops; h++) {
        int lane = tidy->graph->arcs[path_arcs(own, path)[h]].lane;
        if (!uses_lane(tidy, own, other, lane))
            PUSH(tidy->changed, (Term){lane, 0});
    }
}

/* Moves all of one path's share to another of the commodity's, if that fits and costs no more. */
static bool try_move(RobustTidy *tidy, int k, Path *from, Path *to)
{
    Terms *changed = &tidy->changed;
    changed->count = 0;
    list_changes(tidy, &tidy->own[k], to, from);
    list_changes(tidy, &tidy->own[k], from, to);
    double moved = from->fraction, had = to->fraction, rise = 0, size = 0;
    to->fraction += moved;
    from->fraction = 0;
    bool fits = true;
    int done = 0;
    for (; fits && done < changed->count; done++) {
        int lane = changed->at[done].index;
        update_share(tidy, k, lane);
        double reserved = changed->at[done].value = reservation(tidy, lane);
        fits = reserved <= tidy->most[lane];
        rise += tidy->problem->lanes->price[lane] * (reserved - tidy->reserved[lane]);
        size += tidy->problem->lanes->price[lane] * reserved;
    }
    fits =
        fits && rise <= (moved < TIDY_LEAST_SHARE ? tidy->slack : lesser(tidy->slack, TOLERANCE_LOAD * size));
    tidy->slack -= fits ? greater(rise, -TIDY_SLACK * size) : 0;
    from->fraction = fits ? 0 : moved;
    to->fraction = fits ? to->fraction : had;
    for (int i = 0; i < done; i++)
        if (fits)
            tidy->reserved[changed->at[i].index] = changed->at[i].value;
        else
            update_share(tidy, k, changed->at[i].index);
    return fits;
}

static bool is_over(const RobustTidy *tidy)
{
    return tidy->work > MOST_WORK || deadline_passed(tidy->deadline);
}

/* Whether a planner would rather see the traffic of `from` on `to`. */
static bool is_tidier(const RobustTidy *tidy, const Paths *own, const Path *from, const Path *to)
{
    if (from->fraction < TIDY_LEAST_SHARE)
        return to->fraction >= TIDY_LEAST_SHARE;
    double saving = path_length(tidy, own, from) - path_length(tidy, own, to);
    return saving > 0 || (saving == 0 && to->fraction >= from->fraction);
}

/* Offers the commodity its shortest path, with no share yet. Commodities of one source share a tree. */
static void add_shortest(RobustTidy *tidy, int k, int *tree_source)
{
    const Pair *pair = &tidy->problem->lanes->network->pairs.at[k / tidy->problem->split.sets];
    if (*tree_source != pair->source)
        shortest_tree(&tidy->shortest, tidy->length, *tree_source = pair->source, -1);
    int hops = shortest_trace(&tidy->shortest, pair->target, tidy->arcs);
    if (!pair->hops || hops <= pair->hops)
        paths_add(&tidy->own[k], k, 0, tidy->arcs, hops);
}

/* Tries each path whose share is under `below`. Returns whether anything moved. */
static bool tidy_pass(RobustTidy *tidy, const Demands *demands, double below)
{
    bool moved = false;
    for (int k = 0, tree_source = -1; k < demands->count && !is_over(tidy); k++) {
        Paths *own = &tidy->own[k];
        if (!own->list.count || commodity_is_diversified(&demands->commodities[k]))
            continue;
        if (below > TIDY_LEAST_SHARE)
            add_shortest(tidy, k, &tree_source);
        Path *first = own->list.at, *end = first + own->list.count;
        for (Path *from = first; from < end; from++)
            for (Path *to = first; to < end && from->fraction > 0 && from->fraction < below; to++)
                if (to != from && is_tidier(tidy, own, from, to))
                    moved |= try_move(tidy, k, from, to);
    }
    return moved;
}

static void read_routing(RobustTidy *tidy, const RobustRouting *routing)
{
    const Lanes *lanes = tidy->problem->lanes;
    const Paths *paths = &routing->paths;
    for (const Path *path = paths->list.at; path < paths->list.at + paths->list.count; path++) {
        paths_add(&tidy->own[path->commodity], path->commodity, path->fraction, path_arcs(paths, path),
                  path->hops);
        for (int h = 0; h < path->hops; h++)
            update_share(tidy, path->commodity, tidy->graph->arcs[path_arcs(paths, path)[h]].lane);
    }
    double level =
        tidy->problem->objective == OBJECTIVE_COST ? 1 : lanes_congestion(lanes, routing->reserved);
    for (int lane = 0; lane < tidy->graph->lane_count; lane++)
        tidy->most[lane] = isinf(lanes->capacity[lane])
                               ? INFINITY
                               : greater(routing->reserved[lane],
                                         level * lanes->capacity[lane] * (1 + 0.5 * TOLERANCE_RESERVATION));
}

void robust_tidy(const RobustProblem *problem, Deadline deadline, RobustRouting *routing)
{
    const Lanes *lanes = problem->lanes;
    const Graph *graph = &lanes->graph;
    if (deadline_passed(deadline))
        return;
    Demands demands = split_demands(&problem->split, graph, lanes->network);
    RobustTidy tidy = {.problem = problem,
                       .graph = graph,
                       .deadline = deadline,
                       .own = NEW(Paths, demands.count),
                       .shares = NEW(Terms, graph->lane_count),
                       .reserved = routing->reserved,
                       .most = NEW(double, graph->lane_count),
                       .length = arc_lengths(lanes),
                       .slack = TIDY_SLACK * routing->cost,
                       .search = worst_search_new(problem->polytope),
                       .shortest = shortest_new(graph),
                       .arcs = NEW(int, graph->node_count)};
    read_routing(&tidy, routing);
    tidy_pass(&tidy, &demands, TIDY_LEAST_SHARE);
    for (int pass = 0; pass < MOST_PASSES && tidy_pass(&tidy, &demands, INFINITY); pass++)
        continue;
    paths_clear(&routing->paths);
    for (int k = 0; k < demands.count; k++) {
        const Paths *own = &tidy.own[k];
        double total = 0;
        for (int i = 0; i < own->list.count; i++)
            total += own->list.at[i].fraction;
        for (const Path *path = own->list.at; path < own->list.at + own->list.count; path++)
            if (path->fraction > 0)
                paths_add(&routing->paths, k, path->fraction / total, path_arcs(own, path), path->hops);
        paths_free(&tidy.own[k]);
    }
    routing->cost = lanes_cost(lanes, routing->reserved);
    routing->congestion = lanes_congestion(lanes, routing->reserved);
    for (int lane = 0; lane < graph->lane_count; lane++)
        free(tidy.shares[lane].at);
    void *arrays[] = {tidy.own,      tidy.shares,     tidy.most, tidy.length,
                      tidy.ramps.at, tidy.changed.at, tidy.arcs};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    worst_search_free(tidy.search);
    shortest_free(&tidy.shortest);
    demands_free(&demands);
}

void dynamic_routing_tidy(const Lanes *lanes, const Series *series, const Limits *limits,
                          DynamicRouting *schedule)
{
    const Graph *graph = &lanes->graph;
    Demands demands = split_demands(&(Split){.sets = 1}, graph, lanes->network);
    double *capacity = NEW(double, graph->link_count);
    double level =
        greater(1 + 0.8 * TOLERANCE_RESERVATION,
                lanes_congestion(lanes, schedule->reserved)); /* the least congestion may overload */
    for (int lane = 0; lane < graph->lane_count; lane++)
        capacity[graph->lane_link[lane]] = level * lanes->capacity[lane];
    double *most = NEW(double, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count;
         lane++) /* a hair of room lets the tiniest shares join larger ones */
        most[lane] = greater(schedule->reserved[lane], lesser(schedule->reserved[lane] * (1 + TIDY_SLACK),
                                                              capacity[graph->lane_link[lane]]));
    TidySetup setup = {.problem = {.demands = &demands,
                                   .series = series,
                                   .seed = limits->seed,
                                   .deadline = limits->deadline},
                       .network = lanes->network,
                       .capacity = capacity,
                       .most = most};
    RoutingTable tidy = tidy_routings(&setup, &schedule->routings);
    routing_table_free(&schedule->routings);
    schedule->routings = tidy;
    free(capacity);
    free(most);
    demands_free(&demands);
}
