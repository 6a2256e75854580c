#include "routing/paths.h"

void paths_push(Paths *paths, int commodity, double fraction, const int *arcs, int hops)
{
    int first = paths->arcs.count;
    if (first + hops > paths->arcs.room)
        RESERVE(paths->arcs, first + hops);
    if (paths->list.count >= paths->list.room)
        RESERVE(paths->list, paths->list.count + 1);
    for (int h = 0; h < hops; h++)
        paths->arcs.at[first + h] = arcs[h];
    paths->arcs.count += hops;
    paths->list.at[paths->list.count++] = (Path){commodity, first, hops, fraction};
}

void paths_add(Paths *paths, int commodity, double fraction, const int *arcs, int hops)
{
    for (int i = paths->list.count - 1; i >= 0 && paths->list.at[i].commodity == commodity; i--)
        if (path_has_arcs(paths, &paths->list.at[i], arcs, hops)) {
            paths->list.at[i].fraction += fraction;
            return;
        }
    paths_push(paths, commodity, fraction, arcs, hops);
}

void paths_append(Paths *paths, const Paths *from, const Path *first, int count)
{
    for (int i = 0; i < count; i++)
        paths_push(paths, first[i].commodity, first[i].fraction, path_arcs(from, &first[i]), first[i].hops);
}

int paths_commodity_end(const Paths *paths, int first)
{
    int end = first + 1;
    while (end < paths->list.count && paths->list.at[end].commodity == paths->list.at[first].commodity)
        end++;
    return end;
}

void paths_mix(Paths *paths, const Paths *from, double weight)
{
    for (int i = 0; i < from->list.count; i++) {
        const Path *path = &from->list.at[i];
        paths_add(paths, path->commodity, weight * path->fraction, path_arcs(from, path), path->hops);
    }
}

void paths_load(const Paths *paths, const Graph *graph, const double *volumes, double *load)
{
    CLEAR(load, graph->lane_count);
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        const int *arcs = path_arcs(paths, path);
        double volume = path->fraction * volumes[path->commodity];
        for (int h = 0; h < path->hops; h++)
            load[graph->arcs[arcs[h]].lane] += volume;
    }
}

void paths_to_plan(const Paths *paths, const Graph *graph, int scope, Failure failure, Plan *plan)
{
    int *links = NEW(int, graph->node_count);
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        for (int h = 0; h < path->hops; h++)
            links[h] = graph->arcs[path_arcs(paths, path)[h]].link;
        plan_add_route(plan,
                       (Route){.scope = scope,
                               .failure = failure,
                               .pair = path->commodity,
                               .hops = path->hops,
                               .fraction = path->fraction},
                       links);
    }
    free(links);
}

void paths_clear(Paths *paths)
{
    paths->list.count = paths->arcs.count = 0;
}

void paths_free(Paths *paths)
{
    free(paths->list.at);
    free(paths->arcs.at);
    *paths = (Paths){0};
}
