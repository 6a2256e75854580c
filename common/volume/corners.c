/*
 * Corners of a polytope that are hard to route. Whether some corner overloads given reservations is NP-hard
 * to tell, so each is found by a climb: route a corner, price the pairs by that routing's dual values, and
 * move to the corner that pays most. Climbs start from the prices of single nodes and of random cuts.
 */
#include "routing/pricer.h"
#include "volume/dynamic.h"

#include "base/number.h"
#include "base/random.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { ROUNDS = 6, CLIMBS_A_ROUND = 16, STEPS_A_CLIMB = 4 };

#define WORTH_KEEPING 1e-6 /* of the bound: what a corner must add to it, or to the reservations */

typedef struct {
    const Lanes *lanes;
    const Polytope *polytope;
    Objective objective;
    Deadline deadline;
    Oracle *oracle;
    Courier courier;
    Pricer *pricer;
    Random random;
    double *prices, *corner; /* by pair */
    double *reserved;        /* by lane */
    Reals kept;              /* whole corners */
    double bound;
} Climber;

/* Climb 0 prices a pair by its cheapest path; the others by whether it leaves a set of nodes. */
static void seed_prices(Climber *climber, int climb)
{
    const Network *network = climber->lanes->network;
    if (climb == 0) {
        pricer_all(climber->pricer, climber->lanes->price, climber->prices);
        return;
    }
    const Pair *anchor = &network->pairs.at[random_below(&climber->random, network->pairs.count)];
    bool *inside = NEW(bool, network->nodes.count);
    double share = climb % 4 < 2 ? climb % 4 : 0.5; /* all but the target, the source alone, or any half */
    for (int v = 0; v < network->nodes.count; v++)
        inside[v] = v == anchor->source || (v != anchor->target && random_real(&climber->random) < share);
    for (int d = 0; d < network->pairs.count; d++) {
        bool from = inside[network->pairs.at[d].source], to = inside[network->pairs.at[d].target];
        bool crosses = network->link_model == LINKS_UNDIRECTED ? from != to : from && !to;
        climber->prices[d] = (crosses + 0.3 * random_real(&climber->random));
    }
    free(inside);
}

/* Moves to the corner that pays most. False where that is no gain. */
static bool step_up(Climber *climber, bool first)
{
    const Polytope *polytope = climber->polytope;
    Ramps ramps = {0};
    for (int d = 0; d < polytope->width; d++)
        if (climber->prices[d] > 0 && isfinite(climber->prices[d]))
            PUSH(ramps, (Ramp){d, 0, climber->prices[d], climber->prices[d]});
    const Worst *worst = oracle_worst(climber->oracle, &ramps, WORST_QUICKLY);
    bool gains = worst && (first || worst->load > ramps_load(&ramps, climber->corner) * (1 + WORTH_KEEPING));
    if (gains)
        worst_filled(polytope, &ramps, worst->matrix, climber->corner);
    free(ramps.at);
    return gains;
}

/* Routes the corner. *value is what it adds to the cost, or its congestion; 0 where the time ran out. */
static bool route_corner(Climber *climber, double *value, Error *error)
{
    Courier *courier = &climber->courier;
    if (climber->objective == OBJECTIVE_COST &&
        carry_cheaply(courier, climber->corner, climber->reserved, climber->deadline)) {
        *value = rmp_objective(courier->rmp);
        return true;
    }
    Congestion congestion;
    if (!carry_evenly(courier, climber->corner, 0, climber->deadline, &congestion, error))
        return false;
    *value = climber->objective == OBJECTIVE_COST ? 0 : congestion.lower;
    return climber->objective != OBJECTIVE_COST || congestion.lower <= 1 + TOLERANCE_RESERVATION ||
           fail_with(error, STATUS_NO, "a corner cannot be carried");
}

static void keep_corner(Climber *climber)
{
    for (int d = 0; d < climber->polytope->width; d++)
        PUSH(climber->kept, climber->corner[d]);
}

