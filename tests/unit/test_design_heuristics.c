/* The sink trees against plain arithmetic on their paths, and the designs of the heuristics against the
 * check. */
#include "unit.h"

#include "base/vector.h"
#include "check/check.h"
#include "design/anneal_trees.h"

static Series make_case(Network *network, Random *random, int nodes, LinkModel model, int matrices)
{
    Error error;
    random_network(network, random, nodes, nodes, model);
    for (int e = 0; e < network->links.count; e++) {
        Link *link = &network->links.at[e];
        double length = 20 + random_below(random, 30);
        link_add_module(link, 40, 2 * length, NULL, &error);
        link_add_module(link, 160, 5 * length, NULL, &error);
        link->capacity = random_below(random, 8) ? 0 : 25;
        link->routing_cost = random_below(random, 3) * 0.1;
        link->setup_cost = random_below(random, 30);
    }
    Series series = series_new(matrices, network->pairs.count);
    for (int i = 0; i < matrices * series.width; i++)
        series.values[i] =
            random_below(random, 2) ? random_real(random) * (random_below(random, 30) ? 4 : 60) : 0;
    return series;
}

static double cost_of_paths(const DesignProblem *problem, const Paths *paths)
{
    const Graph *graph = &problem->graph;
    double *load = NEW(double, graph->lane_count), *greatest = NEW(double, graph->link_count), cost = 0;
    double *routed = NEW(double, problem->demands.count);
    for (const Path *path = paths->list.at; path < paths->list.at + paths->list.count; path++) {
        int at = problem->demands.commodities[path->commodity].source;
        for (int h = 0; h < path->hops; h++) {
            assert_int_equal(graph->arcs[path_arcs(paths, path)[h]].tail, at);
            at = graph->arcs[path_arcs(paths, path)[h]].head;
        }
        assert_int_equal(at, problem->demands.commodities[path->commodity].target);
        routed[path->commodity] += path->fraction;
    }
    for (int k = 0; k < problem->demands.count; k++)
        assert_true(routed[k] == 1 || problem->peak[k] == 0);
    for (int t = 0; t < problem->series->count; t++) {
        paths_load(paths, graph, series_row(problem->series, t), load);
        for (int lane = 0; lane < graph->lane_count; lane++)
            greatest[graph->lane_link[lane]] = greater(greatest[graph->lane_link[lane]], load[lane]);
    }
    for (int e = 0; e < graph->link_count; e++)
        cost += offers_cover(problem, e, greatest[e] / problem->states.at[0].utilization, NULL) +
                problem->links[e].routing_cost * greatest[e];
    free(load);
    free(greatest);
    free(routed);
    return cost;
}

/* Any pivots change the energy as foretold, and taking them back restores every load exactly. */
static void check_pivots(SinkTrees *trees, Random *random)
{
    int values = trees->graph->lane_count * trees->width;
    double *before = CLONE(trees->load, values);
    for (int i = 0; i < 200; i++) {
        int tree = random_below(random, trees->list.count),
            node = random_below(random, trees->graph->node_count);
        if (sink_tree(trees, tree)[node] < 0)
            continue;
        Pivot pivot = sink_trees_best_pivot(trees, tree, node);
        double energy = trees->energy;
        if (pivot.arc < 0)
            continue;
        sink_trees_pivot(trees, pivot);
        assert_near(trees->energy, energy + pivot.change, 1e-9);
    }
    assert_true(trees->undo.count > 20);
    sink_trees_undo(trees, 0);
    assert_memory_equal(trees->load, before, (size_t)values * sizeof *before);
    free(before);
}

static void annealing_lowers_the_true_cost(void **state)
{
    (void)state;
    for (int seed = 0; seed < 9; seed++) {
        Random random = {(uint64_t)seed};
        Network network = {0};
        Series series = make_case(&network, &random, 12, (LinkModel)(seed % 3), 1 + seed / 3);
        DesignRules rules = {
            .setup_costs = seed % 2, .routing_costs = seed > 3, .restoration = {.max_utilization = 0.8}};
        DesignProblem problem;
        Error error;
        assert_true(problem_make(&problem, &network, &series, &rules, &error));
        SinkTrees trees = sink_trees_new(&problem, &(Ints){(int[]){0, 1, 2}, series.count, 3});
        double *length = NEW(double, network.links.count);
        vector_fill(length, 1, network.links.count);
        assert_true(sink_trees_route(&trees, length));
        check_pivots(&trees, &random);

        double first = trees.cost;
        TreeCooling cooling = {0};
        Paths paths = {0};
        tree_cooling_start(&cooling, &trees, 2e7, 1);
        assert_true(tree_cooling_run(&cooling, &trees, &random, INFINITY, NO_DEADLINE));
        sink_trees_restore(&trees, cooling.best);
        sink_trees_paths(&trees, &paths);
        assert_near(cost_of_paths(&problem, &paths), cooling.best_cost, 1e-8);
        assert_true(cooling.best_cost < first);

        paths_free(&paths);
        tree_cooling_free(&cooling);
        sink_trees_free(&trees);
        free(length);
        problem_free(&problem);
        series_free(&series);
        network_free(&network);
    }
}

/* The effort is enough for the evolution to start, which swaps other designs in for the incumbent. */
static void a_search_cut_short_ends_with_a_sound_plan(void **state)
{
    (void)state;
    Random random = {1};
    Stream stream = {0};
    Series series = make_case(&stream.network, &random, 30, LINKS_BIDIRECTED, 1);
    DesignRules rules = {.effort = 0.7};
    DesignReport report;
    Error error = {0};
    Limits limits = {NO_DEADLINE, 0, 1, 1};
    assert_true(series_save(&series, &stream.matrices, &error));
    assert_true(design_solve_reporting(&stream.network, &series, &rules, &limits, NULL, &stream.plan, &report,
                                       &error));
    assert_true(report.effort >= rules.effort);
    property_set(&stream.plan.results, "kind", "capacity");
    property_set(&stream.plan.results, "routing", "static");
    assert_true(check_before_writing(&stream, &limits, &error));
    series_free(&series);
    stream_free(&stream);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(annealing_lowers_the_true_cost),
                                       cmocka_unit_test(a_search_cut_short_ends_with_a_sound_plan)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
