#include "design/fold.h"

/* The pair that runs the other way under the same rules, or -1. */
static int twin_of(const Network *network, int k)
{
    const Pair *pair = &network->pairs.at[k];
    int twin = network_find_pair(network, pair->target, pair->source);
    bool alike = twin >= 0 && network->pairs.at[twin].hops == pair->hops &&
                 network->pairs.at[twin].diversification == pair->diversification;
    return alike ? twin : -1;
}

bool fold_make(Fold *fold, const Network *network, const Series *series, const DesignRules *rules)
{
    if (network->link_model != LINKS_UNDIRECTED || network->undirected_demands || rules->unsplittable ||
        (rules->routing == ROUTING_STATIC && series->count > 1))
        return false;
    *fold = (Fold){.network = *network, .series = *series, .original = series};
    Network *folded = &fold->network;
    memset(&folded->pairs, 0, sizeof folded->pairs);
    folded->pair_index = (Index){0};
    for (int k = 0; k < network->pairs.count; k++) {
        int twin = twin_of(network, k);
        if (twin >= 0 && twin < k)
            continue;
        PUSH(folded->pairs, network->pairs.at[k]);
        PUSH(fold->forward, k);
        PUSH(fold->backward, twin);
    }
    fold->series.width = folded->pairs.count;
    fold->series.values = NEW(double, (size_t)series->count *(size_t)folded->pairs.count);
    for (int t = 0; t < series->count; t++) {
        const double *volumes = series_row(series, t);
        for (int k = 0; k < folded->pairs.count; k++)
            series_row(&fold->series, t)[k] =
                volumes[fold->forward.at[k]] + (fold->backward.at[k] < 0 ? 0 : volumes[fold->backward.at[k]]);
    }
    return true;
}

void fold_free(Fold *fold)
{
    free(fold->network.pairs.at);
    free(fold->series.values);
    free(fold->forward.at);
    free(fold->backward.at);
}

static void add_route(const Fold *fold, Route route, const int *links, bool backward, Plan *plan)
{
    route.pair = (backward ? &fold->backward : &fold->forward)->at[route.pair];
    if (route.pair < 0 || (route.scope >= 0 && series_row(fold->original, route.scope)[route.pair] <= 0))
        return;
    plan_add_route(plan, route, links);
    int *added = plan->route_links.at + plan->route_links.count - route.hops;
    for (int h = 0; h < route.hops && backward; h++)
        added[h] = links[route.hops - 1 - h];
}

void fold_restore_routes(const Fold *fold, Plan *plan)
{
    Plan folded = {.routes = plan->routes, .route_links = plan->route_links};
    const Route *routes = folded.routes.at;
    memset(&plan->routes, 0, sizeof plan->routes);
    plan->route_links = (Ints){0};
    for (int first = 0, end = 0; first < folded.routes.count; first = end) {
        while (end < folded.routes.count && routes[end].pair == routes[first].pair &&
               routes[end].scope == routes[first].scope &&
               failure_compare(routes[end].failure, routes[first].failure) == 0)
            end++;
        for (int backward = 0; backward < 2; backward++)
            for (int r = first; r < end; r++)
                add_route(fold, routes[r], route_links(&folded, &routes[r]), backward, plan);
    }
    plan_free(&folded);
}
