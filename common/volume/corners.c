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
    WorstSearch *search;
    MatrixLp lp;
    Pricer *pricer;
    Random random;
    double *prices, *corner; /* by pair */
    double *reserved;        /* by lane */
    Reals kept;              /* whole corners */
    double bound;
} CornerSearch;

/* Climb 0 prices a pair by its cheapest path; the others by whether it leaves a set of nodes. */
static void seed_prices(CornerSearch *climbing, int climb)
{
    const Network *network = climbing->lanes->network;
    if (climb == 0) {
        pricer_all(climbing->pricer, climbing->lanes->price, climbing->prices);
        return;
    }
    const Pair *anchor = &network->pairs.at[random_below(&climbing->random, network->pairs.count)];
    bool *inside = NEW(bool, network->nodes.count);
    double share = climb % 4 < 2 ? climb % 4 : 0.5; /* all but the target, the source alone, or any half */
    for (int v = 0; v < network->nodes.count; v++)
        inside[v] = v == anchor->source || (v != anchor->target && random_real(&climbing->random) < share);
    for (int d = 0; d < network->pairs.count; d++) {
        bool from = inside[network->pairs.at[d].source], to = inside[network->pairs.at[d].target];
        bool crosses = network->link_model == LINKS_UNDIRECTED ? from != to : from && !to;
        climbing->prices[d] = (crosses + 0.3 * random_real(&climbing->random));
    }
    free(inside);
}

/* Moves to the corner that pays most. False where that is no gain. */
static bool step_up(CornerSearch *climbing, bool first)
{
    const Polytope *polytope = climbing->polytope;
    Ramps ramps = {0};
    for (int d = 0; d < polytope->width; d++)
        if (climbing->prices[d] > 0 && isfinite(climbing->prices[d]))
            PUSH(ramps, (Ramp){d, 0, climbing->prices[d], climbing->prices[d]});
    const Worst *worst = worst_find(climbing->search, &ramps, WORST_QUICKLY);
    bool gains = worst && (first || worst->load > ramps_load(&ramps, climbing->corner) * (1 + WORTH_KEEPING));
    if (gains)
        worst_filled(polytope, &ramps, worst->matrix, climbing->corner);
    free(ramps.at);
    return gains;
}

/* Routes the corner. *value is what it adds to the cost, or its congestion; 0 where the time ran out. */
static bool route_corner(CornerSearch *climbing, double *value, Error *error)
{
    MatrixLp *lp = &climbing->lp;
    if (climbing->objective == OBJECTIVE_COST &&
        matrix_lp_least_cost(lp, climbing->corner, climbing->reserved, climbing->deadline)) {
        *value = rmp_objective(lp->rmp);
        return true;
    }
    Congestion congestion;
    if (!matrix_lp_least_congestion(lp, climbing->corner, 0, climbing->deadline, &congestion, error))
        return false;
    *value = climbing->objective == OBJECTIVE_COST ? 0 : congestion.lower;
    return climbing->objective != OBJECTIVE_COST || congestion.lower <= 1 + TOLERANCE_RESERVATION ||
           fail_with(error, STATUS_NO, "a corner cannot be carried");
}

static void keep_corner(CornerSearch *climbing)
{
    for (int d = 0; d < climbing->polytope->width; d++)
        PUSH(climbing->kept, climbing->corner[d]);
}

static bool climb(CornerSearch *climbing, int number, Error *error)
{
    double value = 0;
    seed_prices(climbing, number);
    for (int step = 0; step < STEPS_A_CLIMB && (step == 0 || !deadline_passed(climbing->deadline)) &&
                       step_up(climbing, step == 0);
         step++) {
        if (!route_corner(climbing, &value, error))
            return false;
        pricer_all(climbing->pricer, rmp_lengths(climbing->lp.rmp), climbing->prices);
    }
    if (climbing->objective == OBJECTIVE_CONGESTION && value > climbing->bound) {
        climbing->bound = value;
        keep_corner(climbing);
    } else if (climbing->objective == OBJECTIVE_COST && value > WORTH_KEEPING * climbing->bound) {
        if (number == 0) /* nothing is reserved yet, so what it adds is what it costs */
            climbing->bound = rmp_bound(climbing->lp.rmp);
        vector_raise(climbing->reserved, climbing->lp.load, climbing->lanes->graph.lane_count);
        keep_corner(climbing);
    }
    return true;
}

