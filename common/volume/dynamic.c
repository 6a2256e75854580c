/*
 * Dynamic routing of a series. A pass routes every matrix, raising the reservations where it must, and so
 * always ends with a plan. The matrices that raised them most then join a small set that is solved exactly.
 */
#include "volume/dynamic.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/pricer.h"

enum { ROUTINGS_TO_TRY = 8, MATRICES_A_ROUND = 8 };

/* One pass over the series. */
typedef struct {
    MatrixLp *lp;
    const Series *series;
    Schedule schedule;
    Ints recent; /* routings that have fitted, the latest first */
    double *load;
} SeriesPass;

void schedule_free(Schedule *schedule)
{
    for (int i = 0; i < schedule->routings.count; i++)
        paths_free(&schedule->routings.at[i]);
    free(schedule->routings.at);
    free(schedule->routing_of);
    free(schedule->reserved);
    free(schedule->worst);
    *schedule = (Schedule){0};
}

static SeriesPass pass_start(MatrixLp *lp, const Series *series)
{
    int lanes = lp->lanes->graph.lane_count;
    Schedule schedule = {
        .routing_of = NEW(int, series->count), .reserved = NEW(double, lanes), .worst = NEW(int, lanes)};
    return (SeriesPass){lp, series, schedule, {0}, NEW(double, lanes)};
}

/* Returns the schedule, which the caller frees. */
static Schedule pass_end(SeriesPass *pass)
{
    free(pass->recent.at);
    free(pass->load);
    return pass->schedule;
}

/* Gives the matrix the routing at this place in `recent`, whose load is known. */
static void assign(SeriesPass *pass, int matrix, int place, const double *load)
{
    Schedule *schedule = &pass->schedule;
    int routing = schedule->routing_of[matrix] = pass->recent.at[place];
    for (; place > 0; place--)
        pass->recent.at[place] = pass->recent.at[place - 1];
    pass->recent.at[0] = routing;
    for (int lane = 0; lane < pass->lp->lanes->graph.lane_count; lane++)
        if (load[lane] > schedule->reserved[lane]) {
            schedule->reserved[lane] = load[lane];
            schedule->worst[lane] = matrix;
        }
}

static void assign_new(SeriesPass *pass, int matrix)
{
    Paths own = {0};
    paths_mix(&own, &pass->lp->paths, 1);
    PUSH(pass->recent, pass->schedule.routings.count);
    PUSH(pass->schedule.routings, own);
    assign(pass, matrix, pass->recent.count - 1, pass->lp->load);
}

/*
 * Tries the recent routings against `factor` times these limits. Each routes every pair that can be routed.
 */
static bool assign_known(SeriesPass *pass, int matrix, const double *limits, double factor)
{
    const Graph *graph = &pass->lp->lanes->graph;
    for (int place = 0; place < pass->recent.count && place < ROUTINGS_TO_TRY; place++) {
        paths_load(&pass->schedule.routings.at[pass->recent.at[place]], graph,
                   series_row(pass->series, matrix), pass->load);
        int lane = 0;
        while (lane < graph->lane_count && !(pass->load[lane] > factor * limits[lane]))
            lane++;
        if (lane == graph->lane_count) {
            assign(pass, matrix, place, pass->load);
            return true;
        }
    }
    return false;
}

/* Congestion is the worst matrix's. `lengths` gets the dual values that prove it. */
static bool lower_congestion(MatrixLp *lp, const Series *series, Deadline deadline, Schedule *schedule,
                             double *lengths, Error *error)
{
    const Lanes *lanes = lp->lanes;
    SeriesPass pass = pass_start(lp, series);
    double level = 0;
    bool ok = true;
    for (int t = 0; ok && t < series->count; t++) {
        Congestion congestion;
        if (assign_known(&pass, t, lanes->capacity, deadline_passed(deadline) ? INFINITY : level))
            continue;
        ok = matrix_lp_least_congestion(lp, series_row(series, t), level, deadline, &congestion, error);
        if (!ok)
            break;
        assign_new(&pass, t);
        level = greater(level, congestion.upper);
        if (congestion.lower > pass.schedule.bound) {
            pass.schedule.bound = congestion.lower;
            COPY(lengths, rmp_bound_lengths(lp->rmp), lanes->graph.lane_count);
        }
    }
    *schedule = pass_end(&pass);
    schedule->objective = lanes_congestion(lanes, schedule->reserved);
    return ok;
}

