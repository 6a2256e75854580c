/* The routes of an earlier plan, as a start. */
#include "volume/records.h"

/* Writes the route's arcs. False where it is no simple path of its pair on open lanes. */
static bool trace_route(const Plan *plan, const Route *route, const Lanes *lanes, int *arcs)
{
    const Graph *graph = &lanes->graph;
    const Pair *pair = &lanes->network->pairs.at[route->pair];
    int node = pair->source;
    for (int h = 0; h < route->hops; h++) {
        int link = route_links(plan, route)[h];
        int arc = link < lanes->network->links.count ? graph_arc_from(graph, link, node) : -1;
        if (arc < 0 || h + 1 >= graph->node_count || lanes->capacity[graph->arcs[arc].lane] <= 0)
            return false;
        arcs[h] = arc;
        node = graph->arcs[arc].head;
        for (int earlier = 0; earlier <= h; earlier++)
            if (graph->arcs[arcs[earlier]].tail == node)
                return false;
    }
    return node == pair->target;
}

Paths paths_of_plan(const Plan *plan, const Lanes *lanes, int sets)
{
    int *arcs = NEW(int, lanes->graph.node_count), width = lanes->network->pairs.count;
    Paths *own = NEW(Paths, width), all = {0};
    double *total = NEW(double, width);
    for (int i = 0; i < plan->routes.count; i++) {
        const Route *route = &plan->routes.at[i];
        if (route->scope == SCOPE_EVERY && route->failure.kind == FAILURE_NONE && route->fraction > 0 &&
            trace_route(plan, route, lanes, arcs)) {
            paths_add(&own[route->pair], 0, route->fraction, arcs, route->hops);
            total[route->pair] += route->fraction;
        }
    }
    for (int d = 0; d < width; d++) {
        for (int s = 0; s < sets; s++)
            for (int i = 0; i < own[d].list.count; i++) {
                const Path *path = &own[d].list.at[i];
                paths_add(&all, d * sets + s, path->fraction / total[d], path_arcs(&own[d], path),
                          path->hops);
            }
        paths_free(&own[d]);
    }
    free(own);
    free(total);
    free(arcs);
    return all;
}