static Series kept_corners(const CornerSearch *climbing)
{
    int width = climbing->polytope->width;
    Series corners = series_new(climbing->kept.count / width, width);
    COPY(corners.values, climbing->kept.at, climbing->kept.count);
    return corners;
}

/* Solves for the corners together, and keeps those that the bound rests on. */
static void join_corners(CornerSearch *climbing)
{
    Series corners = kept_corners(climbing);
    double *weight = NEW(double, corners.count);
    double bound = joint_solve(&climbing->lp, &corners, climbing->deadline, climbing->reserved, weight);
    climbing->bound = greater(climbing->bound, bound);
    climbing->kept.count = 0;
    for (int t = 0; t < corners.count; t++)
        if (weight[t] > TOLERANCE_LOAD * bound || deadline_passed(climbing->deadline)) {
            COPY(climbing->corner, series_row(&corners, t), corners.width);
            keep_corner(climbing);
        }
    free(weight);
    series_free(&corners);
}

static bool climb_all(CornerSearch *climbing, Error *error)
{
    Progress progress = progress_start();
    for (int round = 0; round < ROUNDS && climbing->polytope->width; round++) {
        int had = climbing->kept.count;
        for (int i = 0; i < CLIMBS_A_ROUND && (round + i == 0 || !deadline_passed(climbing->deadline)); i++)
            if (!climb(climbing, round * CLIMBS_A_ROUND + i, error))
                return false;
        if (climbing->objective == OBJECTIVE_COST && climbing->kept.count > had &&
            !deadline_passed(climbing->deadline))
            join_corners(climbing);
        progress_show(&progress, "bound %s", number_brief(climbing->bound).text);
    }
    return true;
}

/* Replaces the error with the worst congestion that any corner is found to cause. */
static bool blame_lanes(CornerSearch *climbing, Error *error)
{
    int width = climbing->polytope->width;
    Congestion congestion;
    climbing->objective = OBJECTIVE_CONGESTION;
    climbing->bound = 0;
    keep_corner(climbing);
    if (!route_corner(climbing, &climbing->bound, error) || !climb_all(climbing, error))
        return false;
    return matrix_lp_least_congestion(&climbing->lp, climbing->kept.at + climbing->kept.count - width, 0,
                                      climbing->deadline, &congestion, error) &&
           lanes_overloaded(climbing->lanes, climbing->bound, INFINITY, rmp_bound_lengths(climbing->lp.rmp),
                            error);
}

bool dynamic_bound(const Lanes *lanes, const Polytope *polytope, Objective objective, const Limits *limits,
                   Series *corners, double *bound, Error *error)
{
    CornerSearch climbing = {.lanes = lanes,
                             .polytope = polytope,
                             .objective = objective,
                             .deadline = limits->deadline,
                             .search = worst_search_new(polytope),
                             .random = {limits->seed},
                             .prices = NEW(double, polytope->width),
                             .corner = NEW(double, polytope->width),
                             .reserved = NEW(double, lanes->graph.lane_count)};
    matrix_lp_start(&climbing.lp, lanes);
    climbing.lp.allowance =
        1 + 0.9 * TOLERANCE_RESERVATION; /* the bound holds for all that counts as fitting */
    climbing.pricer = pricer_new(&climbing.lp.demands);
    Congestion congestion;
    bool ok =
        matrix_lp_least_congestion(&climbing.lp, polytope->high, INFINITY, NO_DEADLINE, &congestion, error);
    if (ok && !climb_all(&climbing, error))
        ok = error->status == STATUS_NO && blame_lanes(&climbing, error);
    if (ok && polytope->width)
        *corners = kept_corners(&climbing);
    *bound = climbing.bound;
    pricer_free(climbing.pricer);
    matrix_lp_free(&climbing.lp);
    worst_search_free(climbing.search);
    void *arrays[] = {climbing.prices, climbing.corner, climbing.reserved, climbing.kept.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return ok;
}
