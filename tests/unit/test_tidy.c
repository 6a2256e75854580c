/* Tidy routes: valid, with the fullest link near the least that GLPK finds, short, and without tiny shares.
 */
#include "oracle_cases.h"

#include "base/vector.h"
#include "routing/tidy.h"
#include "stream/metrics.h"

/* The routing that a plan's records give for a matrix and state, read as tms(5) describes. */
static void read_routing(const Instance *c, const Plan *plan, int matrix, int state, Paths *paths)
{
    int *rank = NEW(int, c->demands.count), arcs[16];
    paths_clear(paths);
    for (int pass = 0; pass < 2; pass++)
        for (const Route *route = plan->routes.at; route < plan->routes.at + plan->routes.count; route++) {
            bool normal = route->failure.kind == FAILURE_NONE;
            if ((route->scope != SCOPE_EVERY && route->scope != matrix) ||
                (!normal && failure_compare(route->failure, c->states.at[state].failure) != 0))
                continue;
            int own = 1 + (route->scope == matrix) + 2 * !normal;
            rank[route->pair] = own > rank[route->pair] ? own : rank[route->pair];
            if (pass == 0 || own < rank[route->pair])
                continue;
            for (int h = 0, v = c->demands.commodities[route->pair].source; h < route->hops; h++) {
                arcs[h] = graph_arc_from(&c->graph, route_links(plan, route)[h], v);
                assert_true(arcs[h] >= 0);
                v = c->graph.arcs[arcs[h]].head;
            }
            paths_push(paths, route->pair, route->fraction, arcs, route->hops);
        }
    free(rank);
}

static double plan_congestion(const Instance *c, const Plan *plan, const double *capacity, int states,
                              const double *most)
{
    Paths paths = {0};
    double worst = 0;
    for (int t = 0; t < c->series.count; t++)
        for (int s = 0; s < states; s++) {
            read_routing(c, plan, t, s, &paths);
            worst = fmax(worst, instance_replay_paths(c, &paths, t, s, capacity, most));
        }
    paths_free(&paths);
    return worst;
}

/* False where the capacities do not suffice. With `keep_loads` no lane may get fuller than it was. */
static bool tidy_instance(Instance *c, const double *capacity, Deadline deadline, bool keep_loads, Plan *plan)
{
    Oracle *oracle = oracle_new(&c->setup);
    bool carried =
        oracle_check(oracle, capacity, (OracleQuery){.all = true, .single = true}) == ORACLE_FEASIBLE;
    TidySetup setup = {c->setup, &c->network, capacity, keep_loads ? oracle->required : NULL, NULL};
    setup.problem.deadline = deadline;
    if (carried) {
        tidy_to_plan(&setup, &oracle->routings, plan);
        vector_scale(oracle->required, 1 + 1e-8, c->graph.lane_count);
        assert_true(plan_congestion(c, plan, capacity, c->states.count, NULL) <= 1 + 1e-8);
        plan_congestion(c, plan, capacity, 1, setup.most);
    }
    oracle_free(oracle);
    return carried;
}

static void the_fullest_link_is_near_the_least_possible(void **state)
{
    (void)state;
    Random random = {1};
    int tidied = 0;
    for (int trial = 0; trial < 72; trial++) {
        Instance c;
        instance_make(&c, &random, trial);
        double *capacity = NEW(double, c.graph.link_count), spare = trial % 5 ? 1.5 : 1 + 1e-8;
        for (int e = 0; e < c.graph.link_count; e++)
            capacity[e] = 1 + random_below(&random, 5);
        double least = instance_congestion(&c, capacity, true);
        Plan plan = {0};
        if (least > 0 && least < INFINITY) {
            vector_scale(capacity, spare * least, c.graph.link_count);
            assert_true(tidy_instance(&c, capacity, NO_DEADLINE, false, &plan));
            assert_true(plan_congestion(&c, &plan, capacity, c.states.count, NULL) <= 1.002 / spare);
            assert_true(plan_congestion(&c, &plan, capacity, 1, NULL) <=
                        1.002 * instance_congestion(&c, capacity, false));
            for (int r = 0; r < plan.routes.count; r++) {
                assert_true(spare < 1.5 || plan.routes.at[r].fraction >= TIDY_LEAST_SHARE);
                assert_true(!c.setup.one_routing || plan.routes.at[r].scope == SCOPE_EVERY);
            }
            tidied++;
        }
        plan_free(&plan);
        free(capacity);
        instance_free(&c);
    }
    assert_true(tidied > 40);
}

