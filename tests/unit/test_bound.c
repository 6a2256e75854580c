/* Clusters, bound sets and the excess, against the textbook LP and brute force. */
#include "traffic.h"

#include "base/vector.h"
#include "dominate/covers.h"
#include "reduce/bound.h"
#include "reduce/cluster.h"
#include "reduce/excess.h"
#include "reduce/pairs.h"

enum { SEEDS = 40 };

static void assert_covers(const Network *network, const Series *set, const Series *series, Routing routing)
{
    for (int t = 0; t < series->count; t++)
        assert_true(textbook_factor(network, set, -1, series_row(series, t),
                                    (DominationRule){.routing = routing}) <= 1 + 1e-7);
}

static Series make_set(Network *network, Series *series, BoundRules rules, const Limits *limits)
{
    Series set;
    Error error = {0};
    bool exact;
    bool ok = bound_set(network, series, rules, limits, &set, &exact, &error);
    assert_string_equal(error.message, "");
    assert_true(ok);
    assert_true(exact ? set.count <= rules.count : set.count == rules.count);
    series_set_width(series, network->pairs.count);
    return set;
}

static void check_sets(uint64_t seed, BoundRules rules, const Limits *limits)
{
    Network network = {0};
    Series series = awkward_series(&network, seed);
    Routing routing = rules.rule.routing;
    rules.count = 1 + (int)(seed / 2 % 4);
    Series upper = make_set(&network, &series, rules, limits);
    rules.side = BOUND_LOWER;
    Series lower = make_set(&network, &series, rules, limits);
    assert_covers(&network, &upper, &series, routing);
    assert_covers(&network, &series, &lower, routing);
    if (rules.rule.unsplittable)
        assert_true(covers(&network, &upper, &series, rules.rule, DOMINATED, limits).lower <= DOMINATED);
    Series excess = excess_set(&network, &upper, &lower, routing, seed % 3 == 0, limits);
    vector_add(excess.values, 1, lower.values, lower.count * lower.width);
    assert_covers(&network, &excess, &upper, routing);
    series_free(&excess);
    series_free(&lower);
    series_free(&upper);
    series_free(&series);
    network_free(&network);
}

static void sets_bound_the_series(void **state)
{
    (void)state;
    static const BoundRules all[] = {
        {.method = BOUND_BEST},
        {.method = BOUND_PUBLISHED},
        {.method = BOUND_BEST, .rule.routing = ROUTING_DYNAMIC},
        {.method = BOUND_PUBLISHED, .rule.routing = ROUTING_DYNAMIC},
        {.rule.routing = ROUTING_DYNAMIC, .hierarchical = true},
        {.rule = {.routing = ROUTING_DYNAMIC, .unsplittable = true}},
    };
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        for (int i = 0; i < LENGTH(all); i++)
            if (all[i].method == BOUND_BEST || seed % 3 == 0)
                check_sets(seed, all[i], &UNLIMITED_SEARCH);
}

static void sets_hold_when_time_is_up(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        check_sets(seed, (BoundRules){.rule.routing = (Routing)(seed / 8 % 2)},
                   &(Limits){deadline_in(-1), 0, 1, 1});
}

static double merge_cost(const double *a, const double *b, int width)
{
    double both = 0;
    for (int d = 0; d < width; d++)
        both += greater(a[d], b[d]);
    return both - greater(vector_sum(a, width), vector_sum(b, width));
}

/* With every cost tried at every step. */
static void plain_critac(const Series *series, int count, int *of)
{
    Series heads = series_new(series->count, series->width);
    COPY(heads.values, series->values, series->count * series->width);
    for (int t = 0; t < series->count; t++)
        of[t] = t;
    for (int left = series->count; left > count; left--) {
        int first = 0, second = 0;
        double least = INFINITY;
        for (int a = 0; a < series->count; a++)
            for (int b = 0; b < a && of[a] == a; b++) {
                double cost = merge_cost(series_row(&heads, a), series_row(&heads, b), series->width);
                if (of[b] == b && cost < least) {
                    least = cost;
                    first = b;
                    second = a;
                }
            }
        vector_raise(series_row(&heads, first), series_row(&heads, second), series->width);
        for (int t = 0; t < series->count; t++)
            of[t] = of[t] == second ? first : of[t];
    }
    series_free(&heads);
}

static void critac_merges_the_cheapest(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Random random = {seed};
        Series series = series_new(
            24, seed % 2 ? 70 : 200); /* so wide that no head lies within another, which would tie */
        for (int i = 0; i < series.count * series.width; i++)
            series.values[i] = random_real(&random);
        int expected[24], count = 8 + (int)(seed % 16);
        Clusters clusters;
        Error error;
        plain_critac(&series, count, expected);
        assert_true(clusters_find(&series, count, CLUSTER_CRITAC, &UNLIMITED_SEARCH, &clusters, &error));
        for (int a = 0; a < series.count; a++)
            for (int b = 0; b < a; b++)
                assert_int_equal(clusters.of[a] == clusters.of[b], expected[a] == expected[b]);
        free(clusters.of);
        series_free(&series);
    }
}

static void there_are_exactly_k_clusters(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Network network = {0};
        Series series = awkward_series(&network, seed / 2);
        for (int count = 1; count <= series.count; count++) {
            Clusters clusters;
            Error error;
            assert_true(clusters_find(&series, count, (ClusterMethod)(seed % 2), &UNLIMITED_SEARCH, &clusters,
                                      &error));
            assert_int_equal(clusters.count, count);
            free(clusters.of);
        }
        series_free(&series);
        network_free(&network);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sets_bound_the_series),
        cmocka_unit_test(sets_hold_when_time_is_up),
        cmocka_unit_test(critac_merges_the_cheapest),
        cmocka_unit_test(there_are_exactly_k_clusters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
