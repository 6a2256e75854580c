#include "routing/route_set.h"

#include "base/sort.h"
#include "base/tolerance.h"

static bool is_ordered(const Paths *paths)
{
    for (int p = 1; p < paths->list.count; p++)
        if (paths->list.at[p].commodity < paths->list.at[p - 1].commodity)
            return false;
    return true;
}

static void order_by_commodity(Paths *paths)
{
    int count = paths->list.count, *order = NEW(int, count);
    double *keys = NEW(double, count);
    for (int p = 0; p < count; p++)
        keys[p] = paths->list.at[p].commodity;
    sort_ascending(keys, count, order);
    Paths ordered = {0};
    for (int p = 0; p < count; p++)
        paths_append(&ordered, paths, &paths->list.at[order[p]], 1);
    paths_free(paths);
    *paths = ordered;
    free(order);
    free(keys);
}

RouteSet *route_set_of_reroutes(Paths *paths)
{
    RouteSet *set = NEW(RouteSet, 1);
    atomic_init(&set->users, 1);
    if (!is_ordered(paths))
        order_by_commodity(paths);
    set->paths = *paths;
    *paths = (Paths){0};
    /* Many sets are kept for long, so they give back their spare room. */
    RESIZE(set->paths.list.at, set->paths.list.room = set->paths.list.count);
    RESIZE(set->paths.arcs.at, set->paths.arcs.room = set->paths.arcs.count);
    set->single = true;
    for (int p = 1; p < set->paths.list.count; p++)
        set->single &= set->paths.list.at[p].commodity != set->paths.list.at[p - 1].commodity;
    return set;
}

static void index_lanes(RouteSet *set, const Graph *graph)
{
    const Paths *paths = &set->paths;
    int *start = set->lane_start = NEW(int, graph->lane_count + 2);
    set->shares = NEW(Term, paths->arcs.count);
    for (int p = 0; p < paths->list.count; p++)
        for (int h = 0; h < paths->list.at[p].hops; h++)
            start[graph->arcs[path_arcs(paths, &paths->list.at[p])[h]].lane + 2]++;
    for (int lane = 0; lane < graph->lane_count; lane++)
        start[lane + 2] += start[lane + 1];
    for (int p = 0; p < paths->list.count; p++) {
        const Path *path = &paths->list.at[p];
        for (int h = 0; h < path->hops; h++)
            set->shares[start[graph->arcs[path_arcs(paths, path)[h]].lane + 1]++] =
                (Term){path->commodity, path->fraction};
    }
}

RouteSet *route_set_new(const Demands *demands, Paths *paths)
{
    RouteSet *set = route_set_of_reroutes(paths);
    set->complete = true;
    set->first_path = NEW(int, demands->count + 1);
    for (int p = 0; p < set->paths.list.count; p++)
        set->first_path[set->paths.list.at[p].commodity + 1]++;
    for (int k = 0; k < demands->count; k++) {
        if (set->first_path[k + 1] == 0)
            PUSH(set->unrouted, k);
        set->first_path[k + 1] += set->first_path[k];
    }
    index_lanes(set, demands->graph);
    return set;
}

void route_set_keep(RouteSet **slot, RouteSet *set)
{
    RouteSet *old = *slot;
    if (old == set)
        return;
    if (set)
        atomic_fetch_add(&set->users, 1);
    *slot = set;
    if (!old || atomic_fetch_sub(&old->users, 1) > 1)
        return;
    paths_free(&old->paths);
    free(old->unrouted.at);
    free(old->first_path);
    free(old->lane_start);
    free(old->shares);
    free(old);
}

static bool crosses_any(const Graph *graph, const RouteSet *set, int k, const bool *down)
{
    for (int p = set->first_path[k]; p < set->first_path[k + 1]; p++)
        for (int h = 0; h < set->paths.list.at[p].hops; h++)
            if (down[graph->arcs[path_arcs(&set->paths, &set->paths.list.at[p])[h]].link])
                return true;
    return false;
}

void route_set_merge(const Demands *demands, const RouteSet *normal, const RouteSet *reroutes,
                     const FailureState *state, Paths *paths)
{
    bool *down = NEW(bool, demands->graph->link_count), failed = state && state->links.count;
    for (int i = 0; failed && i < state->links.count; i++)
        down[state->links.at[i]] = true;
    paths_clear(paths);
    RESERVE(paths->list, normal->paths.list.count);
    RESERVE(paths->arcs, normal->paths.arcs.count);
    for (int k = 0, next = 0; k < demands->count; k++) {
        int first = next;
        while (reroutes && next < reroutes->paths.list.count && reroutes->paths.list.at[next].commodity == k)
            next++;
        if (state && state->excused.count && failure_state_excuses(state, k))
            continue;
        if (next > first)
            paths_append(paths, &reroutes->paths, reroutes->paths.list.at + first, next - first);
        else if (!failed || !crosses_any(demands->graph, normal, k, down))
            paths_append(paths, &normal->paths, normal->paths.list.at + normal->first_path[k],
                         normal->first_path[k + 1] - normal->first_path[k]);
    }
    free(down);
}

static bool has_path(const RouteSet *set, const Paths *paths, const Path *path)
{
    for (int p = set->first_path[path->commodity]; p < set->first_path[path->commodity + 1]; p++) {
        const Path *own = &set->paths.list.at[p];
        if (fabs(own->fraction - path->fraction) <= TOLERANCE_ROUNDING * own->fraction &&
            path_has_arcs(&set->paths, own, path_arcs(paths, path), path->hops))
            return true;
    }
    return false;
}

RouteSet *route_set_difference(const RouteSet *normal, const Paths *paths)
{
    Paths moved = {0};
    for (int first = 0, end; first < paths->list.count; first = end) {
        int k = paths->list.at[first].commodity;
        end = paths_commodity_end(paths, first);
        bool same = end - first == normal->first_path[k + 1] - normal->first_path[k];
        for (int p = first; same && p < end; p++)
            same = has_path(normal, paths, &paths->list.at[p]);
        if (!same)
            paths_append(&moved, paths, paths->list.at + first, end - first);
    }
    return route_set_of_reroutes(&moved);
}

static size_t table_size(const RoutingTable *table)
{
    return (size_t)table->rows * (size_t)table->states;
}

RoutingTable routing_table_new(int rows, int states)
{
    RoutingTable table = {rows, states, NULL};
    table.at = NEW(RouteSet *, table_size(&table));
    return table;
}

RoutingTable routing_table_copy(const RoutingTable *table)
{
    RoutingTable copy = routing_table_new(table->rows, table->states);
    for (size_t i = 0; i < table_size(table); i++)
        route_set_keep(&copy.at[i], table->at[i]);
    return copy;
}

void routing_table_free(RoutingTable *table)
{
    for (size_t i = 0; i < table_size(table); i++)
        route_set_keep(&table->at[i], NULL);
    free(table->at);
    *table = (RoutingTable){0};
}
