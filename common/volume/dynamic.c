/*
 * Dynamic routing of a series. A pass routes every matrix, raising the reservations where it must, and so
 * always ends with a plan. The matrices that raised them most then join a small set that is solved exactly.
 */
#include "volume/dynamic.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/oracle.h"
#include "routing/pricer.h"

enum { MATRICES_A_ROUND = 8 };

/* What the passes over the series share. The oracle reroutes a matrix within limits, and the LP raises them.
 */
typedef struct {
    const Lanes *lanes;
    const Series *series;
    MatrixLp lp;
    Oracle *oracle;
} SeriesSearch;

void dynamic_routing_free(DynamicRouting *schedule)
{
    routing_table_free(&schedule->routings);
    free(schedule->reserved);
    *schedule = (DynamicRouting){0};
}

static DynamicRouting dynamic_routing_new(const SeriesSearch *search)
{
    return (DynamicRouting){.routings = routing_table_new(search->series->count, 1),
                            .reserved = NEW(double, search->lanes->graph.lane_count)};
}

/* Gives the matrix a routing within these limits on the lanes, if the oracle finds one without an LP. */
static bool route_within(SeriesSearch *search, DynamicRouting *schedule, int matrix, const double *limits)
{
    Oracle *oracle = search->oracle;
    if (oracle_route(oracle, limits, series_row(search->series, matrix), 0,
                     (OracleQuery){.effort = EFFORT_NO_LP}, NULL) != ORACLE_FEASIBLE)
        return false;
    route_set_keep(&schedule->routings.at[matrix], oracle_last_routes(oracle));
    vector_raise(schedule->reserved, oracle->required, search->lanes->graph.lane_count);
    return true;
}

/* Gives the matrix the LP's routing, which the oracle will try first for the next. */
static void take_lp_routing(SeriesSearch *search, DynamicRouting *schedule, int matrix)
{
    MatrixLp *lp = &search->lp;
    Paths copy = {0};
    paths_mix(&copy, &lp->paths, 1);
    schedule->routings.at[matrix] = route_set_new(&lp->demands, &copy);
    vector_raise(schedule->reserved, lp->load, search->lanes->graph.lane_count);
    oracle_suggest(search->oracle, ANY_MATRIX, &lp->paths);
}

/* Congestion is the worst matrix's. `lengths` gets the dual values that prove it. */
static bool lower_congestion(SeriesSearch *search, Deadline deadline, DynamicRouting *schedule,
                             double *lengths, Error *error)
{
    const Lanes *lanes = search->lanes;
    int count = lanes->graph.lane_count;
    double level = 0, *limits = NEW(double, count);
    bool ok = true;
    *schedule = dynamic_routing_new(search);
    for (int t = 0; ok && t < search->series->count; t++) {
        bool late = deadline_passed(deadline);
        for (int lane = 0; lane < count; lane++) {
            double capacity = lanes->capacity[lane];
            limits[lane] = isinf(capacity) || (late && capacity > 0) ? INFINITY : level * capacity;
        }
        if ((t > 0 || late) && route_within(search, schedule, t, limits))
            continue;
        Congestion congestion;
        ok = matrix_lp_least_congestion(&search->lp, series_row(search->series, t), level, deadline,
                                        &congestion, error);
        if (!ok)
            break;
        take_lp_routing(search, schedule, t);
        level = greater(level, congestion.upper);
        if (congestion.lower > schedule->bound) {
            schedule->bound = congestion.lower;
            COPY(lengths, rmp_bound_lengths(search->lp.rmp), count);
        }
    }
    schedule->objective = lanes_congestion(lanes, schedule->reserved);
    free(limits);
    return ok;
}

/* Routes every matrix within `reserved`, which it raises as needed. `added` gets what each adds to the cost.
 */
static bool carry_all(SeriesSearch *search, DynamicRouting *schedule, double *reserved, Deadline deadline,
                      double *added)
{
    const Lanes *lanes = search->lanes;
    for (int t = 0; t < search->series->count; t++) {
        added[t] = 0;
        bool late = t > 0 && deadline_passed(deadline);
        if (route_within(search, schedule, t, late ? lanes->capacity : reserved))
            continue;
        if (late || !matrix_lp_least_cost(&search->lp, series_row(search->series, t), reserved, deadline))
            return false;
        take_lp_routing(search, schedule, t);
        added[t] = -lanes_cost(lanes, reserved);
        vector_raise(reserved, search->lp.load, lanes->graph.lane_count);
        added[t] += lanes_cost(lanes, reserved);
    }
    schedule->objective = lanes_cost(lanes, schedule->reserved);
    return true;
}

