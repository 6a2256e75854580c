/* The queries: which cases each looks at, and in what order. */
#include "routing/oracle_state.h"

#include "base/random.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* A static routing is replayed on this many matrices at once, or on as many as hold the second figure. */
enum { BLOCK_MATRICES = 64, BLOCK_VALUES = 1 << 20 };

static OracleStatus settle(Oracle *oracle, CaseRow *row, int matrix, int state, bool all)
{
    if (oracle_out_of_time(oracle)) {
        oracle->required_known = false;
        return ORACLE_UNKNOWN;
    }
    OracleCase at = case_of(oracle, row, matrix, state);
    at.all = all;
    OracleStatus status = case_settle(oracle, &at);
    route_set_keep(&at.attempt, NULL);
    return status;
}

/* The published strategies take the matrices by size or in a fixed random order. */
static void order_cases(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    double *keys = NEW(double, work->cases.count);
    for (int c = 0; c < work->cases.count; c++) {
        int matrix = oracle->active.matrices.at[c / work->state_count];
        Random place = {oracle->setup.seed + (uint64_t)matrix};
        keys[c] = oracle->setup.order == SCENARIOS_BY_SIZE ? work->totals[matrix] : random_real(&place);
    }
    sort_descending(keys, work->cases.count, work->cases.at);
    free(keys);
}

/* Reroutes are relative to the row's normal routing, so that is settled first, and once. */
static OracleStatus settle_active(Oracle *oracle, int c, long pass)
{
    OracleWork *work = oracle->work;
    int place = c / work->state_count, state = c % work->state_count;
    int matrix = oracle->setup.one_routing ? ANY_MATRIX : oracle->active.matrices.at[place];
    OracleStatus status = ORACLE_FEASIBLE;
    if (work->rows.at[place].query != pass)
        status = settle(oracle, &work->rows.at[place], matrix, 0, false);
    if (state == 0 || status == ORACLE_UNKNOWN ||
        (status != ORACLE_FEASIBLE && work->failures >= work->query.cuts))
        return status;
    OracleStatus after = settle(oracle, &work->rows.at[place], matrix, state, false);
    return after == ORACLE_FEASIBLE ? status : after;
}

static OracleStatus check_active(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    bool recent_first = oracle->setup.order == SCENARIOS_RECENT || oracle->setup.one_routing;
    int count = work->cases.count, first = oracle->setup.resume ? work->next_case : 0;
    long pass = ++work->query_number;
    if (!recent_first)
        order_cases(oracle);
    for (int i = 0; i < count; i++) {
        int at = (first + i) % count, c = work->cases.at[at];
        OracleStatus status = settle_active(oracle, c, pass);
        if (status == ORACLE_FEASIBLE)
            continue;
        if (recent_first && !oracle->setup.resume) {
            COPY(work->cases.at + 1, work->cases.at, at);
            work->cases.at[0] = c;
        }
        work->next_case = at + 1;
        if (status == ORACLE_UNKNOWN || work->failures >= work->query.cuts) {
            oracle->required_known &= count == 1 || (i == count - 1 && work->state_count == 1);
            return work->failures ? ORACLE_INFEASIBLE : ORACLE_UNKNOWN;
        }
    }
    return work->failures ? ORACLE_INFEASIBLE : ORACLE_FEASIBLE;
}

static void keep_row(Oracle *oracle, int matrix, const CaseRow *row)
{
    RouteSet **routes = routing_table_row(&oracle->routings, matrix);
    for (int state = 0; state < oracle->work->state_count; state++)
        route_set_keep(&routes[state], row->routes[state]);
}

OracleStatus oracle_check_matrix(Oracle *oracle, int matrix, bool all)
{
    OracleWork *work = oracle->work;
    CaseRow *row = &work->other_row;
    work->other_known = false;
    for (int state = 0; state < work->state_count; state++) {
        route_set_keep(&row->routes[state], NULL);
        OracleStatus status = settle(oracle, row, matrix, state, all);
        if (status != ORACLE_FEASIBLE)
            return status;
    }
    keep_row(oracle, matrix, row);
    return ORACLE_FEASIBLE;
}

