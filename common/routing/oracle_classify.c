/* A status for every matrix of the series. */
#include "routing/oracle_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* Cuts that oracle_classify keeps, to refuse further matrices without an LP. */
enum { KEPT_REFUSALS = 32 };

/* Prices for a unit of each commodity: no matrix that pays more than `supply` is carried. */
typedef struct {
    double *prices, supply;
} PriceLimit;

static PriceLimit limit_of_refusal(Oracle *oracle)
{
    const OracleWork *work = oracle->work;
    const OracleRefusal *refusal = &oracle->refusal;
    PriceLimit limit = {NEW(double, oracle->setup.demands->count), 0};
    double *lengths = NEW(double, work->graph->lane_count);
    for (int lane = 0; lane < work->graph->lane_count; lane++)
        lengths[lane] = work->nominal[lane] > 0 ? 0 : INFINITY;
    for (const LaneLength *at = refusal->lengths.at; at < refusal->lengths.at + refusal->lengths.count;
         at++) {
        lengths[at->lane] += at->length;
        limit.supply += at->length * work->nominal[at->lane] * work->states[refusal->state].utilization;
    }
    oracle_unit_prices(oracle, refusal->state, lengths, limit.prices);
    free(lengths);
    return limit;
}

static void classify_dynamic(Oracle *oracle, OracleStatus *status)
{
    OracleWork *work = oracle->work;
    const Series *series = oracle->setup.series;
    int lanes = work->graph->lane_count, found = 0;
    PriceLimit limits[KEPT_REFUSALS] = {{0}};
    double *required = NEW(double, lanes);
    oracle->routings = routing_table_new(series->count, work->state_count);
    for (int i = 0; i < series->count; i++) {
        int matrix = work->by_size[i];
        bool refused = false;
        for (int j = 0; j < KEPT_REFUSALS && j < found && !refused; j++) {
            refused = vector_dot(limits[j].prices, series_row(series, matrix), series->width) >
                      limits[j].supply * (1 + TOLERANCE_CHECK);
            work->work += 2.0 * series->width;
        }
        work->failures = 0;
        status[matrix] = refused ? ORACLE_INFEASIBLE : oracle_check_matrix(oracle, matrix, false);
        if (status[matrix] == ORACLE_FEASIBLE)
            COPY(required, oracle->required, lanes);
        else
            COPY(oracle->required, required, lanes);
        if (work->failures && oracle->refusal.lengths.count) {
            PriceLimit *limit = &limits[found++ % KEPT_REFUSALS];
            free(limit->prices);
            *limit = limit_of_refusal(oracle);
        }
    }
    oracle->required_known = true;
    for (int j = 0; j < KEPT_REFUSALS; j++)
        free(limits[j].prices);
    free(required);
}

static bool fits_static_routing(Oracle *oracle, int matrix)
{
    OracleWork *work = oracle->work;
    RouteSet **routes = oracle->routings.at;
    OracleCase at = case_of(oracle, &work->other_row, matrix, 0);
    work->other_known = false;
    bool fits = replay_routes(&work->replay, &at.task, routes[0], false) == REPLAY_FITS;
    if (fits && work->state_count > 1)
        case_set_normal(oracle, &at, routes[0]);
    for (int state = 1; fits && state < work->state_count; state++) {
        at = case_of(oracle, &work->other_row, matrix, state);
        fits = replay_reroutes(&work->replay, &at.task, routes[state]) == REPLAY_FITS;
    }
    return fits;
}

int oracle_classify(Oracle *oracle, const double *capacity, OracleStatus *status)
{
    OracleQuery query = {.all = true, .single = true};
    int count = oracle->setup.series->count, carried = 0;
    if (oracle->setup.one_routing) {
        bool found = oracle_check(oracle, capacity, query) == ORACLE_FEASIBLE;
        for (int t = 0; t < count; t++) {
            bool fits = found && (!oracle->work->left_out[t] ||
                                  (!oracle_out_of_time(oracle) && fits_static_routing(oracle, t)));
            status[t] = fits ? ORACLE_FEASIBLE : ORACLE_UNKNOWN;
        }
    } else {
        oracle_set_nominal(oracle, capacity);
        oracle_begin_query(oracle, query);
        classify_dynamic(oracle, status);
    }
    for (int t = 0; t < count; t++)
        carried += status[t] == ORACLE_FEASIBLE;
    return carried;
}
