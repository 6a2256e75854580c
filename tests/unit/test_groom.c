/* Grooming against the enumeration of every choice of paths. */
#include "unit.h"

#include "base/vector.h"
#include "routing/groom.h"

enum { NODES = 5, COMMODITIES = 5, MATRICES = 40 };

/* Modules of one size, at a price for each link, and perhaps only so many. */
typedef struct {
    double size, most;
} Modules;

static Purchase buy(void *context, int link, double need)
{
    const Modules *modules = context;
    double count = ceil(need / modules->size);
    return (Purchase){count > modules->most ? INFINITY : count * (1 + link % 3), count * modules->size};
}

typedef struct {
    const Demands *demands;
    const Series *series;
    Modules modules;
    Paths chosen;
} Case;

static double cost_of(Case *c, const Paths *paths)
{
    const Graph *graph = c->demands->graph;
    double load[64], need[64] = {0}, cost = 0;
    for (int t = 0; t < c->series->count; t++) {
        paths_load(paths, graph, series_row(c->series, t), load);
        for (int lane = 0; lane < graph->lane_count; lane++)
            need[graph->lane_link[lane]] = greater(need[graph->lane_link[lane]], load[lane]);
    }
    for (int e = 0; e < graph->link_count; e++)
        cost += buy(&c->modules, e, need[e]).cost;
    return cost;
}

static double least_cost(Case *c, int k);

static double extend(Case *c, int k, int node, int *arcs, int hops, unsigned visited)
{
    const Graph *graph = c->demands->graph;
    const Commodity *commodity = &c->demands->commodities[k];
    double least = INFINITY;
    if (node == commodity->target) {
        paths_add(&c->chosen, k, 1, arcs, hops);
        least = least_cost(c, k + 1);
        c->chosen.list.count--;
        c->chosen.arcs.count -= hops;
    } else if (!commodity->hops || hops < commodity->hops) {
        for (int i = graph->out_start[node]; i < graph->out_start[node + 1]; i++) {
            int head = graph->arcs[arcs[hops] = graph->out[i]].head;
            if (!(visited >> head & 1))
                least = lesser(least, extend(c, k, head, arcs, hops + 1, visited | 1U << head));
        }
    }
    return least;
}

static double least_cost(Case *c, int k)
{
    if (k == c->demands->count)
        return cost_of(c, &c->chosen);
    int arcs[NODES], source = c->demands->commodities[k].source;
    return extend(c, k, source, arcs, 0, 1U << source);
}

static void assert_paths_join_ends(const Demands *demands, const Paths *paths)
{
    assert_int_equal(paths->list.count, demands->count);
    for (int k = 0; k < demands->count; k++) {
        const Path *path = &paths->list.at[k];
        int node = demands->commodities[k].source;
        for (int h = 0; h < path->hops; h++) {
            assert_int_equal(demands->graph->arcs[path_arcs(paths, path)[h]].tail, node);
            node = demands->graph->arcs[path_arcs(paths, path)[h]].head;
        }
        assert_int_equal(node, demands->commodities[k].target);
        assert_true(!demands->commodities[k].hops || path->hops <= demands->commodities[k].hops);
    }
}

/* Returns whether the case has a routing at all. */
static bool check_case(uint64_t seed)
{
    Random random = {seed};
    Network network = {0};
    random_network(&network, &random, NODES, 3, (LinkModel)(seed % 3));
    Graph graph = graph_of_links(&network);
    Demands demands = {&graph, NEW(Commodity, COMMODITIES), COMMODITIES, NULL};
    for (int k = 0; k < COMMODITIES; k++) {
        const Pair *pair = &network.pairs.at[random_below(&random, network.pairs.count)];
        demands.commodities[k] = (Commodity){pair->source, pair->target, seed % 4 == 0 ? 2 : 0, 0};
    }
    double unit = pow(10, (double)(seed % 7) * 3 - 6);
    Series series = series_new(MATRICES, COMMODITIES);
    for (int i = 0; i < MATRICES * COMMODITIES; i++)
        series.values[i] = unit * pow(random_real(&random), 3);
    Case c = {
        &demands, &series, {unit * (0.7 + random_real(&random)), seed % 5 < 2 ? 1 : INFINITY}, {{0}, {0}}};
    GroomGoal goal = {buy, &c.modules, 0, 30, seed, NO_DEADLINE};
    Paths paths = {0};
    double cost = groom(&demands, &series, &goal, &paths), least = least_cost(&c, 0);
    assert_true(cost == least);
    if (isfinite(cost)) {
        assert_paths_join_ends(&demands, &paths);
        assert_true(cost_of(&c, &paths) == cost);
        goal.deadline = deadline_in(0);
        assert_true(groom(&demands, &series, &goal, &paths) == cost); /* a start is kept */
    }
    paths_free(&paths);
    paths_free(&c.chosen);
    series_free(&series);
    demands_free(&demands);
    graph_free(&graph);
    network_free(&network);
    return isfinite(cost);
}

static void finds_the_optimum_of_small_cases(void **state)
{
    (void)state;
    int feasible = 0;
    for (uint64_t seed = 1; seed <= 60; seed++)
        feasible += check_case(seed);
    assert_in_range(feasible, 30, 59);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(finds_the_optimum_of_small_cases)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