static bool climb(Climber *climber, int number, Error *error)
{
    double value = 0;
    seed_prices(climber, number);
    for (int step = 0; step < STEPS_A_CLIMB && step_up(climber, step == 0); step++) {
        if (!route_corner(climber, &value, error))
            return false;
        pricer_all(climber->pricer, rmp_lengths(climber->courier.rmp), climber->prices);
    }
    if (climber->objective == OBJECTIVE_CONGESTION && value > climber->bound) {
        climber->bound = value;
        keep_corner(climber);
    } else if (climber->objective == OBJECTIVE_COST && value > WORTH_KEEPING * climber->bound) {
        if (number == 0) /* nothing is reserved yet, so what it adds is what it costs */
            climber->bound = rmp_bound(climber->courier.rmp);
        vector_raise(climber->reserved, climber->courier.load, climber->lanes->graph.lane_count);
        keep_corner(climber);
    }
    return true;
}

static Series kept_corners(const Climber *climber)
{
    int width = climber->polytope->width;
    Series corners = series_new(climber->kept.count / width, width);
    COPY(corners.values, climber->kept.at, climber->kept.count);
    return corners;
}

/* Solves for the corners together, and keeps those that the bound rests on. */
static void join_corners(Climber *climber)
{
    Series corners = kept_corners(climber);
    double *weight = NEW(double, corners.count);
    double bound = joint_solve(climber->lanes, &corners, climber->deadline, climber->reserved, weight);
    climber->bound = greater(climber->bound, bound);
    climber->kept.count = 0;
    for (int t = 0; t < corners.count; t++)
        if (weight[t] > TOLERANCE_LOAD * bound || deadline_passed(climber->deadline)) {
            COPY(climber->corner, series_row(&corners, t), corners.width);
            keep_corner(climber);
        }
    free(weight);
    series_free(&corners);
}

static bool climb_all(Climber *climber, Error *error)
{
    Progress progress = progress_start();
    for (int round = 0; round < ROUNDS && climber->polytope->width; round++) {
        int had = climber->kept.count;
        for (int i = 0; i < CLIMBS_A_ROUND && (round + i == 0 || !deadline_passed(climber->deadline)); i++)
            if (!climb(climber, round * CLIMBS_A_ROUND + i, error))
                return false;
        if (climber->objective == OBJECTIVE_COST && climber->kept.count > had &&
            !deadline_passed(climber->deadline))
            join_corners(climber);
        progress_show(&progress, "bound %s", number_brief(climber->bound).text);
    }
    return true;
}

/* Replaces the error with the worst congestion that any corner is found to cause. */
static bool blame_lanes(Climber *climber, Error *error)
{
    int width = climber->polytope->width;
    Congestion congestion;
    climber->objective = OBJECTIVE_CONGESTION;
    climber->bound = 0;
    keep_corner(climber);
    if (!route_corner(climber, &climber->bound, error) || !climb_all(climber, error))
        return false;
    return carry_evenly(&climber->courier, climber->kept.at + climber->kept.count - width, 0,
                        climber->deadline, &congestion, error) &&
           lanes_overloaded(climber->lanes, climber->bound, INFINITY, rmp_bound_lengths(climber->courier.rmp),
                            error);
}

bool dynamic_bound(const Lanes *lanes, const Polytope *polytope, Objective objective, const Limits *limits,
                   Series *corners, double *bound, Error *error)
{
    Climber climber = {.lanes = lanes,
                       .polytope = polytope,
                       .objective = objective,
                       .deadline = limits->deadline,
                       .oracle = oracle_new(polytope),
                       .random = {limits->seed},
                       .prices = NEW(double, polytope->width),
                       .corner = NEW(double, polytope->width),
                       .reserved = NEW(double, lanes->graph.lane_count)};
    courier_start(&climber.courier, lanes);
    climber.pricer = pricer_new(&climber.courier.demands);
    Congestion congestion;
    bool ok = carry_evenly(&climber.courier, polytope->high, INFINITY, NO_DEADLINE, &congestion, error);
    if (ok && !climb_all(&climber, error))
        ok = error->status == STATUS_NO && blame_lanes(&climber, error);
    if (ok && polytope->width)
        *corners = kept_corners(&climber);
    *bound = climber.bound;
    pricer_free(climber.pricer);
    courier_free(&climber.courier);
    oracle_free(climber.oracle);
    void *arrays[] = {climber.prices, climber.corner, climber.reserved, climber.kept.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return ok;
}
