/* The two stages, and the cases of each. */
#include "routing/tidy_state.h"

#include "base/vector.h"
#include "routing/route_records.h"
#include "stream/metrics.h"

/* A link past the network's is this many times as long as a path through all nodes on the longest. */
#define VERY_LONG 4

/* After the deadline, failures are still adapted to new normal routes if that looks at no more routes than
 * this. */
#define MOST_LATE_ROUTES 1e6

/* With more commodities, tidying does not even begin after the deadline, unless some of them lack a route. */
enum { MOST_LATE_COMMODITIES = 20000 };

/* Trying another matrix's reroutes takes this share of the work of making new ones. */
#define SHARING_COST 0.1

/* An LP's work goes with the square of the commodities. The limits on that, for one case and for all of a
 * stage. */
#define MOST_LP_SIZE 2.5e7
#define MOST_STAGE_SIZE 2e8

void tidy_arc_lengths(const Graph *graph, const Network *network, double *length)
{
    int links =
        network && network->links.count < graph->link_count ? network->links.count : graph->link_count;
    LinkMetric *metrics = NEW(LinkMetric, network ? network->links.count : 0);
    Error ignored;
    bool given = network && network_has_metrics(network) && network_metrics(network, metrics, &ignored);
    double longest = 1;
    for (int a = 0; a < graph->arc_count; a++) {
        int e = graph->arcs[a].link;
        length[a] = !given || e >= links       ? 1
                    : a == graph->links[e].arc ? metrics[e].forward
                                               : metrics[e].backward;
        longest = greater(longest, length[a]);
    }
    for (int a = 0; a < graph->arc_count; a++)
        if (graph->arcs[a].link >= links)
            length[a] = VERY_LONG * graph->node_count * longest;
    free(metrics);
}

/* Where both directions share a lane, the longer counts. */
static double *lane_lengths(const Graph *graph, const Network *network)
{
    double *by_arc = NEW(double, graph->arc_count), *length = NEW(double, graph->lane_count);
    tidy_arc_lengths(graph, network, by_arc);
    for (int a = 0; a < graph->arc_count; a++)
        length[graph->arcs[a].lane] = greater(length[graph->arcs[a].lane], by_arc[a]);
    free(by_arc);
    return length;
}

static bool is_static(const OracleSetup *problem)
{
    return problem->one_routing || problem->series->count == 1;
}

static void stage_make(TidyStage *stage, const TidySetup *setup, const RoutingTable *routings, bool failures)
{
    static const FailureState only_state = {.utilization = 1};
    OracleSetup problem = setup->problem;
    const Series *series = problem.series;
    *stage = (TidyStage){.setup = setup,
                         .demands = problem.demands,
                         .series = series,
                         .failures = failures,
                         .given = problem.states ? problem.states->at : &only_state,
                         .fallback = routing_table_copy(routings),
                         .length = lane_lengths(problem.demands->graph, setup->network),
                         .mean = NEW(double, series->width)};
    for (int s = 0; s < (failures ? routings->states : 1); s++)
        PUSH(stage->states, stage->given[s]);
    problem.states = &stage->states;
    problem.order = SCENARIOS_RECENT;
    problem.resume = false;
    stage->oracle = oracle_new(&problem);
    stage->oracle->work->load_limit = failures ? NULL : setup->most;
    double size = (double)series->width * series->width;
    stage->large =
        size > MOST_LP_SIZE || size * stage->states.count * stage->oracle->work->rows.count > MOST_STAGE_SIZE;
    bool *left_out = NEW(bool, series->count);
    for (int t = 0; t < series->count; t++) {
        left_out[t] = (setup->left_out && setup->left_out[t]) || !routing_table_row(routings, t)[0];
        if (!left_out[t])
            vector_add(stage->mean, 1.0 / series->count, series_row(series, t), series->width);
    }
    oracle_leave_out(stage->oracle, left_out);
    free(left_out);
}

static void stage_free(TidyStage *stage)
{
    oracle_free(stage->oracle);
    routing_table_free(&stage->fallback);
    free(stage->states.at);
    free(stage->length);
    free(stage->mean);
}

static void stage_begin_routing(TidyStage *stage, Deadline deadline)
{
    OracleWork *work = stage->oracle->work;
    stage->oracle->setup.deadline = deadline;
    oracle_begin_query(stage->oracle, (OracleQuery){0});
    for (int lane = 0; lane < work->graph->lane_count; lane++)
        work->nominal[lane] = stage->setup->capacity[work->graph->lane_link[lane]];
}

