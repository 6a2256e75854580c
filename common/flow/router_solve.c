/* The rounds: solve the LP, let the caller extend it, price new routings, and take the bound. */
#include "flow/router_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* An overload that outlasts a penalty raised this much is taken to be unavoidable. */
#define HIGHEST_PENALTY_FACTOR 1e9

RouterGoal router_goal(Deadline deadline)
{
    return (RouterGoal){.hopeless = INFINITY, .deadline = deadline};
}

typedef LIST(Load) Loads;

/*
 * Sets lane_work to what the commodity's whole volumes pay on each lane, or with k < 0 to what a unit does.
 */
static void set_lengths(Router *router, const Loads *priced, int k)
{
    double *length = router->lane_work;
    for (int lane = 0; lane < router->graph->lane_count; lane++)
        length[lane] = router->closed[lane] ? INFINITY : 0;
    for (int i = 0; i < priced->count; i++) {
        const Load *load = &priced->at[i];
        length[load->lane] += load->price * (k < 0 ? 1 : router->scenarios.at[load->scenario][k]);
    }
}

/* What the commodity pays on the cheapest routing that the LP has. */
static double present_price(const Router *router, int k, const double *length)
{
    double least = INFINITY;
    for (int p = 0; p < router->patterns[k].count; p++) {
        const Pattern *pattern = router->patterns[k].at[p];
        if (pattern->value <= 0)
            continue;
        double price = 0;
        for (int i = 0; i < pattern->lane_count; i++)
            price += pattern->lanes[i].value * length[pattern->lanes[i].index];
        least = lesser(least, price);
    }
    return least;
}

/* Fills in `prices`, and returns how many routings it added. -1 where the deadline cut it short. */
static int price_commodities(Router *router, const Loads *priced, Deadline deadline)
{
    bool shared = true; /* one scenario has all the prices, so commodities differ only by a factor */
    for (int i = 1; i < priced->count; i++)
        shared &= priced->at[i].scenario == priced->at[0].scenario;
    double *length = NEW(double, router->graph->lane_count);
    if (shared) {
        set_lengths(router, priced, -1);
        COPY(length, router->lane_work, router->graph->lane_count);
        pricer_set_lengths(router->pricer, length);
    }
    CLEAR(router->prices, router->demands->count);
    int added = 0;
    for (int i = 0; i < router->demands->count && priced->count && added >= 0; i++) {
        int k = pricer_order(router->pricer)[i];
        double volume = shared ? router->scenarios.at[priced->at[0].scenario][k] : 1;
        if (router->peak[k] <= 0 || volume <= 0)
            continue;
        if (!shared)
            set_lengths(router, priced, k);
        double present = present_price(router, k, shared ? length : router->lane_work);
        if (present <= 0)
            continue;
        if (!shared)
            pricer_set_lengths(router->pricer, router->lane_work);
        double price = lesser(present, pricer_route(router->pricer, k, &router->found));
        router->prices[k] = price * volume;
        Pattern *pattern = price < present * (1 - 0.1 * TOLERANCE_PRICING)
                               ? router_add_pattern(router, &router->found)
                               : NULL;
        if (pattern && !router->stale)
            router_add_column(router, pattern);
        added += pattern != NULL;
        if (i % 256 == 255 && deadline_passed(deadline))
            added = -1;
    }
    free(length);
    return added;
}

/*
 * The Lagrangian bound of the present lengths. Where they make an unbounded supply worth more than it costs,
 * they are all shrunk until it is not.
 */
static void take_bound(Router *router, const Loads *priced)
{
    double bound = vector_sum(router->prices, router->demands->count), shrink = 1;
    for (int i = 0; i < priced->count; i++)
        bound -= priced->at[i].price * router->capacity[priced->at[i].lane];
    for (int j = 0; j < router->supplies.count; j++) {
        const Supply *supply = &router->supplies.at[j];
        double worth = 0;
        for (int i = 0; i < supply->count; i++) {
            Term amount = router->amounts.at[supply->first + i];
            worth += amount.value * router->lengths[amount.index];
        }
        if (worth > supply->cost && isinf(supply->upper))
            shrink = lesser(shrink, supply->cost / worth);
        else if (worth > supply->cost)
            bound -= (worth - supply->cost) * supply->upper;
    }
    if (bound * shrink <= router->bound)
        return;
    router->bound = bound * shrink;
    COPY(router->bound_lengths, router->lengths, router->graph->lane_count);
    COPY(router->bound_prices, router->prices, router->demands->count);
    vector_scale(router->bound_lengths, shrink, router->graph->lane_count);
    vector_scale(router->bound_prices, shrink, router->demands->count);
}

static int price_round(Router *router, Deadline deadline)
{
    Loads priced = {0};
    for (int r = 0; r < router->loads.count; r++)
        if (router->loads.at[r].price > 0)
            PUSH(priced, router->loads.at[r]);
    int added = price_commodities(router, &priced, deadline);
    if (added >= 0)
        take_bound(router, &priced);
    free(priced.at);
    return added;
}

RouterStatus router_solve(Router *router, const RouterGoal *goal)
{
    for (;; router->round++) {
        router->stale |= router->round % 16 == 15; /* to shed idle patterns */
        if (router->stale && !router_build_lp(router))
            return ROUTER_UNROUTABLE;
        LpStatus status = grouped_solve(&router->lp, goal->deadline);
        router_read_lp(router);
        if (status != LP_OPTIMAL)
            return status == LP_STOPPED ? ROUTER_STOPPED : ROUTER_FAILED;
        bool stop = false;
        int extended = goal->extend ? goal->extend(goal->context, router, &stop) : 0;
        bool accepted = !extended && !router->overloaded;
        if (stop)
            return ROUTER_STOPPED;
        if (accepted && router->objective <= goal->enough)
            return ROUTER_SOLVED;
        int added = price_round(router, goal->deadline);
        if (router->bound > goal->hopeless ||
            (accepted && router->bound >= router->objective * (1 - greater(goal->gap, TOLERANCE_ROUNDING))))
            return ROUTER_SOLVED;
        if (added == 0 && !extended) {
            if (!router->overloaded)
                return ROUTER_SOLVED;
            if (router->penalty_factor >= HIGHEST_PENALTY_FACTOR)
                return ROUTER_INFEASIBLE;
            router->penalty_factor *= 32;
            router->stale = true;
        }
        if (added < 0 || deadline_passed(goal->deadline))
            return ROUTER_STOPPED;
    }
}
