/* Routing by metrics, against plain arithmetic and brute force. */
#include "igp_cases.h"

#include "base/vector.h"
#include "design/igp_design.h"
#include "igp/flow_bound.h"
#include "igp/metric_search.h"
#include "igp/shares.h"
#include "igp/waypoint_search.h"
#include "igp/working_set.h"

static const Limits unhurried = {{INFINITY}, 0, 1, 1};

/* ---- Loads ---- */

static void tracker_follows_changes(void **state)
{
    (void)state;
    for (int seed = 0; seed < 36; seed++) {
        IgpCase c;
        igp_case_make(&c, seed, 5 + seed % 5, 3 + seed % 7, 1 + seed % 2 * 2, 40, -1);
        WorkingSet set = {0};
        TrackedSet tracked = {0};
        double *metric = c.routing.metric, unit = seed % 4 ? 1 : 0.1, load[MOST_ARCS];
        vector_scale(metric, unit, c.graph.arc_count);
        for (int t = 0; t < c.series.count; t++)
            working_set_add(&set, (Scenario){0, t});
        tracked_set_update(&tracked, &c.problem, &set, metric, true);
        TrackedState *own = &tracked.states.at[0];
        for (int move = 0; move < 100; move++) {
            MetricChange changes[4];
            int count = 1 + random_below(&c.random, 4), first = random_below(&c.random, c.graph.arc_count);
            for (int i = 0; i < count; i++) {
                int value = random_below(&c.random, 5);
                changes[i] =
                    (MetricChange){(first + i) % c.graph.arc_count, value ? unit * value : (double)INFINITY};
            }
            tracked_state_try(own, changes, count);
            if (move % 3 == 0) {
                tracker_undo(&own->tracker);
                continue;
            }
            own->stranded = tracked_state_stranded(own);
            tracker_keep(&own->tracker);
            for (int i = 0; i < count; i++)
                metric[changes[i].arc] = changes[i].metric;
            Plain plain = plain_new(&c.graph, metric, &c.states.at[0]);
            for (int t = 0; t < c.series.count; t++) {
                assert_int_equal(plain_loads(&c, &plain, &c.routing, 0, t, load), own->stranded == 0);
                for (int lane = 0; lane < c.graph.lane_count; lane++)
                    assert_near(own->tracker.load[lane * c.series.count + t], load[lane], 1e-10);
            }
        }
        tracked_set_free(&tracked);
        working_set_free(&set);
        igp_case_free(&c);
    }
}

static void steer_at_random(IgpCase *c)
{
    for (int k = 0; k < c->series.width; k += 1 + random_below(&c->random, 4))
        for (int lists = 1 + random_below(&c->random, 2), i = 0; i < lists; i++) {
            int waypoints[3], count = random_below(&c->random, 4);
            for (int w = 0; w < count; w++)
                waypoints[w] = random_below(&c->random, c->graph.node_count);
            igp_routing_add_list(&c->routing, k, 1.0 / lists, waypoints, count);
        }
}

static void simulation_and_routing_matrix_are_right(void **state)
{
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        IgpCase c;
        Simulation simulation;
        double need[MOST_ARCS], by_arc[MOST_ARCS], load[MOST_ARCS];
        igp_case_make(&c, seed, seed == 7 ? 4 : 4 + seed % 5, seed % 7, seed == 7 ? 300 : 1 + seed % 4, 30,
                      2);
        if (seed % 5)
            steer_at_random(&c);
        assert_true(igp_simulate(&c.problem, &c.routing, (SimulationRequest){0}, NO_DEADLINE, &simulation));
        assert_near(simulation.fill, plain_fill(&c, &c.routing, need), 1e-12);
        assert_int_equal(simulation.stranded_pair, -1);
        for (int e = 0; e < c.graph.link_count; e++) {
            assert_near(simulation.links[e].need, need[e], 1e-12);
            assert_int_equal(simulation.links[e].need == 0, need[e] == 0);
        }
        FlowBound bound = igp_flow_bound(&c.problem, c.routing.metric, &simulation, INFINITY, NO_DEADLINE);
        assert_true(bound.normal > 0 && bound.normal <= simulation.congestion * (1 + 1e-12));
        assert_true(bound.failure <= simulation.failure_congestion * (1 + 1e-12));

        RoutingMatrix matrix = routing_matrix_new(&c.network, &c.graph, &c.routing);
        Plain plain = plain_new(&c.graph, c.routing.metric, &c.states.at[0]);
        routing_matrix_loads(&matrix, c.series.values, by_arc);
        plain_loads(&c, &plain, &c.routing, 0, 0, load);
        for (int a = 0; a < c.graph.arc_count; a++)
            load[c.graph.arcs[a].lane] -= by_arc[a];
        for (int lane = 0; lane < c.graph.lane_count; lane++)
            assert_near(load[lane], 0, 1e-11);
        routing_matrix_free(&matrix);
        simulation_free(&simulation);
        igp_case_free(&c);
    }
}