static void rules_and_load_limits_hold_whatever_the_deadline(void **state)
{
    (void)state;
    Random random = {2};
    int tidied = 0;
    for (int trial = 0; trial < 120; trial++) {
        Instance c;
        instance_make(&c, &random, trial);
        c.setup.unsplittable = trial % 5 == 0 && c.series.count < 4;
        for (int k = 0; k < c.demands.count; k++) {
            c.demands.commodities[k].hops = trial % 7 == 1 ? 3 : 0;
            c.demands.commodities[k].diversification *= !c.setup.unsplittable;
        }
        for (int s = 0; s < c.states.count; s++)
            c.states.at[s].utilization = 1;
        double *capacity = NEW(double, c.graph.link_count);
        for (int e = 0; e < c.graph.link_count; e++)
            capacity[e] = random_below(&random, 12) ? 3.0 + random_below(&random, 12) : INFINITY;
        Plan plan = {0};
        tidied +=
            tidy_instance(&c, capacity, trial % 11 < 3 ? deadline_in(0) : NO_DEADLINE, trial % 3 == 0, &plan);
        plan_free(&plan);
        free(capacity);
        instance_free(&c);
    }
    assert_true(tidied > 50);
}

static int hops_of_pair(const Instance *c, const Plan *plan, int source, int target)
{
    int pair = network_find_pair(&c->network, source, target), hops = 0;
    for (const Route *route = plan->routes.at; route < plan->routes.at + plan->routes.count; route++)
        if (route->pair == pair) {
            assert_true(hops == 0 && route->fraction == 1 && route->scope == SCOPE_EVERY);
            hops = route->hops;
        }
    return hops;
}

/* On a ring of five, 0>1 sets the level by splitting. That leaves room for 3>2 to go either way. */
static void paths_are_short_by_metric_and_idle_pairs_get_one(void **state)
{
    (void)state;
    for (int metrics = 0; metrics < 2; metrics++) {
        Instance c = {0};
        random_network(&c.network, &(Random){1}, 5, 0, LINKS_BIDIRECTED);
        instance_finish(&c, 2, (Restoration){0});
        c.setup.one_routing = true;
        double capacity[] = {10, 10, 100, 10, 10};
        for (int e = 0; e < 5 && metrics; e++) {
            Link *link = &c.network.links.at[e];
            double metric = link->a + link->b == 5 ? 10 : 1;
            link_set_metric(link, (LinkMetric){metric, metric});
        }
        series_row(&c.series, 0)[network_find_pair(&c.network, 0, 1)] = 12;
        series_row(&c.series, 1)[network_find_pair(&c.network, 3, 2)] = 1;
        Plan plan = {0};
        assert_true(tidy_instance(&c, capacity, NO_DEADLINE, false, &plan));
        assert_near(plan_congestion(&c, &plan, capacity, 1, NULL), 0.6, 0.0012);
        assert_int_equal(hops_of_pair(&c, &plan, 3, 2), metrics ? 4 : 1);
        assert_int_equal(hops_of_pair(&c, &plan, 4, 1), 2);
        assert_int_equal(plan.routes.count, c.demands.count + 1);
        plan_free(&plan);
        instance_free(&c);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_fullest_link_is_near_the_least_possible),
                                       cmocka_unit_test(rules_and_load_limits_hold_whatever_the_deadline),
                                       cmocka_unit_test(paths_are_short_by_metric_and_idle_pairs_get_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
