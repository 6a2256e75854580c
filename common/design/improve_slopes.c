/*
 * Slope scaling (Kim and Pardalos): route on shortest paths, price each link at what its modules then cost
 * for each unit that it carries, and route again. Traffic gathers on the links that are worth having.
 */
#include "design/heuristics.h"

#include "base/vector.h"

enum { ROUNDS = 15 };

/* Leaves the loads in the carrier. */
static bool route_shortest(Search *search, const double *price, Paths *paths)
{
    const DesignProblem *problem = search->problem;
    Carrier *carrier = &search->carrier;
    Pricer *pricer = carrier->pricers[0];
    Paths own = {0};
    for (int lane = 0; lane < problem->graph.lane_count; lane++)
        carrier->trial[lane] = price[problem->graph.lane_link[lane]];
    pricer_set_lengths(pricer, carrier->trial);
    paths_clear(paths);
    for (int i = 0; i < problem->demands.count && (i % 256 || !deadline_passed(search->deadline)); i++)
        if (pricer_route(pricer, pricer_order(pricer)[i], &own) < INFINITY)
            paths_mix(paths, &own, 1);
    paths_free(&own);
    carrier_forget_answer(carrier);
    for (int i = 0; i < carrier->working.count; i++) {
        paths_load(paths, &problem->graph, series_row(problem->series, carrier->working.at[i]),
                   carrier->trial);
        vector_raise(carrier->load, carrier->trial, problem->graph.lane_count);
    }
    search->work += (8.0 * carrier->working.count + 100) * paths->arcs.count;
    return !deadline_passed(search->deadline);
}

static void set_first_prices(Search *search, double noise, double *price)
{
    const DesignProblem *problem = search->problem;
    for (int e = 0; e < problem->graph.link_count; e++) {
        double unit = offers_unit_cost(problem, e), guided = offers_capacity(problem, e, search->guide);
        if (noise > 0 && guided > problem->links[e].installed)
            unit *= 1 - noise;
        price[e] = (isinf(unit) ? 0 : unit) * (1 + noise * random_real(&search->random));
        if (offers_most_capacity(problem, e) <= 0)
            price[e] = INFINITY;
    }
}

/* Returns what the loads cost, where a link beyond its limit counts as bought several times. */
static double reprice(const Search *search, double *price)
{
    const DesignProblem *problem = search->problem;
    double total = 0;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        const double *loads = search->carrier.load + link->lane;
        double load = greater(loads[0], loads[link->model == LINKS_BIDIRECTED]),
               most = offers_most_capacity(problem, e);
        if (load <= 0)
            continue;
        double cost =
            offers_cover(problem, e, lesser(load, most), NULL) * (load > most ? 2 * load / most : 1);
        price[e] = (price[e] + cost / load) / 2;
        total += cost;
    }
    return total;
}

/* One LP gives real capacities exactly, and is a start where limits make shortest paths fail. */
static void relax(Search *search, const double *price, double until)
{
    const DesignProblem *problem = search->problem;
    for (int known = 0; known < search->carrier.working.count && !deadline_passed(search->deadline);) {
        known = search->carrier.working.count;
        if (!carrier_relax(&search->carrier, price,
                           problem->linear && problem->rules.routing == ROUTING_STATIC ? 0 : 0.01))
            return;
        search_take_metrics(search);
    }
    trim_loads(search, until);
}

void improve_by_slopes(Search *search, double *reach, double until)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count;
    double *price = NEW(double, links), *best_price = NEW(double, links), least = INFINITY;
    Paths paths = {0};
    search->sloped = true;
    set_first_prices(search, *reach, price);
    if (problem->linear && *reach == 0 && !problem->rules.unsplittable && !problem->rules.restoration.links)
        relax(search, price, until);
    for (int round = 0; round < (*reach > 0 ? ROUNDS : 3) && route_shortest(search, price, &paths); round++) {
        double *before = CLONE(price, links), cost = reprice(search, price);
        if (cost < least) {
            least = cost;
            COPY(best_price, before, links);
        }
        free(before);
    }
    if (least < INFINITY && route_shortest(search, best_price, &paths)) {
        carrier_suggest(&search->carrier, &paths);
        double *counts = NEW(double, problem->offers.count);
        if (offers_cover_loads(problem, search->carrier.load, counts))
            trim_loads(search, until);
        else if (!problem->rules.unsplittable)
            relax(search, best_price, until);
        free(counts);
    }
    *reach = 0.1 + 0.6 * random_real(&search->random);
    paths_free(&paths);
    free(price);
    free(best_price);
}