/* ---- Searches ---- */

/* Counts through all vectors of digits below `base`. False after the last. */
static bool next_vector(int *digits, int count, int base)
{
    for (int i = 0; i < count; i++) {
        if (++digits[i] < base)
            return true;
        digits[i] = 0;
    }
    return false;
}

static void set_link_metric(const IgpCase *c, int e, double value, double *metric)
{
    metric[c->graph.links[e].arc] =
        metric[c->graph.links[e].arc + (c->network.link_model != LINKS_DIRECTED)] = value;
}

static Simulation simulation_of(const IgpCase *c)
{
    Simulation simulation;
    igp_simulate(&c->problem, &c->routing, (SimulationRequest){0}, NO_DEADLINE, &simulation);
    return simulation;
}

static void metrics_are_as_good_as_brute_force(void **state)
{
    (void)state;
    for (int seed = 0; seed < 12; seed++) {
        IgpCase c;
        bool one_change = seed % 2;
        igp_case_make(&c, seed, 4, 2, 3, 8, seed % 4 == 1 ? 0 : -1);
        IgpRouting start = igp_routing_copy(&c.routing, &c.graph), trial = igp_routing_copy(&start, &c.graph);
        int links = c.graph.link_count, digits[MOST_ARCS] = {0};
        double least = fill_of(&c, &start);
        do {
            COPY(trial.metric, start.metric, c.graph.arc_count);
            for (int e = 0; e < links; e++)
                if (!one_change || e == digits[1])
                    set_link_metric(&c, e, 1 + digits[one_change ? 0 : e], trial.metric);
            least = lesser(least, fill_of(&c, &trial));
        } while (one_change ? next_vector(digits, 2, 14) : next_vector(digits, links, 3));
        Simulation simulation = simulation_of(&c);
        igp_search_metrics(&c.problem,
                           (MetricRules){one_change ? 1 : -1, false, least * (1 + 1e-9), start.metric, false},
                           &unhurried, &c.routing, &simulation);
        assert_true(simulation.fill <= least * (1 + 1e-9));
        assert_near(simulation.fill, fill_of(&c, &c.routing), 1e-12);
        assert_true(!one_change || igp_changed_links(&c.graph, start.metric, c.routing.metric) <= 1);
        simulation_free(&simulation);
        igp_routing_free(&start);
        igp_routing_free(&trial);
        igp_case_free(&c);
    }
}

static Ints pairs_with_traffic(const IgpCase *c)
{
    Ints pairs = {0};
    for (int k = 0; k < c->series.width; k++)
        if (c->series.values[k] > 0)
            PUSH(pairs, k);
    return pairs;
}

/* The least fill with one waypoint for at most `changes` pairs, and the fewest pairs that reach it. */
static double best_single_waypoints(IgpCase *c, int changes, int *fewest)
{
    Ints pairs = pairs_with_traffic(c);
    int digits[MOST_ARCS] = {0};
    double least = INFINITY;
    do {
        for (int i = 0; i < pairs.count; i++)
            if (digits[i])
                igp_routing_add_list(&c->routing, pairs.at[i], 1, (int[]){digits[i] - 1}, 1);
        int steered = c->routing.lists.count;
        double fill = changes >= 0 && steered > changes ? (double)INFINITY : fill_of(c, &c->routing);
        if (fill < least * (1 - 1e-9) || (fill < least * (1 + 1e-9) && steered < *fewest)) {
            least = fill;
            *fewest = steered;
        }
        igp_routing_clear_lists(&c->routing);
    } while (next_vector(digits, pairs.count, c->graph.node_count + 1));
    free(pairs.at);
    return least;
}