/*
 * Routes every matrix within `reserved`, which it raises as needed. `added` gets what each adds to the cost.
 */
static bool carry_all(SeriesPass *pass, double *reserved, Deadline deadline, double *added)
{
    const Lanes *lanes = pass->lp->lanes;
    for (int t = 0; t < pass->series->count; t++) {
        added[t] = 0;
        if (assign_known(pass, t, reserved, 1))
            continue;
        bool late = pass->recent.count && deadline_passed(deadline);
        if (late && assign_known(pass, t, lanes->capacity, 1))
            continue;
        if (late || !matrix_lp_least_cost(pass->lp, series_row(pass->series, t), reserved, deadline))
            return false;
        assign_new(pass, t);
        added[t] = -lanes_cost(lanes, reserved);
        vector_raise(reserved, pass->lp->load, lanes->graph.lane_count);
        added[t] += lanes_cost(lanes, reserved);
    }
    pass->schedule.objective = lanes_cost(lanes, pass->schedule.reserved);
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
static void lower_cost(MatrixLp *lp, const Series *series, const Limits *limits, Schedule *best)
{
    const Lanes *lanes = lp->lanes;
    double *reserved = NEW(double, lanes->graph.lane_count), *added = NEW(double, series->count);
    double bound = first_bound(lp, series);
    Deadline deadline = limits->deadline;
    Progress progress = progress_start();
    Ints chosen = {0};
    for (bool going = true; going;) {
        double began = clock_seconds();
        SeriesPass pass = pass_start(lp, series);
        going = carry_all(&pass, reserved, limits->deadline, added);
        Schedule schedule = pass_end(&pass);
        if (going && (!best->reserved || schedule.objective < best->objective)) {
            schedule_free(best);
            *best = schedule;
        } else {
            schedule_free(&schedule);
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

/*
 * The routings that stand in for others leave out only pairs that have none, so those must have no traffic.
 */
static bool routes_every_pair(MatrixLp *lp, const Series *series, Error *error)
{
    double *peaks = series_envelope(series);
    Congestion congestion;
    bool ok = matrix_lp_least_congestion(lp, peaks, INFINITY, NO_DEADLINE, &congestion, error);
    free(peaks);
    return ok;
}

bool dynamic_solve(const Lanes *lanes, const Series *series, Objective objective, const Limits *limits,
                   Schedule *schedule, Error *error)
{
    MatrixLp lp;
    matrix_lp_start(&lp, lanes);
    double *lengths = NEW(double, lanes->graph.lane_count);
    bool ok = routes_every_pair(&lp, series, error);
    if (ok && objective == OBJECTIVE_COST)
        lower_cost(&lp, series, limits, schedule);
    if (ok && !schedule->reserved) {
        ok = lower_congestion(&lp, series, limits->deadline, schedule, lengths, error);
        double reached = schedule->objective, least = schedule->bound;
        if (ok && objective == OBJECTIVE_COST) {
            schedule->objective = lanes_cost(lanes, schedule->reserved);
            schedule->bound = first_bound(&lp, series);
            ok = reached <= 1 + TOLERANCE_RESERVATION ||
                 (least > 1 ? lanes_overloaded(lanes, least, reached, lengths, error)
                            : fail_with(error, STATUS_STOPPED,
                                        "stopped before every matrix had a routing that fits"));
        }
    }
    free(lengths);
    matrix_lp_free(&lp);
    return ok;
}