/* Routes one case, relative to `normal`, into *slot. */
static void route_case(TidyStage *stage, RouteSet *normal, int matrix, int state, const RouteSet *shortest,
                       RouteSet *similar, bool search, RouteSet **slot)
{
    CaseRow *row = &stage->oracle->work->other_row;
    OracleCase at = case_of(stage->oracle, row, matrix, 0);
    case_set_normal(stage->oracle, &at, normal);
    RouteSet *routes = stage_route_case(stage, row, matrix, state, shortest, similar, search);
    route_set_keep(slot, routes);
    route_set_keep(&routes, NULL);
}

/* Whether what is left to do after the deadline is too much. */
static bool is_too_late(const TidyStage *stage, int state, int rows)
{
    return stage->failures && oracle_out_of_time(stage->oracle) &&
           (double)(stage->states.count - state) * (1 + SHARING_COST * rows) * stage->demands->count >
               MOST_LATE_ROUTES;
}

/* Largest first, so that a smaller matrix can often share a larger one's reroutes. */
static bool route_dynamic(TidyStage *stage, RoutingTable *table)
{
    const OracleWork *work = stage->oracle->work;
    for (int state = stage->failures; state < stage->states.count; state++) {
        if (is_too_late(stage, state, table->rows))
            return false;
        RouteSet *shortest = stage_shortest_routes(stage, state), *similar = NULL;
        for (int i = 0; i < stage->series->count; i++) {
            int t = work->by_size[i];
            RouteSet **row = routing_table_row(table, t);
            bool late = oracle_out_of_time(stage->oracle);
            if (work->left_out[t])
                continue;
            if (late && state == 0)
                route_set_keep(&row[0], routing_table_row(&stage->fallback, t)[0]);
            else
                route_case(stage, state ? row[0] : shortest, t, state, shortest, similar, !late, &row[state]);
            similar = state ? row[state] : NULL;
        }
        route_set_keep(&shortest, NULL);
    }
    return true;
}

/* On the active scenarios; the matrices that the result overloads become active, until none is left. */
static bool route_static(TidyStage *stage, RoutingTable *table)
{
    Oracle *oracle = stage->oracle;
    int matrix = oracle->setup.one_routing ? ANY_MATRIX : 0;
    for (bool search = true;;) {
        for (int state = stage->failures; state < stage->states.count; state++) {
            if (is_too_late(stage, state, 1))
                return false;
            RouteSet *shortest = stage_shortest_routes(stage, state);
            route_case(stage, state ? table->at[0] : shortest, matrix, state, shortest,
                       state ? table->at[state] : NULL, search && !oracle_out_of_time(oracle),
                       &table->at[state]);
            route_set_keep(&shortest, NULL);
        }
        stage_allow(stage, stage->level * (1 + ROOM_FOR_SHORT_PATHS + ROOM_FOR_TINY_SHARES));
        OracleStatus status =
            search ? oracle_replay_series(oracle, table->at, stage->states.count) : ORACLE_FEASIBLE;
        if (status == ORACLE_FEASIBLE)
            return true;
        search = status == ORACLE_INFEASIBLE && !oracle_out_of_time(oracle);
    }
}

static bool run_stage(const TidySetup *setup, const RoutingTable *routings, bool failures, Deadline deadline,
                      RoutingTable *table)
{
    TidyStage stage;
    stage_make(&stage, setup, routings, failures);
    stage_find_level(&stage, deadline_share(deadline, 0.5));
    stage_begin_routing(&stage, deadline);
    bool done = is_static(&setup->problem) ? route_static(&stage, table) : route_dynamic(&stage, table);
    stage_free(&stage);
    return done;
}

RoutingTable tidy_routings(const TidySetup *setup, const RoutingTable *routings)
{
    const OracleSetup *problem = &setup->problem;
    if (problem->demands->count > MOST_LATE_COMMODITIES && deadline_passed(problem->deadline) &&
        (!is_static(problem) || routings->at[0]->unrouted.count == 0))
        return routing_table_copy(routings);
    RoutingTable table = routing_table_new(is_static(problem) ? 1 : problem->series->count, routings->states);
    bool failures = routings->states > 1;
    run_stage(setup, routings, false, deadline_share(problem->deadline, failures ? 0.3 : 1), &table);
    if (!failures || run_stage(setup, routings, true, problem->deadline, &table))
        return table;
    routing_table_free(&table);
    return routing_table_copy(routings);
}

void tidy_to_plan(const TidySetup *setup, const RoutingTable *routings, Plan *plan)
{
    const OracleSetup *problem = &setup->problem;
    RoutingTable table = tidy_routings(setup, routings);
    routing_table_to_plan(&table, problem->demands, problem->series,
                          problem->states ? problem->states->at : &(FailureState){0}, plan);
    routing_table_free(&table);
}
