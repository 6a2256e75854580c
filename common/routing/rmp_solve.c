/* The rounds: solve the LP, let the caller extend it, price new routings, and take the bound. */
#include "routing/rmp_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* An overload that outlasts a penalty raised this much is taken to be unavoidable. */
#define HIGHEST_PENALTY_FACTOR 1e9

RmpGoal rmp_goal(Deadline deadline)
{
    return (RmpGoal){.hopeless = INFINITY, .deadline = deadline};
}

typedef LIST(Load) Loads;

/*
 * Sets lane_work to what the commodity's whole volumes pay on each lane, or with k < 0 to what a unit does.
 */
static void set_lengths(RestrictedMaster *rmp, const Loads *priced, int k)
{
    double *length = rmp->lane_work;
    for (int lane = 0; lane < rmp->graph->lane_count; lane++)
        length[lane] = rmp->closed[lane] ? INFINITY : 0;
    for (int i = 0; i < priced->count; i++) {
        const Load *load = &priced->at[i];
        length[load->lane] += load->price * (k < 0 ? 1 : rmp->scenarios.at[load->scenario][k]);
    }
}

/* What the commodity pays on the cheapest routing that the LP has. */
static double present_price(const RestrictedMaster *rmp, int k, const double *length)
{
    double least = INFINITY;
    for (int p = 0; p < rmp->columns[k].count; p++) {
        const PathColumn *column = rmp->columns[k].at[p];
        if (column->value <= 0)
            continue;
        double price = 0;
        for (int i = 0; i < column->lane_count; i++)
            price += column->lanes[i].value * length[column->lanes[i].index];
        least = lesser(least, price);
    }
    return least;
}

/* Fills in `prices`, and returns how many routings it added. -1 where the deadline cut it short. */
static int price_commodities(RestrictedMaster *rmp, const Loads *priced, Deadline deadline)
{
    bool shared = true; /* one scenario has all the prices, so commodities differ only by a factor */
    for (int i = 1; i < priced->count; i++)
        shared &= priced->at[i].scenario == priced->at[0].scenario;
    double *length = NEW(double, rmp->graph->lane_count);
    if (shared) {
        set_lengths(rmp, priced, -1);
        COPY(length, rmp->lane_work, rmp->graph->lane_count);
        pricer_set_lengths(rmp->pricer, length);
    }
    CLEAR(rmp->prices, rmp->demands->count);
    int added = 0;
    for (int i = 0; i < rmp->demands->count && priced->count && added >= 0; i++) {
        int k = pricer_order(rmp->pricer)[i];
        double volume = shared ? rmp->scenarios.at[priced->at[0].scenario][k] : 1;
        if (rmp->peak[k] <= 0 || volume <= 0)
            continue;
        if (!shared)
            set_lengths(rmp, priced, k);
        double present = present_price(rmp, k, shared ? length : rmp->lane_work);
        if (present <= 0)
            continue;
        if (!shared)
            pricer_set_lengths(rmp->pricer, rmp->lane_work);
        double price = lesser(present, pricer_route(rmp->pricer, k, &rmp->found));
        rmp->prices[k] = price * volume;
        PathColumn *column =
            price < present * (1 - 0.1 * TOLERANCE_PRICING) ? rmp_add_column(rmp, &rmp->found) : NULL;
        if (column && !rmp->stale)
            rmp_enter_column(rmp, column);
        added += column != NULL;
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
static void take_bound(RestrictedMaster *rmp, const Loads *priced)
{
    double bound = vector_sum(rmp->prices, rmp->demands->count), shrink = 1;
    for (int i = 0; i < priced->count; i++)
        bound -= priced->at[i].price * rmp->capacity[priced->at[i].lane];
    for (int j = 0; j < rmp->supplies.count; j++) {
        const Supply *supply = &rmp->supplies.at[j];
        double worth = 0;
        for (int i = 0; i < supply->count; i++) {
            Term amount = rmp->amounts.at[supply->first + i];
            worth += amount.value * rmp->lengths[amount.index];
        }
        if (worth > supply->cost && isinf(supply->upper))
            shrink = lesser(shrink, supply->cost / worth);
        else if (worth > supply->cost)
            bound -= (worth - supply->cost) * supply->upper;
    }
    if (bound * shrink <= rmp->bound)
        return;
    rmp->bound = bound * shrink;
    COPY(rmp->bound_lengths, rmp->lengths, rmp->graph->lane_count);
    COPY(rmp->bound_prices, rmp->prices, rmp->demands->count);
    vector_scale(rmp->bound_lengths, shrink, rmp->graph->lane_count);
    vector_scale(rmp->bound_prices, shrink, rmp->demands->count);
    rmp->bound_loads.count = 0;
    for (const Load *load = priced->at; load < priced->at + priced->count; load++)
        PUSH(rmp->bound_loads, (LoadPrice){load->lane, load->scenario, load->price * shrink});
}

static int price_round(RestrictedMaster *rmp, Deadline deadline)
{
    Loads priced = {0};
    for (int r = 0; r < rmp->loads.count; r++)
        if (rmp->loads.at[r].price > 0)
            PUSH(priced, rmp->loads.at[r]);
    int rows = priced.count;
    for (int lane = 0; rmp->path_cost && lane < rmp->graph->lane_count; lane++)
        PUSH(priced, (Load){.lane = lane, .scenario = rmp->cost_scenario, .price = rmp->path_cost[lane]});
    int added = price_commodities(rmp, &priced, deadline);
    priced.count = rows;
    if (added >= 0)
        take_bound(rmp, &priced);
    free(priced.at);
    return added;
}

RmpStatus rmp_solve(RestrictedMaster *rmp, const RmpGoal *goal)
{
    for (;; rmp->round++) {
        rmp->stale |= rmp->round % 16 == 15; /* to shed idle columns */
        if (rmp->stale && !rmp_build_lp(rmp))
            return RMP_UNROUTABLE;
        LpStatus status = gub_solve(&rmp->lp, goal->deadline);
        rmp_read_lp(rmp);
        if (status != LP_OPTIMAL)
            return status == LP_STOPPED ? RMP_STOPPED : RMP_FAILED;
        bool stop = false;
        int extended = goal->extend ? goal->extend(goal->context, rmp, &stop) : 0;
        bool accepted = !extended && !rmp->overloaded;
        if (stop)
            return RMP_STOPPED;
        if (accepted && rmp->objective <= goal->enough)
            return RMP_SOLVED;
        int added = price_round(rmp, goal->deadline);
        if (rmp->bound > goal->hopeless ||
            (accepted && rmp->bound >= rmp->objective * (1 - greater(goal->gap, TOLERANCE_ROUNDING))))
            return RMP_SOLVED;
        if (added == 0 && !extended) {
            if (!rmp->overloaded)
                return RMP_SOLVED;
            if (rmp->penalty_factor >= HIGHEST_PENALTY_FACTOR)
                return RMP_INFEASIBLE;
            rmp->penalty_factor *= 32;
            rmp->stale = true;
        }
        if (added < 0 || deadline_passed(goal->deadline))
            return RMP_STOPPED;
    }
}