static void waypoints_equal_brute_force(void **state)
{
    (void)state;
    int gains = 0;
    for (int seed = 0; seed < 16; seed++) {
        IgpCase c;
        int changes = seed % 4 == 3 ? 1 : -1, fewest = 0;
        igp_case_make(&c, seed, 5, 6, 2, 4, seed % 4 == 1 ? 2 : -1);
        double least = best_single_waypoints(&c, changes, &fewest);
        Simulation simulation = simulation_of(&c);
        igp_search_waypoints(&c.problem, (WaypointRules){1, changes, false, 0, false}, &unhurried, &c.routing,
                             &simulation);
        assert_near(fill_of(&c, &c.routing), least, 1e-9);
        assert_int_equal(igp_steered_pairs(&c.routing), fewest);
        gains += fewest > 0;
        simulation_free(&simulation);
        igp_case_free(&c);
    }
    assert_true(gains >= 8);
}

/* The LP with a column for every list of up to two waypoints. Row 0 is the first pair's. */
static double best_split(IgpCase *c)
{
    Ints pairs = pairs_with_traffic(c);
    int n = c->graph.node_count, lanes = c->graph.lane_count,
        cells = c->states.count * c->series.count * lanes;
    Lp *lp = lp_new();
    Terms terms = {0};
    for (int i = 0; i < pairs.count; i++)
        lp_add_row(lp, 1, 1, NULL);
    for (int cell = 0; cell < cells; cell++)
        PUSH(terms,
             (Term){lp_add_row(lp, -INFINITY, 0, NULL), -c->capacity[c->graph.lane_link[cell % lanes]]});
    lp_add_column(lp, 1, 0, INFINITY, &terms);
    Series whole = c->series;
    for (int i = 0; i < pairs.count * n * n; i++) {
        int k = pairs.at[i / (n * n)];
        c->series = series_new(whole.count, whole.width);
        igp_routing_add_list(&c->routing, k, 1, (int[]){i % n, i / n % n}, 2);
        terms.count = 0;
        PUSH(terms, (Term){i / (n * n), 1});
        for (int s = 0, row = pairs.count; s < c->states.count; s++)
            for (int t = 0; t < whole.count; t++) {
                Plain plain = plain_new(&c->graph, c->routing.metric, &c->states.at[s]);
                double load[MOST_ARCS];
                series_row(&c->series, t)[k] = series_row(&whole, t)[k];
                plain_loads(c, &plain, &c->routing, s, t, load);
                for (int lane = 0; lane < lanes; lane++, row++)
                    if (load[lane] > 0)
                        PUSH(terms, (Term){row, load[lane] / c->states.at[s].utilization});
            }
        lp_add_column(lp, 0, 0, INFINITY, &terms);
        igp_routing_clear_lists(&c->routing);
        series_free(&c->series);
    }
    c->series = whole;
    assert_int_equal(lp_solve(lp, NO_DEADLINE), LP_OPTIMAL);
    double optimum = lp_objective(lp);
    lp_free(lp);
    free(terms.at);
    free(pairs.at);
    return optimum;
}

static void split_waypoints_equal_the_whole_lp(void **state)
{
    (void)state;
    for (int seed = 0; seed < 9; seed++) {
        IgpCase c;
        igp_case_make(&c, seed, 5, 5, 3, 8, seed == 3 || seed == 5 ? 0 : -1);
        double optimum = best_split(&c);
        Simulation simulation = simulation_of(&c);
        igp_search_waypoints(&c.problem, (WaypointRules){2, -1, true, 0, false}, &unhurried, &c.routing,
                             &simulation);
        assert_near(fill_of(&c, &c.routing), optimum, 1e-6);
        simulation_free(&simulation);
        igp_case_free(&c);
    }
}

