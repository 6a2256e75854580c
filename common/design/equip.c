/* The cheapest node design and cards for the modules that end at a node. */
#include "design/problem.h"

#include "base/tolerance.h"
#include "base/vector.h"

typedef struct {
    const Catalogue *catalogue;
    const Item *design;
    double *lacking;      /* ports, by interface */
    double *trial, *best; /* by card */
    double best_cost;
} Fitting;

double offer_switching(const DesignProblem *problem, const Offer *offer)
{
    return problem->network->links.at[offer->link].modules.at[offer->module].capacity;
}

const Item *offer_design(const DesignProblem *problem, const Offer *offer)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    int design = catalogue_find(catalogue, ITEM_LINK,
                                problem->network->links.at[offer->link].modules.at[offer->module].name);
    return design < 0 ? NULL : &catalogue->items[ITEM_LINK].at[design];
}

/* A lower bound on what the ports still lacking cost with the design's cards from `first` on. */
static double least_to_come(const Fitting *fitting, int first)
{
    double most = 0;
    for (int i = 0; i < fitting->catalogue->interfaces.count; i++) {
        double least = fitting->lacking[i] > 0 ? INFINITY : 0;
        for (int c = first; c < fitting->design->cards.count && least > 0; c++) {
            const Item *card = &fitting->catalogue->items[ITEM_CARD].at[fitting->design->cards.at[c].index];
            double ports = item_quantity(&card->ports, i);
            if (ports > 0)
                least = lesser(least, fitting->lacking[i] * card->cost / ports);
        }
        most = greater(most, least);
    }
    return most;
}

static void add_ports(Fitting *fitting, const Item *card, double count)
{
    for (int i = 0; i < card->ports.count; i++)
        fitting->lacking[card->ports.at[i].index] -= count * card->ports.at[i].value;
}

static void fit_cards(Fitting *fitting, int next, double slots, double cost)
{
    if (cost + least_to_come(fitting, next) >= fitting->best_cost)
        return;
    if (next == fitting->design->cards.count) {
        fitting->best_cost = cost;
        COPY(fitting->best, fitting->trial, fitting->catalogue->items[ITEM_CARD].count);
        return;
    }
    Term fits = fitting->design->cards.at[next];
    const Item *card = &fitting->catalogue->items[ITEM_CARD].at[fits.index];
    double useful = 0;
    for (int i = 0; i < card->ports.count; i++)
        useful = greater(useful, ceil(fitting->lacking[card->ports.at[i].index] / card->ports.at[i].value));
    for (int count = (int)lesser(useful, fits.value); count >= 0; count--) {
        if (count * card->slots > slots + TOLERANCE_LOAD)
            continue;
        fitting->trial[fits.index] = count;
        add_ports(fitting, card, count);
        fit_cards(fitting, next + 1, slots - count * card->slots, cost + count * card->cost);
        add_ports(fitting, card, -count);
    }
}

/* Adds up the ports, and returns the capacity to switch. */
static double gather_needs(const DesignProblem *problem, int node, const double *counts, double *ports)
{
    double switching = 0;
    for (int j = 0; j < problem->offers.count; j++) {
        const Offer *offer = &problem->offers.at[j];
        const GraphLink *link = &problem->graph.links[offer->link];
        if (counts[j] <= 0 || (link->a != node && link->b != node))
            continue;
        switching += counts[j] * offer_switching(problem, offer);
        const Item *design = offer_design(problem, offer);
        for (int i = 0; design && i < design->ports.count; i++)
            ports[design->ports.at[i].index] += counts[j] * design->ports.at[i].value;
    }
    return switching;
}

double equip_node(const DesignProblem *problem, int node, const double *counts, int *design, double *cards)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    int kinds = catalogue->items[ITEM_CARD].count, chosen = -1;
    Fitting fitting = {catalogue,          NULL, NEW(double, catalogue->interfaces.count), NEW(double, kinds),
                       NEW(double, kinds), 0};
    double switching = gather_needs(problem, node, counts, fitting.lacking);
    fitting.best_cost = switching > 0 ? INFINITY : 0;
    for (int n = 0; n < catalogue->items[ITEM_NODE].count; n++) {
        fitting.design = &catalogue->items[ITEM_NODE].at[n];
        double before = fitting.best_cost;
        CLEAR(fitting.trial, kinds);
        if (item_allowed_at(fitting.design, node) &&
            switching <= fitting.design->capacity * (1 + TOLERANCE_ROUNDING))
            fit_cards(&fitting, 0, fitting.design->slots, fitting.design->cost);
        if (fitting.best_cost < before)
            chosen = n;
    }
    if (design) {
        *design = chosen;
        COPY(cards, fitting.best, kinds);
    }
    free(fitting.lacking);
    free(fitting.trial);
    free(fitting.best);
    return fitting.best_cost;
}

double problem_cost(const DesignProblem *problem, const double *counts)
{
    double cost = 0;
    for (int e = 0; e < problem->graph.link_count; e++)
        cost += offers_cost(problem, e, counts);
    for (int v = 0; problem->rules.catalogue && v < problem->graph.node_count && cost < INFINITY; v++)
        cost += equip_node(problem, v, counts, NULL, NULL);
    return cost;
}
