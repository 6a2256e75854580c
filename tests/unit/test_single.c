/* Single paths, against trying every choice of paths. */
#include "unit.h"

#include "routing/single.h"

typedef struct {
    const Demands *demands;
    const double *volumes;
    double *room;
} Trial;

static bool extend(Trial *trial, int k, int node, unsigned seen, int hops);

static bool route_from(Trial *trial, int k)
{
    while (k < trial->demands->count && trial->volumes[k] == 0)
        k++;
    return k == trial->demands->count || extend(trial, k, trial->demands->commodities[k].source, 0, 0);
}

static bool extend(Trial *trial, int k, int node, unsigned seen, int hops)
{
    const Graph *graph = trial->demands->graph;
    const Commodity *commodity = &trial->demands->commodities[k];
    if (node == commodity->target)
        return route_from(trial, k + 1);
    bool found = false;
    for (int a = 0; a < graph->arc_count && !found && (!commodity->hops || hops < commodity->hops); a++) {
        const Arc *arc = &graph->arcs[a];
        if (arc->tail != node || seen >> arc->head & 1 || trial->room[arc->lane] < trial->volumes[k])
            continue;
        trial->room[arc->lane] -= trial->volumes[k];
        found = extend(trial, k, arc->head, seen | 1U << node, hops + 1);
        trial->room[arc->lane] += trial->volumes[k];
    }
    return found;
}

static void check_paths(const Demands *demands, const Paths *paths, const double *volumes, const double *room)
{
    const Graph *graph = demands->graph;
    int i = 0;
    for (int k = 0; k < demands->count; k++) {
        if (volumes[k] == 0)
            continue;
        assert_true(i < paths->list.count);
        const Path *path = &paths->list.at[i++];
        int node = demands->commodities[k].source, limit = demands->commodities[k].hops;
        assert_true(path->commodity == k && path->fraction == 1 && (!limit || path->hops <= limit));
        for (int h = 0; h < path->hops; h++) {
            assert_int_equal(graph->arcs[path_arcs(paths, path)[h]].tail, node);
            node = graph->arcs[path_arcs(paths, path)[h]].head;
        }
        assert_int_equal(node, demands->commodities[k].target);
    }
    double load[32];
    paths_load(paths, graph, volumes, load);
    for (int lane = 0; lane < graph->lane_count; lane++)
        assert_true(load[lane] <= room[lane]);
}

static void agrees_with_brute_force(void **state)
{
    (void)state;
    int carried = 0, cases = 3000;
    for (int seed = 0; seed < cases; seed++) {
        Random random = {(uint64_t)seed};
        Network network = {0};
        random_network(&network, &random, 4, seed % 3 == LINKS_DIRECTED ? 7 : 3, (LinkModel)(seed % 3));
        Graph graph = graph_of_links(&network);
        Demands demands = demands_of_pairs(&graph, &network);
        double volumes[12] = {0}, room[32] = {0};
        for (int k = 0; k < demands.count; k++) {
            volumes[k] = random_below(&random, 4) ? 2 + random_below(&random, 4) : 0;
            demands.commodities[k].hops = random_below(&random, 6) ? 0 : 2;
        }
        for (int lane = 0; lane < graph.lane_count; lane++)
            room[lane] = random_below(&random, 40) ? 2.0 + random_below(&random, 7) + seed % 3 * 2 : INFINITY;
        Single *single = single_new(&demands);
        Paths paths = {0};
        bool expected = route_from(&(Trial){&demands, volumes, room}, 0);
        assert_int_equal(single_route(single, room, volumes, NULL, 400000, NO_DEADLINE, &paths),
                         expected ? SINGLE_YES : SINGLE_NO);
        if (expected) {
            check_paths(&demands, &paths, volumes, room);
            assert_int_equal(single_route(single, room, volumes, &paths, 0, NO_DEADLINE, &paths), SINGLE_YES);
        }
        assert_int_not_equal(single_route(single, room, volumes, NULL, 300, NO_DEADLINE, NULL),
                             expected ? SINGLE_NO : SINGLE_YES);
        carried += expected;
        paths_free(&paths);
        single_free(single);
        demands_free(&demands);
        graph_free(&graph);
        network_free(&network);
    }
    assert_in_range(carried, cases / 5, cases - cases / 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_brute_force)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