/* Adds the matrices that cost most to `chosen`. Returns whether there were any. */
static bool choose_matrices(double *added, int count, double least, Ints *chosen)
{
    int *order = NEW(int, count), had = chosen->count;
    for (int i = 0; i < had; i++)
        added[chosen->at[i]] = 0;
    sort_descending(added, count, order);
    for (int i = 0; i < count && i < MATRICES_A_ROUND && added[order[i]] > least; i++)
        PUSH(*chosen, order[i]);
    free(order);
    return chosen->count > had;
}

/* No reservations cost less than the dearest matrix does on its cheapest paths. */
static double first_bound(const MatrixLp *lp, const Series *series)
{
    Pricer *pricer = pricer_new(&lp->demands);
    double *prices = NEW(double, series->width), bound = 0;
    pricer_all(pricer, lp->lanes->price, prices);
    for (int d = 0; d < series->width; d++)
        prices[d] = isinf(prices[d]) ? 0 : prices[d];
    for (int t = 0; t < series->count; t++)
        bound = greater(bound, vector_dot(prices, series_row(series, t), series->width));
    free(prices);
    pricer_free(pricer);
    return bound;
}

/* Leaves *best empty where no pass came through. */
static void lower_cost(SeriesSearch *search, const Limits *limits, DynamicRouting *best)
{
    const Lanes *lanes = search->lanes;
    const Series *series = search->series;
    MatrixLp *lp = &search->lp;
    double *reserved = NEW(double, lanes->graph.lane_count), *added = NEW(double, series->count);
    double bound = first_bound(lp, series);
    Deadline deadline = limits->deadline;
    Progress progress = progress_start();
    Ints chosen = {0};
    for (bool going = true; going;) {
        double began = clock_seconds();
        DynamicRouting schedule = dynamic_routing_new(search);
        going = carry_all(search, &schedule, reserved, limits->deadline, added);
        if (going && (!best->reserved || schedule.objective < best->objective)) {
            dynamic_routing_free(best);
            *best = schedule;
        } else {
            dynamic_routing_free(&schedule);
        }
        deadline.at = limits->deadline.at - (clock_seconds() - began); /* leaves time for the next pass */
        progress_show(&progress, "cost %s, bound %s", number_brief(best->objective).text,
                      number_brief(bound).text);
        going = going && bound < best->objective * (1 - greater(limits->gap, 0.5 * TOLERANCE_OPTIMAL)) &&
                choose_matrices(added, series->count, TOLERANCE_ROUNDING * best->objective, &chosen) &&
                !deadline_passed(deadline);
        if (going) {
            Series few = series_pick(series, chosen.at, chosen.count);
            bound = greater(bound, joint_solve(lp, &few, deadline, reserved, added));
            series_free(&few);
        }
    }
    best->bound = bound;
    free(reserved);
    free(added);
    free(chosen.at);
}

/* Fails where a pair with traffic has no routing at all. */
static bool routes_every_pair(MatrixLp *lp, const Series *series, Error *error)
{
    double *peaks = series_envelope(series);
    Congestion congestion;
    bool ok = matrix_lp_least_congestion(lp, peaks, INFINITY, NO_DEADLINE, &congestion, error);
    free(peaks);
    return ok;
}

bool dynamic_solve(const Lanes *lanes, const Series *series, Objective objective, const Limits *limits,
                   DynamicRouting *schedule, Error *error)
{
    SeriesSearch search = {.lanes = lanes, .series = series};
    matrix_lp_start(&search.lp, lanes);
    search.oracle = oracle_new(
        &(OracleSetup){.demands = &search.lp.demands, .seed = limits->seed, .deadline = limits->deadline});
    double *lengths = NEW(double, lanes->graph.lane_count);
    bool ok = routes_every_pair(&search.lp, series, error);
    if (ok && objective == OBJECTIVE_COST)
        lower_cost(&search, limits, schedule);
    if (ok && !schedule->reserved) {
        ok = lower_congestion(&search, limits->deadline, schedule, lengths, error);
        double reached = schedule->objective, least = schedule->bound;
        if (ok && objective == OBJECTIVE_COST) {
            schedule->objective = lanes_cost(lanes, schedule->reserved);
            schedule->bound = first_bound(&search.lp, series);
            ok = reached <= 1 + TOLERANCE_RESERVATION ||
                 (least > 1 ? lanes_overloaded(lanes, least, reached, lengths, error)
                            : fail_with(error, STATUS_STOPPED,
                                        "stopped before every matrix had a routing that fits"));
        }
    }
    free(lengths);
    oracle_free(search.oracle);
    matrix_lp_free(&search.lp);
    return ok;
}
