/*
 * Modules for given needs where nodes must be equipped. The cheapest modules for a link may need dear ports,
 * so the choices of all links are searched together, depth first. More modules never make a node cheaper, so
 * the hardware for the links chosen so far is a bound.
 */
#include "design/igp_search.h"

#include "base/sort.h"
#include "base/vector.h"

enum { MOST_CHOICES = 64, MOST_STEPS = 20000 };

void igp_price_ports(const DesignProblem *problem, Offer *offers)
{
    const Catalogue *catalogue = problem->rules.catalogue;
    for (int j = 0; j < problem->offers.count; j++) {
        const Item *design = offer_design(problem, &offers[j]);
        for (int i = 0; design && i < design->ports.count; i++) {
            double least = INFINITY;
            for (int c = 0; c < catalogue->items[ITEM_CARD].count; c++) {
                const Item *card = &catalogue->items[ITEM_CARD].at[c];
                double ports = item_quantity(&card->ports, design->ports.at[i].index);
                least = ports > 0 ? lesser(least, card->cost / ports) : least;
            }
            offers[j].cost +=
                design->ports.at[i].value > 0 ? 2 * design->ports.at[i].value * lesser(least, 1e50) : 0;
        }
    }
}

/* The purchases for one link from which no module can be taken. */
typedef struct {
    int first, width; /* the link's offers */
    Reals counts;     /* `width` for each choice */
    Reals costs;      /* with the estimate for the ports */
    int *order;       /* by that cost */
    double least;     /* of the modules alone */
} LinkChoices;

typedef struct {
    IgpSearch *search;
    const DesignProblem *problem;
    LinkChoices *links;
    double *trial, *best, *node_cost;
    double best_cost;
    int steps;
} Equipping;

static void add_choice(Equipping *equipping, int e)
{
    LinkChoices *link = &equipping->links[e];
    for (int j = 0; j < link->width; j++)
        PUSH(link->counts, equipping->trial[link->first + j]);
    PUSH(link->costs, offers_cost(&equipping->search->with_ports, e, equipping->trial));
    link->least = lesser(link->least, offers_cost(equipping->problem, e, equipping->trial));
}

/* From the largest offer down: as many as cover the rest, or fewer and then smaller ones. */
static void list_choices(Equipping *equipping, int e, int offer, double rest)
{
    const DesignProblem *problem = equipping->problem;
    if (rest <= 0)
        add_choice(equipping, e);
    if (rest <= 0 || offer < equipping->links[e].first)
        return;
    double size = problem->offers.at[offer].capacity;
    int enough = (int)lesser(ceil(rest / size), 1e9);
    for (int count = enough; count >= (offer == equipping->links[e].first ? enough : 0); count--) {
        if (equipping->links[e].costs.count > MOST_CHOICES) {
            equipping->search->inexact = true;
            break;
        }
        if (problem->single_module && count > 0 && enough > 1) {
            count = 1;
            continue;
        }
        equipping->trial[offer] = count;
        list_choices(equipping, e, offer - 1, count == enough ? 0 : rest - count * size);
    }
    equipping->trial[offer] = 0;
}

/* Takes the link's choice, or with -1 none, and returns by how much the cost rises. */
static double choose(Equipping *equipping, int e, int choice)
{
    const LinkChoices *link = &equipping->links[e];
    const GraphLink *ends = &equipping->problem->graph.links[e];
    double before = equipping->node_cost[ends->a] + equipping->node_cost[ends->b];
    for (int j = 0; j < link->width; j++)
        equipping->trial[link->first + j] = choice < 0 ? 0 : link->counts.at[choice * link->width + j];
    equipping->node_cost[ends->a] = equip_node(equipping->problem, ends->a, equipping->trial, NULL, NULL);
    equipping->node_cost[ends->b] = equip_node(equipping->problem, ends->b, equipping->trial, NULL, NULL);
    equipping->steps++;
    return offers_cost(equipping->problem, e, equipping->trial) + equipping->node_cost[ends->a] +
           equipping->node_cost[ends->b] - before;
}

/* `bound` counts the cheapest modules of the links that are still to choose. */
static void descend(Equipping *equipping, int e, double bound)
{
    if (e == equipping->problem->graph.link_count) {
        equipping->best_cost = bound;
        COPY(equipping->best, equipping->trial, equipping->problem->offers.count);
        return;
    }
    const LinkChoices *link = &equipping->links[e];
    for (int i = 0; i < link->costs.count && bound < equipping->best_cost; i++) {
        if (equipping->steps > MOST_STEPS + 2 * equipping->problem->graph.link_count) {
            equipping->search->inexact = true;
            return;
        }
        double next = bound - link->least + choose(equipping, e, link->order[i]);
        if (next < equipping->best_cost)
            descend(equipping, e + 1, next);
        choose(equipping, e, -1);
    }
}

double igp_equip(IgpSearch *search, const double *need, double limit, double *counts)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count;
    Equipping equipping = {search,
                           problem,
                           NEW(LinkChoices, links),
                           NEW(double, problem->offers.count),
                           counts,
                           NEW(double, problem->graph.node_count),
                           limit,
                           0};
    double bound = 0;
    for (int e = 0; e < links; e++) {
        const LinkOffers *own = &problem->links[e];
        LinkChoices *link = &equipping.links[e];
        *link = (LinkChoices){own->first, own->end - own->first, .least = INFINITY};
        list_choices(&equipping, e, own->end - 1, need[e] / (1 + TOLERANCE_LOAD) - own->installed);
        if (link->costs.count > MOST_CHOICES &&
            offers_cover(&search->with_ports, e, need[e], equipping.trial) < INFINITY)
            add_choice(&equipping, e);
        CLEAR(equipping.trial + link->first, link->width);
        link->order = NEW(int, link->costs.count);
        sort_ascending(link->costs.at, link->costs.count, link->order);
        bound += link->least;
    }
    if (bound < limit)
        descend(&equipping, 0, bound);
    search->work += 20.0 * equipping.steps;
    for (int e = 0; e < links; e++) {
        free(equipping.links[e].counts.at);
        free(equipping.links[e].costs.at);
        free(equipping.links[e].order);
    }
    free(equipping.links);
    free(equipping.trial);
    free(equipping.node_cost);
    return equipping.best_cost < limit ? problem_cost(problem, counts) : (double)INFINITY;
}
