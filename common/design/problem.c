#include "design/problem.h"

#include "base/tolerance.h"
#include "base/vector.h"

static double stricter(double a, double b)
{
    return a > 0 && b > 0 ? lesser(a, b) : greater(a, b);
}

static bool make_demands(DesignProblem *problem, Error *error)
{
    const Network *network = problem->network;
    const DesignRules *rules = &problem->rules;
    problem->demands = demands_of_pairs(&problem->graph, network);
    problem->survivors = demands_of_pairs(&problem->graph, network);
    problem->demands.groups = rules->restoration.groups;
    for (int k = 0; k < network->pairs.count; k++) {
        Commodity *commodity = &problem->demands.commodities[k];
        commodity->hops = problem->survivors.commodities[k].hops =
            (int)stricter(network->pairs.at[k].hops, rules->hops);
        commodity->diversification = stricter(network->pairs.at[k].diversification, rules->diversification);
        if (rules->unsplittable && commodity_is_diversified(commodity))
            return fail(error, "pair %s cannot be both diversified and unsplittable",
                        pair_text(network, k).text);
    }
    return true;
}

/* Takes the cost into the greatest common divisor, which counts in millionths. False where it has none. */
static bool take_into_divisor(double cost, double *divisor)
{
    double whole = round(cost * 1e6);
    if (whole > 0x1p52 || fabs(cost * 1e6 - whole) > TOLERANCE_ROUNDING * 1e-3 * whole)
        return false;
    while (whole > 0) {
        double rest = fmod(*divisor, whole);
        *divisor = whole;
        whole = rest;
    }
    return true;
}

static double find_granularity(const DesignProblem *problem)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    double divisor = 0;
    bool exact = !problem->linear;
    for (int e = 0; e < problem->graph.link_count; e++)
        exact &= problem->links[e].routing_cost == 0;
    for (int j = 0; exact && j < problem->offers.count; j++)
        exact = take_into_divisor(problem->offers.at[j].cost, &divisor) &&
                take_into_divisor(problem->links[problem->offers.at[j].link].setup, &divisor);
    for (int kind = ITEM_NODE; catalogue && kind <= ITEM_CARD; kind++)
        for (int i = 0; exact && i < catalogue->items[kind].count; i++)
            exact = take_into_divisor(catalogue->items[kind].at[i].cost, &divisor);
    return exact ? divisor / 1e6 : 0;
}

static bool check_rules(const Network *network, const DesignRules *rules, Error *error)
{
    if (network->undirected_demands && network->links.count && network->link_model != LINKS_UNDIRECTED)
        return fail(error,
                    "undirected demands need undirected links (import the network with --links undirected)");
    if (rules->catalogue && rules->capacities == CAPACITIES_LINEAR)
        return fail(error, "--hardware counts ports, so it needs modular or explicit capacities");
    for (int e = 0; e < network->links.count && rules->capacities == CAPACITIES_LINEAR; e++)
        for (int m = 0; m < network->links.at[e].modules.count; m++)
            if (isinf(network->links.at[e].modules.at[m].capacity))
                return fail(error,
                            "link %s offers an unlimited module, which has no price a unit, so --capacities "
                            "linear cannot use it (--capacities modular can)",
                            network->links.at[e].id);
    return true;
}

int design_most_uncovered(const DesignRules *rules, int matrices)
{
    if (rules->coverage <= 0)
        return 0;
    return matrices - (int)ceil(rules->coverage * matrices * (1 - TOLERANCE_ROUNDING));
}

FailureStates design_failure_states(const Network *network, const Restoration *restoration)
{
    Graph graph = graph_of_links(network);
    Demands demands = demands_of_pairs(&graph, network);
    bool *usable = NEW(bool, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        usable[e] = network->links.at[e].capacity > 0 || network->links.at[e].modules.count > 0;
    FailureStates states = failure_states_new(restoration, network, &demands, usable);
    free(usable);
    demands_free(&demands);
    graph_free(&graph);
    return states;
}

bool problem_make(DesignProblem *problem, const Network *network, const Series *series,
                  const DesignRules *rules, Error *error)
{
    *problem = (DesignProblem){.network = network,
                               .series = series,
                               .rules = *rules,
                               .graph = graph_of_links(network),
                               .linear = rules->capacities == CAPACITIES_LINEAR,
                               .single_module = rules->capacities == CAPACITIES_EXPLICIT,
                               .one_routing = rules->routing == ROUTING_STATIC &&
                                              (series->count > 1 || rules->unsplittable),
                               .peak = series_envelope(series),
                               .totals = NEW(double, series->count),
                               .states = design_failure_states(network, &rules->restoration)};
    for (int t = 0; t < series->count; t++)
        problem->totals[t] = vector_sum(series_row(series, t), series->width);
    problem->total = vector_max(problem->totals, series->count);
    for (int s = 0; s < problem->states.count; s++)
        problem->ample = greater(problem->ample, problem->total / problem->states.at[s].utilization);
    if (!check_rules(network, rules, error) || !make_demands(problem, error) || !offers_make(problem, error))
        return false;
    problem->granularity = find_granularity(problem);
    return true;
}

void problem_free(DesignProblem *problem)
{
    demands_free(&problem->demands);
    demands_free(&problem->survivors);
    failure_states_free(&problem->states);
    graph_free(&problem->graph);
    free(problem->peak);
    free(problem->totals);
    free(problem->links);
    free(problem->offers.at);
}

bool problem_is_plain(const DesignProblem *problem, int state)
{
    const Demands *demands = state ? &problem->survivors : &problem->demands;
    for (int k = 0; k < demands->count; k++)
        if (demands->commodities[k].hops || commodity_is_diversified(&demands->commodities[k]))
            return false;
    return !problem->one_routing;
}

double problem_routing_cost(const DesignProblem *problem, const RoutingTable *routings, const Paths *fixed)
{
    const Graph *graph = &problem->graph;
    double *load = NEW(double, graph->lane_count), *greatest = NEW(double, graph->link_count), cost = 0;
    for (int t = 0; t < problem->series->count; t++) {
        paths_load(fixed ? fixed : &routing_table_row(routings, t)[0]->paths, graph,
                   series_row(problem->series, t), load);
        for (int lane = 0; lane < graph->lane_count; lane++)
            greatest[graph->lane_link[lane]] = greater(greatest[graph->lane_link[lane]], load[lane]);
    }
    for (int e = 0; e < graph->link_count; e++)
        cost += problem->links[e].routing_cost * greatest[e];
    free(load);
    free(greatest);
    return cost;
}
