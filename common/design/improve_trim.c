/* Heuristics that start with too much capacity and take some away. */
#include "design/heuristics.h"

#include <limits.h>

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* A round may run over its share of work by this much rather than stop halfway. */
#define OVERTIME (0.5 * WORK_A_SECOND)

/* Gives the link the largest cheaper purchase that it can find. False where it has nothing to give up. */
static bool step_down(const DesignProblem *problem, int e, double *counts)
{
    const LinkOffers *link = &problem->links[e];
    double cost = offers_cost(problem, e, counts), capacity = offers_capacity(problem, e, counts),
           low = link->installed;
    if (cost <= 0)
        return false;
    for (int halvings = 0; halvings < 40 && capacity - low > problem->offers.at[link->first].capacity / 64;
         halvings++) {
        double middle = (low + capacity) / 2;
        *(offers_cover(problem, e, middle, NULL) < cost * (1 - TOLERANCE_ROUNDING) ? &low : &capacity) =
            middle;
    }
    offers_cover(problem, e, low, counts);
    return true;
}

/* Links go in the order of what a step down saves for the load that it displaces. */
static void order_links(Search *search, const double *counts, const double *load, int spared, int *order)
{
    const DesignProblem *problem = search->problem;
    double *merit = NEW(double, problem->graph.link_count), *trial = CLONE(counts, problem->offers.count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        if (!step_down(problem, e, trial))
            continue;
        double used = greater(load[link->lane], load[link->lane + (link->model == LINKS_BIDIRECTED)]);
        double displaced = greater(0, used - offers_capacity(problem, e, trial)) +
                           0.1 * problem->offers.at[problem->links[e].first].capacity;
        merit[e] = (offers_cost(problem, e, counts) - offers_cost(problem, e, trial)) / displaced *
                   (0.5 + random_real(&search->random));
    }
    if (spared >= 0)
        merit[spared] = 0;
    sort_descending(merit, problem->graph.link_count, order);
    search->work += 3000 * problem->offers.count;
    free(merit);
    free(trial);
}

/* Takes capacity, dearest first, off all links but `spared`, while the working matrices are carried. */
static void trim_sparing(Search *search, double *counts, int spared, double until)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count, offers = problem->offers.count, *order = NEW(int, links);
    bool *stuck = NEW(bool, links), moved = !problem->linear;
    double *trial = NEW(double, offers), *load = CLONE(search->carrier.load, problem->graph.lane_count);
    while (moved) {
        moved = false;
        order_links(search, counts, load, spared, order);
        for (int i = 0;
             i < links && search_work(search) < until + OVERTIME && !deadline_passed(search->deadline); i++) {
            int e = order[i];
            COPY(trial, counts, offers);
            stuck[e] = stuck[e] || !step_down(problem, e, trial) || !search_carries(search, trial);
            if (stuck[e])
                continue;
            COPY(counts, trial, offers);
            COPY(load, search->carrier.load, problem->graph.lane_count);
            moved = true;
        }
    }
    if (problem_cost(problem, counts) < search->best.cost)
        search_try(search, counts);
    free(order);
    free(stuck);
    free(trial);
    free(load);
}

void trim_loads(Search *search, double until)
{
    const DesignProblem *problem = search->problem;
    double *counts = NEW(double, problem->offers.count);
    /* Each refusal leaves routings that overload: buy what they need, and ask again. */
    for (int tries = 0;
         tries < 5 && search->carrier.load_known && offers_cover_loads(problem, search->carrier.load, counts);
         tries++) {
        bool cheaper = problem_cost(problem, counts) < search->best.cost;
        if (cheaper ? search_try(search, counts) == VERDICT_CARRIED
                    : !problem->linear && search_carries(search, counts)) {
            trim_sparing(search, counts, -1, until);
            break;
        }
        if (!cheaper)
            break;
    }
    free(counts);
}

/* Rounds the root's capacities up, after stretching or shrinking each a little. */
void improve_by_rounding(Search *search, double *reach, double until)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count;
    double *capacity = NEW(double, links), *counts = NEW(double, problem->offers.count);
    search_capacities(search, search->guide, capacity);
    for (int e = 0; e < links; e++) {
        const LinkOffers *link = &problem->links[e];
        double wanted = capacity[e] * (1 + *reach * (random_real(&search->random) - 0.3));
        if (link->first < link->end && random_real(&search->random) < *reach / 2)
            wanted = greater(wanted, link->installed + problem->offers.at[link->first].capacity);
        offers_cover(problem, e, lesser(wanted, offers_most_capacity(problem, e)), counts);
    }
    search_capacities(search, counts, capacity);
    carrier_check(&search->carrier, capacity,
                  (Question){.single = true, .open_first = true, .metrics = INT_MAX});
    trim_loads(search, until);
    *reach = 0.5 * random_real(&search->random);
    free(capacity);
    free(counts);
}

/* Adds a module or two to the best design, and sees what else can then go. */
void improve_by_dropping(Search *search, double *reach, double until)
{
    const DesignProblem *problem = search->problem;
    double *counts = CLONE(search->best.counts, problem->offers.count);
    int spared = -1;
    for (int added = 0; added < 1 + (int)*reach && problem->offers.count; added++) {
        const Offer *offer = &problem->offers.at[random_below(&search->random, problem->offers.count)];
        double capacity = offers_capacity(problem, offer->link, counts) +
                          (problem->single_module ? 1e-3 : 1) * offer->capacity;
        spared = offer->link;
        offers_cover(problem, spared, lesser(capacity, offers_most_capacity(problem, spared)), counts);
    }
    *reach = 5 * random_real(&search->random);
    trim_sparing(search, counts, spared, until);
    free(counts);
}
