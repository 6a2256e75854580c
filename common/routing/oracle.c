/* The oracle's matrices, and the routings that it keeps. */
#include "routing/oracle_state.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* A series this short is all active from the start. */
enum { FEW_MATRICES = 12 };

/* What a query may do, in operations, before it looks at the deadline: some milliseconds. A case
 * takes about the second figure for each commodity. */
#define GRACE_WORK 2e7
#define WORK_A_COMMODITY 1e3

static void add_row(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    for (int state = 0; state < work->state_count; state++)
        PUSH(work->cases, work->rows.count * work->state_count + state);
    PUSH(work->rows, (CaseRow){.routes = NEW(RouteSet *, work->state_count)});
}

static void case_row_clear(CaseRow *row, int states)
{
    for (int state = 0; state < states; state++)
        route_set_keep(&row->routes[state], NULL);
    route_set_keep(&row->normal, NULL);
    row->query = 0;
}

static void free_row(CaseRow *row, int states)
{
    case_row_clear(row, states);
    free(row->routes);
    free(row->load.at);
}

bool oracle_activate(Oracle *oracle, int matrix)
{
    if (oracle->work->left_out[matrix] || !scenarios_add(&oracle->active, matrix))
        return false;
    if (!oracle->setup.one_routing)
        add_row(oracle);
    return true;
}

/* The matrices in which some node sends or receives most. */
static void activate_node_peaks(Oracle *oracle)
{
    const Demands *demands = oracle->setup.demands;
    const Graph *graph = demands->graph;
    bool undirected = graph->link_count && graph->links[0].model == LINKS_UNDIRECTED;
    int sums = 2 * graph->node_count, in = undirected ? 0 : graph->node_count, *where = NEW(int, sums);
    double *sum = NEW(double, sums), *most = NEW(double, sums);
    for (int t = 0; t < oracle->setup.series->count; t++) {
        const double *volumes = series_row(oracle->setup.series, t);
        CLEAR(sum, sums);
        for (int k = 0; k < demands->count; k++) {
            sum[demands->commodities[k].source] += volumes[k];
            sum[in + demands->commodities[k].target] += volumes[k];
        }
        for (int i = 0; i < sums; i++)
            if (sum[i] > most[i]) {
                most[i] = sum[i];
                where[i] = t;
            }
    }
    for (int i = 0; i < sums; i++)
        if (most[i] > 0)
            oracle_activate(oracle, where[i]);
    free(sum);
    free(most);
    free(where);
}

static void measure_kept(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    const Series *series = oracle->setup.series;
    CLEAR(work->peak, series->width);
    work->total = work->kept = 0;
    for (int t = 0; t < series->count; t++)
        if (!work->left_out[t]) {
            vector_raise(work->peak, series_row(series, t), series->width);
            work->total = greater(work->total, work->totals[t]);
            work->kept++;
        }
}

static void take_series(Oracle *oracle)
{
    OracleWork *work = oracle->work;
    const Series *series = oracle->setup.series;
    work->left_out = NEW(bool, series->count);
    work->peak = NEW(double, series->width);
    work->totals = NEW(double, series->count);
    work->by_size = NEW(int, series->count);
    for (int t = 0; t < series->count; t++)
        work->totals[t] = vector_sum(series_row(series, t), series->width);
    sort_descending(work->totals, series->count, work->by_size);
    measure_kept(oracle);
    if (oracle->setup.one_routing)
        add_row(oracle);
    for (int i = 0; i < (series->count <= FEW_MATRICES ? series->count : 1); i++)
        oracle_activate(oracle, work->by_size[i]);
    if (series->count > FEW_MATRICES)
        activate_node_peaks(oracle);
}

static void make_rules(RoutingRules *rules, const Demands *demands, bool after_failure)
{
    *rules = (RoutingRules){.demands = *demands, .reroute_rate = 1};
    if (after_failure) {
        rules->demands.commodities = CLONE(demands->commodities, demands->count);
        rules->demands.groups = NULL;
    }
    for (int k = 0; k < demands->count; k++) {
        if (after_failure)
            rules->demands.commodities[k].diversification = 0;
        rules->diversified |= commodity_is_diversified(&rules->demands.commodities[k]);
        rules->hop_limited |= demands->commodities[k].hops > 0;
    }
    rules->pricer = pricer_new(&rules->demands);
}

