/* The bounds and designs of lightpath/ against the optimum that the branch-and-cut proves. */
#include "unit.h"

#include "lightpath/method.h"
#include "lightpath/start.h"

static void bounds_and_dives_enclose_the_optimum(void **state)
{
    (void)state;
    int tight = 0, found = 0, seeds = 40;
    for (int seed = 0; seed < seeds; seed++) {
        Random random = {(uint64_t)seed};
        Network network = {0};
        Mesh mesh = {0};
        Error error;
        random_network(&network, &random, 4, 0, LINKS_DIRECTED);
        network.pairs.at[0].hops = seed % 3;
        Series series = series_new(1 + seed % 3, network.pairs.count);
        for (int i = 0; i < series.count * series.width; i++) /* quarters make sums that are exactly whole */
            series.values[i] =
                seed % 2 ? 0.25 * random_below(&random, 6) : 1.5 * pow(random_real(&random), 2);
        assert_true(mesh_build(&mesh, &network, &series, 1, &error));
        LightpathProblem problem = {&mesh,
                                    {.restricted = mesh.hop_limits},
                                    1,
                                    {.deadline = NO_DEADLINE, .threads = 1},
                                    &(Progress){0}};
        LightpathSolution exact = {.topology = start_topology(&mesh), .is_relaxed = true};
        LightpathSolution dived = {.topology = start_topology(&mesh), .bound = start_bound(&mesh)};
        assert_true(branch_and_cut(&problem, 0, false, &exact, &error));
        assert_near(exact.bound, exact.topology.total, 0);
        bound_and_dive(&problem, &dived);
        bound_by_relaxation(&problem, INFINITY, &dived);
        VirtualTopology replayed = topology_of_table(&mesh, routing_table_copy(&dived.topology.routings));
        assert_true(dived.bound <= exact.bound && exact.bound <= replayed.total &&
                    replayed.total <= dived.topology.total);
        tight += dived.bound == exact.bound;
        found += dived.topology.total == exact.bound;
        virtual_topology_free(&replayed);
        virtual_topology_free(&exact.topology);
        virtual_topology_free(&dived.topology);
        mesh_free(&mesh);
        series_free(&series);
        network_free(&network);
    }
    assert_in_range(tight, seeds / 2, seeds);
    assert_in_range(found, seeds / 2, seeds);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bounds_and_dives_enclose_the_optimum)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
