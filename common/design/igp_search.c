#include "design/igp_search.h"

#include "base/sort.h"
#include "base/vector.h"

enum { SCENARIOS_A_REPLAY = 8 };

bool igp_search_make(IgpSearch *search, const DesignProblem *problem, MetricSource source, Error *error)
{
    const Graph *graph = &problem->graph;
    *search =
        (IgpSearch){problem,
                    *problem,
                    adjacency_new(graph),
                    {problem->network, graph, &search->adjacency, problem->series, &problem->states, NULL},
                    NEW(double, graph->arc_count),
                    NEW(bool, graph->link_count),
                    .metric = NEW(double, graph->arc_count),
                    .counts = NEW(double, problem->offers.count),
                    .cost = INFINITY};
    search->with_ports.offers.at = CLONE(problem->offers.at, problem->offers.count);
    if (problem->rules.catalogue)
        igp_price_ports(problem, search->with_ports.offers.at);
    double *most = NEW(double, graph->link_count);
    for (int e = 0; e < graph->link_count; e++) {
        const Link *link = &problem->network->links.at[e];
        search->optional[e] = link->capacity <= 0 && link->modules.count > 0;
        most[e] = link->capacity > 0 || search->optional[e];
    }
    bool ok = igp_metrics_from(source, problem->network, graph, most, search->candidate, error);
    free(most);
    return ok;
}

void igp_search_free(IgpSearch *search)
{
    adjacency_free(&search->adjacency);
    working_set_free(&search->working);
    free(search->with_ports.offers.at);
    free(search->candidate);
    free(search->optional);
    free(search->metric);
    free(search->counts);
}

void igp_set_link(const Graph *graph, int link, const double *from, double *metric)
{
    const GraphLink *ends = &graph->links[link];
    for (int a = ends->arc; a <= ends->arc + (ends->model != LINKS_DIRECTED); a++)
        metric[a] = from ? from[a] : (double)INFINITY;
}

/* First those of the links whose cost the working set underrates most. */
static int add_scenarios(IgpSearch *search, const Simulation *simulation, const double *known)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count, *order = NEW(int, links), added = 0;
    double *missed = NEW(double, links);
    for (int e = 0; e < links; e++) {
        double need = simulation->links[e].need, before = known ? known[e] : 0;
        double cost = offers_cover(problem, e, need, NULL),
               known_cost = offers_cover(problem, e, before, NULL);
        bool counts = cost > known_cost || (before == 0 && search->optional[e]) || problem->rules.catalogue ||
                      problem->links[e].routing_cost > 0 || !known;
        if (counts && need > before * (1 + TOLERANCE_LOAD))
            missed[e] = need - before;
    }
    sort_descending(missed, links, order);
    for (int i = 0; i < links && missed[order[i]] > 0 && added < SCENARIOS_A_REPLAY; i++) {
        added += working_set_add(&search->working, simulation->links[order[i]].cause);
        if (problem->links[order[i]].routing_cost > 0)
            added +=
                working_set_add(&search->working, (Scenario){0, simulation->links[order[i]].normal_matrix});
    }
    free(order);
    free(missed);
    return added;
}

static void buy(IgpSearch *search, const double *metric, const Simulation *simulation)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count;
    double *need = NEW(double, links), *counts = NEW(double, problem->offers.count), routing = 0, modules = 0;
    for (int e = 0; e < links; e++) {
        need[e] = simulation->links[e].need;
        routing += problem->links[e].routing_cost * simulation->links[e].normal_load;
        modules += offers_cover(problem, e, need[e], counts);
    }
    double limit = search->cost * (1 - TOLERANCE_ROUNDING) - routing;
    if (problem->rules.catalogue && modules < limit)
        modules = igp_equip(search, need, limit, counts);
    if (modules < limit) {
        search->cost = modules + routing;
        COPY(search->counts, counts, problem->offers.count);
        for (int e = 0; e < links; e++)
            igp_set_link(&problem->graph, e, search->optional[e] && need[e] == 0 ? NULL : metric,
                         search->metric);
    }
    free(need);
    free(counts);
}

int igp_search_try(IgpSearch *search, const double *metric, const double *known, Deadline deadline)
{
    IgpRouting routing = {.metric = CLONE(metric, search->problem->graph.arc_count)};
    Simulation simulation;
    int added = -1;
    if (igp_simulate(&search->igp, &routing, (SimulationRequest){0}, deadline, &simulation)) {
        added = add_scenarios(search, &simulation, known);
        if (simulation.stranded_pair >= 0)
            added += working_set_add(&search->working, simulation.stranded_in);
        else
            buy(search, routing.metric, &simulation);
    }
    search->work += simulation.work;
    simulation_free(&simulation);
    igp_routing_free(&routing);
    return added;
}