Oracle *oracle_new(const OracleSetup *setup)
{
    const Demands *demands = setup->demands;
    int lanes = demands->graph->lane_count, states = setup->states ? setup->states->count : 1;
    Paths none = {0};
    OracleWork *work = NEW(OracleWork, 1);
    *work = (OracleWork){.graph = demands->graph,
                         .states = setup->states ? setup->states->at : &work->only_state,
                         .state_count = states,
                         .only_state = {.utilization = 1},
                         .other_row = {.routes = NEW(RouteSet *, states)},
                         .other_volumes = NEW(double, demands->count),
                         .memory = NEW(StateCache, states),
                         .no_routes = route_set_new(demands, &none),
                         .nominal = NEW(double, lanes),
                         .capacity = NEW(double, lanes),
                         .down = NEW(bool, lanes),
                         .closed = NEW(bool, lanes),
                         .replay = replay_new(demands),
                         .rerouter = rerouter_new(demands, setup->seed)};
    make_rules(&work->rules[0], demands, false);
    if (states > 1)
        make_rules(&work->rules[1], demands, true);
    Oracle *oracle = NEW(Oracle, 1);
    *oracle = (Oracle){.setup = *setup,
                       .active = scenarios_new(setup->series),
                       .required = NEW(double, lanes),
                       .pressure = NEW(double, lanes),
                       .work = work};
    if (setup->series)
        take_series(oracle);
    return oracle;
}

double oracle_work(const Oracle *oracle)
{
    const OracleWork *work = oracle->work;
    double sum = work->work + work->replay.work + rerouter_work(work->rerouter);
    for (int i = 0; i < LENGTH(work->rules); i++)
        sum += (work->rules[i].pricer ? pricer_work(work->rules[i].pricer) : 0) +
               (work->rules[i].rmp ? rmp_work(work->rules[i].rmp) : 0);
    return sum;
}

void oracle_begin_query(Oracle *oracle, OracleQuery query)
{
    OracleWork *work = oracle->work;
    while (oracle->cuts.count)
        free(oracle->cuts.at[--oracle->cuts.count].links.at);
    routing_table_free(&oracle->routings);
    CLEAR(oracle->required, work->graph->lane_count);
    CLEAR(oracle->pressure, work->graph->lane_count);
    oracle->required_known = true;
    oracle->refusal.state = oracle->refusal.lengths.count = 0;
    oracle->refusal.matrix = ANY_MATRIX;
    oracle->refusal.commodity = -1;
    work->query = query;
    work->query.single &= oracle->setup.unsplittable;
    work->query_number++;
    work->query_start = oracle_work(oracle);
    work->failures = 0;
}

bool oracle_out_of_time(const Oracle *oracle)
{
    double one_case = WORK_A_COMMODITY * oracle->setup.demands->count;
    return oracle_work(oracle) + one_case > oracle->work->query_start + GRACE_WORK &&
           deadline_passed(oracle->setup.deadline);
}

