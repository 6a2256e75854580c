#include "design/routes.h"

static void index_lanes(Routes *routes, const Graph *graph)
{
    const Paths *paths = &routes->paths;
    int *start = routes->start = NEW(int, graph->lane_count + 2);
    routes->shares = NEW(Term, paths->arcs.count);
    for (int i = 0; i < paths->arcs.count; i++)
        start[graph->arcs[paths->arcs.at[i]].lane + 2]++;
    for (int lane = 0; lane < graph->lane_count; lane++)
        start[lane + 2] += start[lane + 1];
    for (int p = 0; p < paths->list.count; p++) {
        const Path *path = &paths->list.at[p];
        for (int h = 0; h < path->hops; h++)
            routes->shares[start[graph->arcs[path_arcs(paths, path)[h]].lane + 1]++] =
                (Term){path->commodity, path->fraction};
    }
}

Routes *routes_new(const Demands *demands, Paths *paths)
{
    Routes *routes = NEW(Routes, 1);
    atomic_init(&routes->users, 1);
    routes->paths = *paths;
    *paths = (Paths){0};
    routes->lane_count = demands->graph->lane_count;
    index_lanes(routes, demands->graph);
    bool *routed = NEW(bool, demands->count);
    for (int p = 0; p < routes->paths.list.count; p++)
        routed[routes->paths.list.at[p].commodity] = true;
    for (int k = 0; k < demands->count; k++)
        if (!routed[k])
            PUSH(routes->unrouted, k);
    routes->single = routes->paths.list.count + routes->unrouted.count == demands->count;
    free(routed);
    return routes;
}

void routes_keep(Routes **slot, Routes *routes)
{
    Routes *old = *slot;
    if (routes)
        atomic_fetch_add(&routes->users, 1);
    *slot = routes;
    if (!old || atomic_fetch_sub(&old->users, 1) > 1)
        return;
    paths_free(&old->paths);
    free(old->unrouted.at);
    free(old->start);
    free(old->shares);
    free(old);
}

bool routes_fit(const Routes *routes, const double *volumes, const double *limit, double *load)
{
    for (int i = 0; i < routes->unrouted.count; i++)
        if (volumes[routes->unrouted.at[i]] > 0)
            return false;
    for (int lane = 0; lane < routes->lane_count; lane++) {
        double sum = 0;
        for (int i = routes->start[lane]; i < routes->start[lane + 1]; i++)
            sum += routes->shares[i].value * volumes[routes->shares[i].index];
        if (limit && sum > limit[lane])
            return false;
        load[lane] = sum;
    }
    return true;
}

Proof proof_copy(const Proof *proof)
{
    Proof copy = {proof->count, NEW(Routes *, proof->count)};
    for (size_t i = 0; i < proof->count; i++)
        routes_keep(&copy.routes[i], proof->routes[i]);
    return copy;
}

void proof_free(Proof *proof)
{
    for (size_t i = 0; i < proof->count; i++)
        routes_keep(&proof->routes[i], NULL);
    free(proof->routes);
    *proof = (Proof){0};
}
