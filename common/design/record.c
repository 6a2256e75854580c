#include "design/record.h"

#include "base/number.h"

static void add_install(const Problem *problem, const Offer *offer, double count, Plan *plan)
{
    Install install = {.link = offer->link,
                       .capacity = count * offer->capacity / problem->rules.max_utilization,
                       .count = 1};
    if (!problem->linear) {
        const Module *module = &problem->network->links.at[offer->link].modules.at[offer->module];
        install = (Install){.link = offer->link, .capacity = module->capacity, .count = count};
        property_set(&install.extra, "name", module->name);
    }
    PUSH(plan->installs, install);
}

static void add_equipment(const Problem *problem, int v, const double *counts, Plan *plan)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    const char *node = problem->network->nodes.at[v].name;
    double *cards = NEW(double, catalogue->items[ITEM_CARD].count);
    int design;
    equip_node(problem, v, counts, &design, cards);
    if (design >= 0)
        plan_add_record(
            plan, "equipment",
            (const char *[]){node, "node", catalogue->items[ITEM_NODE].at[design].name, "1", NULL});
    for (int m = 0; m < catalogue->items[ITEM_CARD].count; m++)
        if (cards[m] > 0)
            plan_add_record(plan, "equipment",
                            (const char *[]){node, "card", catalogue->items[ITEM_CARD].at[m].name,
                                             number_exact(cards[m]).text, NULL});
    free(cards);
}

static double add_purchases(const Problem *problem, const double *counts, Plan *plan)
{
    for (int j = 0; j < problem->offers.count; j++)
        if (counts[j] > 0)
            add_install(problem, &problem->offers.at[j], counts[j], plan);
    if (problem->rules.catalogue)
        catalogue_to_plan(problem->rules.catalogue, problem->network, plan);
    for (int v = 0; problem->rules.catalogue && v < problem->graph.node_count; v++)
        add_equipment(problem, v, counts, plan);
    return problem_cost(problem, counts);
}

/* Each pair's paths stand together: this finds where. */
static void locate_pairs(const Paths *paths, int pairs, int *first, int *count)
{
    CLEAR(count, pairs);
    for (int p = paths->list.count - 1; p >= 0; p--) {
        first[paths->list.at[p].commodity] = p;
        count[paths->list.at[p].commodity]++;
    }
}

static bool same_paths(const Paths *a, const Path *in_a, const Paths *b, const Path *in_b, int count)
{
    for (int i = 0; i < count; i++)
        if (in_a[i].fraction != in_b[i].fraction || in_a[i].hops != in_b[i].hops ||
            memcmp(path_arcs(a, &in_a[i]), path_arcs(b, &in_b[i]), (size_t)in_a[i].hops * sizeof(int)) != 0)
            return false;
    return true;
}

static Failure state_failure(const Problem *problem, int state)
{
    int links = problem->graph.link_count;
    return state == 0       ? (Failure){0}
           : state <= links ? (Failure){FAILURE_LINK, state - 1}
                            : (Failure){FAILURE_GROUP, state - 1 - links};
}

/* The pairs with traffic; after a failure, only those that leave their normal routes. */
static void add_routes(const Problem *problem, Routes *const *by_state, const double *volumes, int scope,
                       Plan *plan)
{
    int pairs = problem->demands.count, *first = NEW(int, 4 * pairs), *count = first + pairs;
    int *normal_first = count + pairs, *normal_count = normal_first + pairs;
    const Paths *normal = &by_state[0]->paths;
    locate_pairs(normal, pairs, normal_first, normal_count);
    for (int state = 0; state < problem->state_count; state++) {
        const Paths *paths = &by_state[state]->paths;
        locate_pairs(paths, pairs, first, count);
        for (int k = 0; k < pairs; k++) {
            Paths own = {{paths->list.at + first[k], count[k], 0}, paths->arcs};
            bool unchanged =
                state > 0 && count[k] == normal_count[k] &&
                same_paths(paths, own.list.at, normal, normal->list.at + normal_first[k], count[k]);
            if (volumes[k] > 0 && !unchanged)
                paths_to_plan(&own, &problem->graph, scope, state_failure(problem, state), plan);
        }
    }
    free(first);
}

double design_to_plan(const Problem *problem, const Design *design, Plan *plan)
{
    const Series *series = problem->series;
    if (problem->rules.routing == ROUTING_STATIC && !problem->rules.no_routes)
        add_routes(problem, design->proof.routes, problem->peak, SCOPE_EVERY, plan);
    for (int t = 0;
         problem->rules.routing == ROUTING_DYNAMIC && !problem->rules.no_routes && t < series->count; t++)
        add_routes(problem, design->proof.routes + (size_t)t * (size_t)problem->state_count,
                   series_row(series, t), t, plan);
    return add_purchases(problem, design->counts, plan);
}

static void read_counts(const Problem *problem, const Plan *plan, double *counts)
{
    double *bought = NEW(double, problem->graph.link_count);
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        const LinkOffers *link = &problem->links[install->link];
        bought[install->link] += install->count > 0 ? install->count * install->capacity : 0;
        for (int j = link->first; j < link->end && problem->rules.catalogue; j++) {
            const Module *module =
                &problem->network->links.at[install->link].modules.at[problem->offers.at[j].module];
            if (module->capacity == install->capacity &&
                text_equal(module->name, property_get(&install->extra, "name")))
                counts[j] += install->count;
        }
    }
    for (int e = 0; e < problem->graph.link_count && !problem->rules.catalogue; e++)
        offers_cover(
            problem, e,
            fmin(problem->total, problem->links[e].installed + bought[e] * problem->rules.max_utilization),
            counts);
    free(bought);
}

double design_from_plan(const Problem *problem, const Plan *plan, double *counts, Paths *paths)
{
    const Graph *graph = &problem->graph;
    int *arcs = NEW(int, graph->node_count);
    for (int r = 0; r < plan->routes.count; r++) {
        const Route *route = &plan->routes.at[r];
        if (route->scope != SCOPE_EVERY || route->failure.kind != FAILURE_NONE)
            continue;
        for (int h = 0, v = problem->demands.commodities[route->pair].source; h < route->hops;
             v = graph->arcs[arcs[h++]].head)
            arcs[h] = graph_arc_from(graph, route_links(plan, route)[h], v);
        paths_add(paths, route->pair, route->fraction, arcs, route->hops);
    }
    free(arcs);
    read_counts(problem, plan, counts);
    return problem_cost(problem, counts);
}

double design_copy_plan(const Problem *problem, const Plan *from, Plan *plan)
{
    for (int r = 0; r < from->routes.count && !problem->rules.no_routes; r++)
        plan_add_route(plan, from->routes.at[r], route_links(from, &from->routes.at[r]));
    double *counts = NEW(double, problem->offers.count);
    read_counts(problem, from, counts);
    double cost = add_purchases(problem, counts, plan);
    free(counts);
    return cost;
}