void oracle_free(Oracle *oracle)
{
    if (!oracle)
        return;
    OracleWork *work = oracle->work;
    oracle_begin_query(oracle, (OracleQuery){0});
    for (int i = 0; i < work->rows.count; i++)
        free_row(&work->rows.at[i], work->state_count);
    free_row(&work->other_row, work->state_count);
    for (int state = 0; state < work->state_count; state++) {
        for (int i = 0; i < RECENT_ROUTINGS; i++)
            route_set_keep(&work->memory[state].recent[i], NULL);
        free(work->memory[state].binding.at);
    }
    for (int i = 0; i < LENGTH(work->rules); i++) {
        pricer_free(work->rules[i].pricer);
        rmp_free(work->rules[i].rmp);
    }
    demands_free(&work->rules[1].demands);
    route_set_keep(&work->suggestion, NULL);
    route_set_keep(&work->no_routes, NULL);
    replay_free(&work->replay);
    rerouter_free(work->rerouter);
    single_free(work->single);
    paths_free(&work->paths);
    scenarios_free(&oracle->active);
    void *arrays[] = {work->left_out,   work->peak,          work->totals,    work->by_size,
                      work->rows.at,    work->other_volumes, work->memory,    work->cases.at,
                      work->nominal,    work->capacity,      work->down,      work->closed,
                      oracle->required, oracle->pressure,    oracle->cuts.at, oracle->refusal.lengths.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(work);
    free(oracle);
}

void oracle_leave_out(Oracle *oracle, const bool *left_out)
{
    OracleWork *work = oracle->work;
    int count = oracle->active.matrices.count, *before = CLONE(oracle->active.matrices.at, count);
    for (int t = 0; t < oracle->setup.series->count; t++)
        work->left_out[t] = left_out && left_out[t];
    measure_kept(oracle);
    scenarios_clear(&oracle->active);
    for (int state = 0; state < work->state_count; state++)
        work->memory[state].binding.count = 0;
    for (int i = 0; i < count; i++) {
        if (!work->left_out[before[i]])
            scenarios_add(&oracle->active, before[i]);
        if (oracle->setup.one_routing)
            continue;
        if (work->left_out[before[i]])
            free_row(&work->rows.at[i], work->state_count);
        else
            work->rows.at[oracle->active.matrices.count - 1] = work->rows.at[i];
    }
    if (!oracle->setup.one_routing)
        work->rows.count = oracle->active.matrices.count;
    work->cases.count = work->rows.count * work->state_count;
    for (int c = 0; c < work->cases.count; c++)
        work->cases.at[c] = c;
    for (int i = 0; i < oracle->setup.series->count && !oracle->active.matrices.count; i++)
        oracle_activate(oracle, work->by_size[i]);
    free(before);
}

void oracle_remember(Oracle *oracle, int state, RouteSet *routes)
{
    RouteSet **recent = oracle->work->memory[state].recent;
    int place = 0, last = (state ? RECENT_REROUTES : RECENT_ROUTINGS) - 1;
    while (place < last && recent[place] != routes)
        place++;
    route_set_keep(&recent[place], routes);
    COPY(recent + 1, recent, place);
    recent[0] = routes;
}

/* Whether the paths route the whole commodity, within its hop limit, and none takes more than it may. */
static bool keeps_rules(const Commodity *commodity, const Path *paths, int count)
{
    double total = 0, most = commodity_is_diversified(commodity) ? commodity->diversification : 1;
    for (int p = 0; p < count; p++) {
        if ((commodity->hops && paths[p].hops > commodity->hops) ||
            paths[p].fraction > most + TOLERANCE_CHECK)
            return false;
        total += paths[p].fraction;
    }
    return fabs(total - 1) <= 0.5 * TOLERANCE_CHECK;
}

void oracle_suggest(Oracle *oracle, int matrix, Paths *paths)
{
    OracleWork *work = oracle->work;
    const Demands *demands = oracle->setup.demands;
    RouteSet *given = route_set_of_reroutes(paths);
    Paths valid = {0};
    for (int first = 0, end; first < given->paths.list.count; first = end) {
        const Path *own = given->paths.list.at + first;
        end = paths_commodity_end(&given->paths, first);
        if (keeps_rules(&demands->commodities[own->commodity], own, end - first))
            paths_append(&valid, &given->paths, own, end - first);
    }
    route_set_keep(&given, NULL);
    RouteSet *routes = route_set_new(demands, &valid);
    work->work += 60.0 * routes->paths.arcs.count;
    if (matrix == ANY_MATRIX)
        route_set_keep(&work->suggestion, routes);
    if (oracle->setup.one_routing && work->rows.count)
        route_set_keep(&work->rows.at[0].routes[0], routes);
    if (!oracle->setup.one_routing && matrix != ANY_MATRIX && oracle->active.place[matrix] >= 0)
        route_set_keep(&work->rows.at[oracle->active.place[matrix]].routes[0], routes);
    else
        oracle_remember(oracle, 0, routes);
    route_set_keep(&routes, NULL);
}

void oracle_adopt(Oracle *oracle, const RoutingTable *routings)
{
    OracleWork *work = oracle->work;
    for (int i = work->rows.count - 1; i >= 0 && routings->rows; i--) {
        RouteSet **routes = routing_table_row(routings, oracle->active.matrices.at[i]);
        for (int state = 0; routes[0] && state < work->state_count; state++) {
            route_set_keep(&work->rows.at[i].routes[state], routes[state]);
            if (routes[state] && i < RECENT_REROUTES)
                oracle_remember(oracle, state, routes[state]);
        }
    }
}

bool oracle_require_suggestion(Oracle *oracle, bool all)
{
    OracleWork *work = oracle->work;
    int lanes = work->graph->lane_count;
    vector_fill(work->nominal, INFINITY, lanes);
    OracleCase at = case_of(oracle, NULL, ANY_MATRIX, 0);
    oracle->required_known =
        work->suggestion && replay_routes(&work->replay, &at.task, work->suggestion, true) == REPLAY_FITS;
    if (!oracle->required_known)
        return false;
    vector_add(oracle->required, 1 / work->states[0].utilization, work->replay.peak, lanes);
    if (all) {
        COPY(work->nominal, oracle->required, lanes);
        oracle_replay_series(oracle, &work->suggestion, 1);
    }
    return oracle->required_known;
}

bool oracle_replay_suggestion(Oracle *oracle, bool all)
{
    oracle_begin_query(oracle, (OracleQuery){0});
    return oracle_require_suggestion(oracle, all);
}

void oracle_mean_loads(Oracle *oracle, double *mean)
{
    const OracleWork *work = oracle->work;
    int lanes = work->graph->lane_count, values = 0;
    CLEAR(mean, lanes);
    for (int i = 0; i < work->rows.count && lanes; i++) {
        const CaseRow *row = &work->rows.at[i];
        int width = row->load.count / lanes;
        for (int lane = 0; lane < lanes && width; lane++)
            mean[lane] += vector_sum(row->load.at + (size_t)lane * (size_t)width, width);
        values += width;
    }
    vector_scale(mean, values ? 1.0 / values : 0, lanes);
}