/* ---- Designs ---- */

static void offer_modules(IgpCase *c)
{
    Error error;
    for (int e = 0; e < c->graph.link_count; e++) {
        Link *link = &c->network.links.at[e];
        const double *metric = c->routing.metric + c->graph.links[e].arc;
        link->capacity = random_below(&c->random, 6) ? 0 : 5;
        link->setup_cost = random_below(&c->random, 4);
        link_add_module(link, 8, 2 + random_below(&c->random, 4), NULL, &error);
        link_set_metric(link, (LinkMetric){metric[0], metric[c->network.link_model != LINKS_DIRECTED]});
    }
}

static double plain_cost(const IgpCase *c, const IgpRouting *routing)
{
    double need[MOST_ARCS], cost = 0;
    if (isinf(plain_fill(c, routing, need)))
        return INFINITY;
    for (int e = 0; e < c->graph.link_count; e++) {
        const Link *link = &c->network.links.at[e];
        double modules = ceil((need[e] - link->capacity) / 8 - 1e-9);
        cost += modules > 0 ? link->setup_cost + modules * link->modules.at[0].cost : 0;
    }
    return cost;
}

/* Each link is left out, or has its given metrics, or with `values` one of so many. */
static double cheapest_design(const IgpCase *c, int values)
{
    IgpRouting trial = igp_routing_copy(&c->routing, &c->graph);
    int digits[MOST_ARCS] = {0};
    double least = INFINITY;
    do {
        COPY(trial.metric, c->routing.metric, c->graph.arc_count);
        for (int e = 0; e < c->graph.link_count; e++)
            if (digits[e] == 0 && c->network.links.at[e].capacity == 0)
                set_link_metric(c, e, INFINITY, trial.metric);
            else if (values)
                set_link_metric(c, e, greater(digits[e], 1), trial.metric);
        least = lesser(least, plain_cost(c, &trial));
    } while (next_vector(digits, c->graph.link_count, values ? values + 1 : 2));
    igp_routing_free(&trial);
    return least;
}

static void designs_equal_brute_force(void **state)
{
    (void)state;
    int savings = 0;
    for (int seed = 0; seed < 36; seed++) {
        IgpCase c;
        bool chosen = seed >= 27;
        igp_case_make(&c, seed, chosen ? 4 : 5, chosen ? 2 : 4, 2, 7, seed % 4 ? -1 : chosen ? 0 : 2);
        offer_modules(&c);
        DesignRules rules = {.igp = true,
                             .metrics = chosen ? DESIGN_METRICS_OPTIMIZE : DESIGN_METRICS_GIVEN,
                             .restoration = c.restoration,
                             .setup_costs = true,
                             .effort = chosen ? 0.1 : 0};
        Plan plan = {0};
        DesignReport report;
        Error error = {0};
        IgpRouting routing;
        assert_true(
            igp_design_solve(&c.network, &c.series, &rules, &unhurried, NULL, &plan, &report, &error));
        double cost = property_number(&plan.results, "cost", NAN),
               least = cheapest_design(&c, chosen ? 3 : 0);
        double bound = property_number(&plan.results, "bound", NAN), today = plain_cost(&c, &c.routing);
        assert_true(chosen ? cost <= least && bound <= cost : cost == least && bound == cost);
        assert_near(igp_shortest_path_cost(&c.network, &c.series, &rules, NO_DEADLINE), today, 1e-12);
        property_set(&plan.results, "routing", "igp");
        assert_true(igp_routing_read(&routing, &c.network, &plan, &c.graph, &error));
        assert_near(plain_cost(&c, &routing), cost, 1e-12);
        savings += cost < today;
        igp_routing_free(&routing);
        plan_free(&plan);
        igp_case_free(&c);
    }
    assert_true(savings >= 18);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tracker_follows_changes),
        cmocka_unit_test(simulation_and_routing_matrix_are_right),
        cmocka_unit_test(metrics_are_as_good_as_brute_force),
        cmocka_unit_test(waypoints_equal_brute_force),
        cmocka_unit_test(split_waypoints_equal_the_whole_lp),
        cmocka_unit_test(designs_equal_brute_force),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