/* After the active scenarios have passed. Largest first, since those fail soonest. */
static OracleStatus check_other_matrices(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    int checked = work->rows.count;
    oracle->routings = routing_table_new(oracle->setup.series->count, work->state_count);
    for (int i = 0; i < oracle->setup.series->count; i++) {
        int matrix = work->by_size[i], place = oracle->active.place[matrix];
        OracleStatus status = ORACLE_FEASIBLE;
        if (place >= 0 && place < checked)
            keep_row(oracle, matrix, &work->rows.at[place]);
        else if (!work->left_out[matrix])
            status = oracle_check_matrix(oracle, matrix, true);
        if (status == ORACLE_FEASIBLE)
            continue;
        if (work->rows.count == checked)
            oracle_activate(oracle, matrix);
        oracle->required_known = false;
        return status;
    }
    return ORACLE_FEASIBLE;
}

/* Some matrices of the series, and each lane's worst so far. */
typedef struct {
    Ints matrices;
    double *volumes, *normal_load;
    double *excess; /* by lane: the greatest overload */
    int *worst;     /* by lane */
} SeriesBlock;

static bool replay_block(Oracle *oracle, SeriesBlock *block, RouteSet *const *routes, int states)
{
    OracleWork *work = oracle->work;
    const Series *series = oracle->setup.series;
    int width = block->matrices.count, lanes = work->graph->lane_count;
    for (int column = 0; column < width; column++) {
        const double *volumes = series_row(series, block->matrices.at[column]);
        for (int k = 0; k < series->width; k++)
            block->volumes[(size_t)k * (size_t)width + (size_t)column] = volumes[k];
    }
    work->work += 3.0 * width * series->width;
    for (int state = 0; state < states; state++) {
        RoutingCase task = case_of(oracle, NULL, ANY_MATRIX, state).task;
        task.volumes = (VolumeBlock){block->volumes, width, width};
        task.normal = routes[0];
        task.normal_load = block->normal_load;
        if (oracle_out_of_time(oracle) ||
            (state ? replay_reroutes(&work->replay, &task, routes[state])
                   : replay_routes(&work->replay, &task, routes[0], true)) == REPLAY_INCOMPLETE)
            return false;
        if (state == 0)
            COPY(block->normal_load, work->replay.load.at, lanes * width);
        for (int lane = 0; lane < lanes; lane++) {
            double needed = work->replay.peak[lane] / work->states[state].utilization;
            double excess = work->replay.peak[lane] - task.capacity[lane] * (1 + TOLERANCE_LOAD);
            oracle->required[lane] = greater(oracle->required[lane], needed);
            if (excess <= block->excess[lane])
                continue;
            int column = 0;
            while (work->replay.load.at[(size_t)lane * (size_t)width + (size_t)column] <
                   work->replay.peak[lane])
                column++;
            block->excess[lane] = excess;
            block->worst[lane] = block->matrices.at[column];
        }
    }
    return true;
}

OracleStatus oracle_replay_series(Oracle *oracle, RouteSet *const *routes, int states)
{
    OracleWork *work = oracle->work;
    const Series *series = oracle->setup.series;
    int lanes = work->graph->lane_count;
    int width = (int)greater(1, lesser(BLOCK_MATRICES, BLOCK_VALUES / (1.0 + series->width)));
    if (oracle->active.matrices.count == work->kept)
        return ORACLE_FEASIBLE;
    SeriesBlock block = {.volumes = NEW(double, width * series->width),
                         .normal_load = NEW(double, width *lanes),
                         .excess = NEW(double, lanes),
                         .worst = NEW(int, lanes)};
    OracleStatus status = ORACLE_FEASIBLE;
    for (int t = 0; t < series->count && status == ORACLE_FEASIBLE; t++) {
        if (!work->left_out[t] && oracle->active.place[t] < 0)
            PUSH(block.matrices, t);
        if (block.matrices.count == 0 || (block.matrices.count < width && t + 1 < series->count))
            continue;
        status = replay_block(oracle, &block, routes, states) ? ORACLE_FEASIBLE : ORACLE_UNKNOWN;
        block.matrices.count = 0;
    }
    oracle->required_known &= status != ORACLE_UNKNOWN;

    for (int lane = 0; lane < lanes && status != ORACLE_UNKNOWN; lane++)
        if (block.excess[lane] > 0) {
            oracle_activate(oracle, block.worst[lane]);
            status = ORACLE_INFEASIBLE;
        }
    void *arrays[] = {block.matrices.at, block.volumes, block.normal_load, block.excess, block.worst};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return status;
}

