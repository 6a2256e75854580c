/* What can be bought on each link, and the cheapest way to a given capacity. */
#include "design/problem.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_MODULES = 1000000000, COVER_STEPS = 2000, EXCHANGES_TRIED = 100, FEW_SIZES = 8 };

/* A depth-first search over offers that are sorted by rising capacity. */
typedef struct {
    const Offer *offers;
    int count;
    double *trial, *best; /* may both be NULL */
    double best_cost;
    int steps;
} Cover;

static void cover_from(Cover *cover, int last, double need, double cost)
{
    if (need <= 0) {
        cover->best_cost = cost;
        if (cover->best)
            COPY(cover->best, cover->trial, cover->count);
        return;
    }
    if (last < 0)
        return;
    const Offer *offer = &cover->offers[last];
    double unit_cost = last ? offer->smaller_price : INFINITY;
    int count = (int)lesser(ceil(need / offer->capacity), MOST_MODULES);
    for (int step = 0; count >= 0 && cover->steps > 0; count--, step++) {
        double rest = need - count * offer->capacity, spent = cost + count * offer->cost;
        bool promising = spent + (rest > 0 ? rest * unit_cost : 0) < cover->best_cost;
        if (!promising && rest > 0 && unit_cost * offer->capacity >= offer->cost)
            break;
        if (step > 4 && count > 4 && unit_cost * offer->capacity < offer->cost)
            count = 4; /* a smaller module is the better buy, so only a few of these can help */
        if (!promising || spent != cost + count * offer->cost)
            continue;
        cover->steps--;
        if (cover->trial)
            cover->trial[last] = count;
        cover_from(cover, last - 1, rest, spent);
    }
    if (cover->trial)
        cover->trial[last] = 0;
}

/* Any number of each. Exact, unless the link has so many kinds of module that the search is cut short. */
static double cover_modular(const Offer *offers, int count, double need, double *counts)
{
    if (count == 1) {
        double modules = ceil(need / offers->capacity);
        if (counts)
            counts[0] = modules;
        return modules * offers->cost;
    }
    Cover cover = {offers, count, counts ? NEW(double, count) : NULL, counts, INFINITY, COVER_STEPS};
    cover_from(&cover, count - 1, need, 0);
    free(cover.trial);
    return cover.best_cost;
}

static double cover_single(const Offer *offers, int count, double need, double *counts)
{
    int best = -1;
    for (int m = 0; m < count; m++)
        if (offers[m].capacity >= need && (best < 0 || offers[m].cost <= offers[best].cost))
            best = m;
    if (counts && best >= 0)
        counts[best] = 1;
    return best < 0 ? INFINITY : offers[best].cost;
}

double offers_cover(const DesignProblem *problem, int link, double capacity, double *counts)
{
    const LinkOffers *own = &problem->links[link];
    int count = own->end - own->first;
    double need = capacity / (1 + TOLERANCE_LOAD) - own->installed;
    if (counts) {
        counts += own->first;
        CLEAR(counts, count);
    }
    if (need <= 0 || count == 0)
        return need <= 0 ? 0 : INFINITY;
    const Offer *offers = problem->offers.at + own->first;
    if (!problem->linear)
        return own->setup +
               (problem->single_module ? cover_single : cover_modular)(offers, count, need, counts);
    double amount = (capacity - own->installed) / offers->capacity;
    if (counts)
        counts[0] = amount;
    return own->setup + amount * offers->cost;
}

bool offers_cover_loads(const DesignProblem *problem, const double *required, double *counts)
{
    bool covered = true;
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        double most = greater(required[link->lane], required[link->lane + (link->model == LINKS_BIDIRECTED)]);
        covered &= offers_cover(problem, e, most, counts) < INFINITY;
    }
    return covered;
}

double offers_capacity(const DesignProblem *problem, int link, const double *counts)
{
    double capacity = problem->links[link].installed;
    for (int j = problem->links[link].first; j < problem->links[link].end; j++)
        capacity += counts[j] * problem->offers.at[j].capacity;
    return capacity;
}

double offers_cost(const DesignProblem *problem, int link, const double *counts)
{
    double cost = 0, bought = 0;
    for (int j = problem->links[link].first; j < problem->links[link].end; j++) {
        cost += counts[j] * problem->offers.at[j].cost;
        bought += counts[j];
    }
    return bought > 0 ? cost + problem->links[link].setup : 0;
}

double offers_most_capacity(const DesignProblem *problem, int link)
{
    const LinkOffers *own = &problem->links[link];
    if (own->first == own->end)
        return own->installed;
    return problem->single_module ? own->installed + problem->offers.at[own->end - 1].capacity : INFINITY;
}

double offers_unit_cost(const DesignProblem *problem, int link)
{
    double least = INFINITY;
    for (int j = problem->links[link].first; j < problem->links[link].end; j++)
        least = lesser(least, problem->offers.at[j].cost / problem->offers.at[j].capacity);
    return least;
}

