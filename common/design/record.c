#include "design/record.h"

#include "base/number.h"

static void add_install(const DesignProblem *problem, const Offer *offer, double count, Plan *plan)
{
    Install install = {.link = offer->link, .capacity = count * offer->capacity, .count = 1};
    if (!problem->linear) {
        const Module *module = &problem->network->links.at[offer->link].modules.at[offer->module];
        install = (Install){.link = offer->link, .capacity = module->capacity, .count = count};
        property_set(&install.extra, "name", module->name);
    }
    PUSH(plan->installs, install);
}

static void add_equipment(const DesignProblem *problem, int v, const double *counts, Plan *plan)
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

double design_purchases_to_plan(const DesignProblem *problem, const double *counts, Plan *plan)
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

static void read_counts(const DesignProblem *problem, const Plan *plan, double *counts)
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
        offers_cover(problem, e, fmin(problem->ample, problem->links[e].installed + bought[e]), counts);
    free(bought);
}

double design_from_plan(const DesignProblem *problem, const Plan *plan, double *counts, Paths *paths)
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

double design_copy_plan(const DesignProblem *problem, const Plan *from, Plan *plan)
{
    for (int r = 0; r < from->routes.count && !problem->rules.no_routes; r++)
        plan_add_route(plan, from->routes.at[r], route_links(from, &from->routes.at[r]));
    double *counts = NEW(double, problem->offers.count);
    read_counts(problem, from, counts);
    double cost = design_purchases_to_plan(problem, counts, plan);
    free(counts);
    return cost;
}