/* Every matrix that the routings overload becomes active, until none is left. */
static OracleStatus check_static(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    for (;;) {
        OracleStatus status = check_active(oracle);
        if (status != ORACLE_FEASIBLE || !work->query.all)
            return status;
        status = oracle_replay_series(oracle, work->rows.at[0].routes, work->state_count);
        if (status == ORACLE_FEASIBLE) {
            oracle->routings = routing_table_new(1, work->state_count);
            keep_row(oracle, 0, &work->rows.at[0]);
        }
        if (status != ORACLE_INFEASIBLE)
            return status;
        CLEAR(oracle->required, work->graph->lane_count);
    }
}

static OracleStatus check_nominal(Oracle *oracle, OracleQuery query)
{
    oracle_begin_query(oracle, query);
    OracleStatus status = oracle->setup.one_routing ? check_static(oracle) : check_active(oracle);
    if (status == ORACLE_FEASIBLE && query.all && !oracle->setup.one_routing)
        status = check_other_matrices(oracle);
    if (status != ORACLE_FEASIBLE)
        routing_table_free(&oracle->routings);
    return status;
}

void oracle_set_nominal(Oracle *oracle, const double *by_link)
{
    const Graph *graph = oracle->work->graph;
    for (int lane = 0; lane < graph->lane_count; lane++)
        oracle->work->nominal[lane] = by_link[graph->lane_link[lane]];
}

OracleStatus oracle_check(Oracle *oracle, const double *capacity, OracleQuery query)
{
    oracle_set_nominal(oracle, capacity);
    return check_nominal(oracle, query);
}

OracleStatus oracle_check_lanes(Oracle *oracle, const double *capacity, OracleQuery query)
{
    COPY(oracle->work->nominal, capacity, oracle->work->graph->lane_count);
    return check_nominal(oracle, query);
}

static OracleCase foreign_case(Oracle *oracle, const double *volumes, int state)
{
    OracleCase at = case_of(oracle, &oracle->work->other_row, ANY_MATRIX, state);
    at.foreign = true;
    at.total = vector_sum(volumes, oracle->setup.demands->count);
    at.task.volumes = volume_block_of(volumes);
    at.task.peak = volumes;
    return at;
}

/* Gives a failure of this matrix normal routes to start from: the last ones, or else any. */
static void prepare_normal(Oracle *oracle, const double *volumes)
{
    OracleWork *work = oracle->work;
    CaseRow *row = &work->other_row;
    size_t size = (size_t)oracle->setup.demands->count * sizeof *volumes;
    if (work->other_known && row->normal && memcmp(volumes, work->other_volumes, size) == 0)
        return;
    OracleCase at = foreign_case(oracle, volumes, 0);
    case_set_normal(oracle, &at, row->normal ? row->normal : work->memory[0].recent[0]);
}

OracleStatus oracle_route_sets(Oracle *oracle, const double *capacity, const double *volumes, int state,
                               OracleQuery query, RouteSet **normal, RouteSet **reroutes)
{
    OracleWork *work = oracle->work;
    const Demands *demands = oracle->setup.demands;
    CaseRow *row = &work->other_row;
    COPY(work->nominal, capacity, work->graph->lane_count);
    oracle_begin_query(oracle, query);
    if (state > 0)
        prepare_normal(oracle, volumes);
    route_set_keep(&row->routes[state], NULL); /* the recent ones include it, after any suggestion */
    OracleCase at = foreign_case(oracle, volumes, state);
    at.wants_attempt = normal || query.grow || query.open_first;
    OracleStatus status = case_settle(oracle, &at);
    COPY(work->other_volumes, volumes, demands->count);
    work->other_known = true;
    RouteSet *routes = status == ORACLE_FEASIBLE ? row->routes[state] : at.attempt;
    bool found = status == ORACLE_FEASIBLE || oracle->required_known;
    if (normal) {
        route_set_keep(normal, !found ? NULL : state ? row->normal : routes);
        route_set_keep(reroutes, found && state ? routes : NULL);
    }
    route_set_keep(&at.attempt, NULL);
    return status;
}

OracleStatus oracle_route(Oracle *oracle, const double *capacity, const double *volumes, int state,
                          OracleQuery query, Paths *paths)
{
    RouteSet *normal = NULL, *reroutes = NULL;
    OracleStatus status =
        oracle_route_sets(oracle, capacity, volumes, state, query, paths ? &normal : NULL, &reroutes);
    if (normal)
        route_set_merge(oracle->setup.demands, normal, reroutes, &oracle->work->states[state], paths);
    else if (paths)
        paths_clear(paths);
    route_set_keep(&normal, NULL);
    route_set_keep(&reroutes, NULL);
    return status;
}

RouteSet *oracle_last_routes(const Oracle *oracle)
{
    return oracle->work->other_row.routes[0];
}