static void set_smaller_prices(Offer *offers, int count)
{
    double price = INFINITY;
    for (int m = 0; m < count; m++) {
        offers[m].smaller_price = price;
        price = lesser(price, offers[m].cost / offers[m].capacity);
    }
}

/* Removes the offers that cost no less than one at least as large. Returns how many are left. */
static int drop_outsized(Offer *offers, int count)
{
    int kept = 0;
    for (int m = 0; m < count; m++) {
        if (kept && offers[kept - 1].capacity == offers[m].capacity &&
            offers[kept - 1].cost <= offers[m].cost)
            continue;
        while (kept && offers[kept - 1].cost >= offers[m].cost)
            kept--;
        offers[kept++] = offers[m];
    }
    return kept;
}

/* Removes the offers that several smaller ones make up for at no more cost. Returns how many are left. */
static int drop_composite(Offer *offers, int count)
{
    int kept = 0;
    double price = INFINITY;
    for (int m = 0; m < count; m++) {
        if (price * offers[m].capacity <= offers[m].cost * (1 + TOLERANCE_ROUNDING) &&
            cover_modular(offers, kept, offers[m].capacity, NULL) <= offers[m].cost)
            continue;
        offers[m].smaller_price = price;
        price = lesser(price, offers[m].cost / offers[m].capacity);
        offers[kept++] = offers[m];
    }
    return kept;
}

/* The least cost with modules that are all alike. The offers' costs rise with their capacity. */
static double cover_by_one_size(const Offer *offers, int count, double need)
{
    double least = INFINITY;
    for (int m = 0; m < count && offers[m].cost < least; m++)
        least = lesser(least, ceil(need / offers[m].capacity) * offers[m].cost);
    return least;
}

/* No design needs more of a module than would carry everything, or so many that larger ones do as well. */
static double most_needed(const DesignProblem *problem, const Offer *offer, int larger, double need)
{
    double most = problem->single_module ? 1 : ceil(need / offer->capacity);
    for (int count = 2; larger && !problem->rules.catalogue && count <= lesser(most, EXCHANGES_TRIED);
         count++) {
        double capacity = count * offer->capacity;
        double cost = larger > FEW_SIZES ? cover_by_one_size(offer + 1, larger, capacity)
                                         : cover_modular(offer + 1, larger, capacity, NULL);
        if (cost <= count * offer->cost)
            return count - 1;
    }
    return most;
}

double link_unit_price(const Link *link)
{
    double price = INFINITY;
    for (int m = 0; m < link->modules.count; m++)
        price = lesser(price, link->modules.at[m].cost / link->modules.at[m].capacity);
    return price;
}

static void add_linear_offer(DesignProblem *problem, int e, double need)
{
    double unit = problem->ample / problem->graph.node_count;
    double price = link_unit_price(&problem->network->links.at[e]);
    PUSH(problem->offers, (Offer){unit, price * unit, need / unit, e, -1, INFINITY});
}

static bool add_module_offers(DesignProblem *problem, int e, double need, Error *error)
{
    const Link *link = &problem->network->links.at[e];
    int count = link->modules.count, *order = NEW(int, count);
    double *sizes = NEW(double, count);
    Offer *offers = NEW(Offer, count);
    for (int m = 0; m < count; m++)
        sizes[m] = link->modules.at[m].capacity;
    sort_ascending(sizes, count, order);
    for (int i = 0; i < count; i++)
        offers[i] =
            (Offer){lesser(sizes[order[i]], need), link->modules.at[order[i]].cost, 0, e, order[i], 0};
    if (!problem->rules.catalogue)
        count = drop_outsized(offers, count);
    if (!problem->rules.catalogue && !problem->single_module)
        count = drop_composite(offers, count);
    set_smaller_prices(offers, count);
    double modules = 0;
    for (int i = 0; i < count; i++) {
        offers[i].most = most_needed(problem, &offers[i], count - 1 - i, need);
        modules += offers[i].most;
        PUSH(problem->offers, offers[i]);
    }
    free(order);
    free(sizes);
    free(offers);
    return modules <= MOST_MODULES ||
           fail(error,
                "link %s could need more modules than the limit of %d, for traffic of %s in all "
                "(are the units the same? --capacities linear has no limit)",
                link->id, MOST_MODULES, number_brief(problem->total).text);
}

bool offers_make(DesignProblem *problem, Error *error)
{
    const Network *network = problem->network;
    problem->links = NEW(LinkOffers, network->links.count);
    RESERVE(problem->offers, 1);
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        LinkOffers *own = &problem->links[e];
        *own = (LinkOffers){lesser(link->capacity, problem->ample),
                            problem->rules.setup_costs ? link->setup_cost : 0,
                            problem->rules.routing_costs ? link->routing_cost : 0, problem->offers.count, 0};
        double need = problem->ample - own->installed;
        if (need > 0 && link->modules.count && problem->linear)
            add_linear_offer(problem, e, need);
        else if (need > 0 && !add_module_offers(problem, e, need, error))
            return false;
        own->end = problem->offers.count;
        problem->sunk_cost += link->capacity_cost;
    }
    return true;
}
