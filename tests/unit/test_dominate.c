/* The filter and tm-covers' factor, against the textbook LP. */
#include "traffic.h"

#include "base/vector.h"
#include "dominate/covers.h"
#include "dominate/dominant.h"

enum { SEEDS = 120 };

static const DominationRule rules[] = {{ROUTING_STATIC, false, false},
                                       {ROUTING_DYNAMIC, false, false},
                                       {ROUTING_STATIC, false, true},
                                       {ROUTING_DYNAMIC, false, true}};

static void for_each_case(void (*check)(const Network *, Series *, DominationRule, Random *))
{
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        for (int i = 0; i < LENGTH(rules); i++) {
            Network network = {0};
            Series series = awkward_series(&network, seed);
            check(&network, &series, rules[i], &(Random){seed});
            series_free(&series);
            network_free(&network);
        }
}

static bool is_kept(const DominantSet *set, int t)
{
    for (int i = 0; i < set->kept.count; i++)
        if (set->kept.at[i] == t)
            return true;
    return false;
}

/* Each proof names kept matrices alone, weighs no more than the shortfall, and holds. */
static void check_proofs(const Network *network, const Series *series, const DominantSet *set,
                         Routing routing)
{
    Series mix = series_new(1, series->width);
    for (int t = 0; t < series->count; t++) {
        const Terms *terms = &set->proofs[t].mix;
        if (is_kept(set, t))
            continue;
        double weight = 0;
        for (int i = 0; i < terms->count; i++) {
            assert_true(is_kept(set, terms->at[i].index));
            weight += terms->at[i].value;
        }
        assert_true(weight <= set->shortfall * DOMINATED);
        mix_values(terms, series, mix.values);
        assert_true(textbook_factor(network, &mix, -1, series_row(series, t),
                                    (DominationRule){.routing = routing}) <= 1 + 1e-7);
    }
    series_free(&mix);
}

static void check_exact(const Network *network, Series *series, DominationRule rule, Random *random)
{
    (void)random;
    DominantSet set = dominant_set(network, series, (FilterRules){.rule = rule}, &UNLIMITED_SEARCH);
    Series kept = series_pick(series, set.kept.at, set.kept.count);
    assert_true(!set.undecided && !set.stopped && set.shortfall == 1 && kept.count > 0);
    check_proofs(network, series, &set, rule.routing);
    for (int i = 0; i < kept.count && kept.count > 1; i++)
        assert_true(textbook_factor(network, &kept, i, series_row(&kept, i), rule) > 1 + 1e-8);
    series_free(&kept);
    dominant_set_free(&set);
}

static void drops_exactly_the_dominated(void **state)
{
    (void)state;
    for_each_case(check_exact);
}

/* More matrices than a block of the score table, and so alike that many tests are close. */
static void decides_close_cases(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++) {
        Network network = {0};
        Random random = {seed};
        Series few = awkward_series(&network, seed), series = series_new(150, few.width);
        for (int t = 0; t < series.count; t++)
            for (int d = 0; d < series.width; d++)
                series_row(&series, t)[d] = (1 + d % 5) * (0.7 + 0.3 * random_real(&random));
        DominationRule rule = rules[seed % 3 > 0];
        check_exact(&network, &series, rule, &random);
        Series by_size = dominant_series(&network, &series, (FilterRules){.rule = rule}, &UNLIMITED_SEARCH);
        Series at_random = dominant_series(
            &network, &series, (FilterRules){.rule = rule, .order = FILTER_AT_RANDOM}, &UNLIMITED_SEARCH);
        assert_int_equal(by_size.count, at_random.count);
        assert_memory_equal(by_size.values, at_random.values,
                            sizeof(double) * (size_t)(by_size.count * by_size.width));
        Series *all[] = {&few, &series, &by_size, &at_random};
        for (int i = 0; i < LENGTH(all); i++)
            series_free(all[i]);
        network_free(&network);
    }
}

static bool has_matrix(const Series *series, const double *values, double unit)
{
    for (int t = 0; t < series->count; t++) {
        int d = 0;
        while (d < series->width && series_row(series, t)[d] == values[d] * unit)
            d++;
        if (d == series->width)
            return true;
    }
    return false;
}

static void check_invariance(const Network *network, Series *series, DominationRule rule, Random *random)
{
    FilterRules filter = {.rule = rule};
    Series first = dominant_series(network, series, filter, &UNLIMITED_SEARCH);
    int order[24];
    for (int t = 0; t < series->count; t++)
        order[t] = t;
    random_shuffle(random, order, series->count);
    Series shuffled = series_pick(series, order, series->count);
    double unit = random_below(random, 2) ? 1e-6 : 1e12;
    vector_scale(shuffled.values, unit, shuffled.count * shuffled.width);
    Series second = dominant_series(network, &shuffled, filter, &(Limits){NO_DEADLINE, 0, 2, 1});
    assert_int_equal(first.count, second.count);
    for (int t = 0; t < first.count; t++)
        assert_true(has_matrix(&second, series_row(&first, t), unit));
    series_free(&first);
    series_free(&second);
    series_free(&shuffled);
}

static void ignores_order_unit_and_threads(void **state)
{
    (void)state;
    for_each_case(check_invariance);
}

/* Whole nodes or single pairs shrink by up to nine orders. Static verdicts cannot change by that. */
static void check_wide_range(const Network *network, Series *series, DominationRule rule, Random *random)
{
    FilterRules filter = {.rule = rule};
    Series before = dominant_series(network, series, filter, &UNLIMITED_SEARCH);
    bool by_node = random_below(random, 2);
    for (int d = 0; d < series->width; d++) {
        const Pair *pair = &network->pairs.at[d];
        double scale =
            by_node ? (pair->source && pair->target ? 1 : 1e-9) : pow(10, -random_below(random, 10));
        for (int t = 0; t < series->count; t++)
            series_row(series, t)[d] *= scale;
    }
    DominantSet set = dominant_set(network, series, filter, &UNLIMITED_SEARCH);
    for (int i = 0; i < set.kept.count; i++) /* a tie that only the smallest pairs break may stay open */
        assert_true(set.proofs[set.kept.at[i]].lower > 1 - 1e-8);
    if (rule.routing == ROUTING_STATIC)
        assert_int_equal(set.kept.count, before.count);
    dominant_set_free(&set);
    series_free(&before);
}

static void decides_across_nine_orders(void **state)
{
    (void)state;
    for_each_case(check_wide_range);
}

static void check_tolerance(const Network *network, Series *series, DominationRule rule, Random *random)
{
    double tolerance = 0.5 * random_real(random), worst = 1;
    Series exact = dominant_series(network, series, (FilterRules){.rule = rule}, &UNLIMITED_SEARCH);
    DominantSet set =
        dominant_set(network, series, (FilterRules){.rule = rule, .tolerance = tolerance}, &UNLIMITED_SEARCH);
    Series kept = series_pick(series, set.kept.at, set.kept.count);
    assert_true(kept.count <= exact.count && set.shortfall <= (1 + tolerance) * DOMINATED);
    check_proofs(network, series, &set, rule.routing);
    for (int t = 0; t < exact.count; t++)
        worst = greater(worst, textbook_factor(network, &kept, -1, series_row(&exact, t), rule));
    assert_near(set.shortfall, worst, 1e-7);
    series_free(&kept);
    series_free(&exact);
    dominant_set_free(&set);
}

static void reports_the_true_shortfall(void **state)
{
    (void)state;
    for_each_case(check_tolerance);
}

static void check_factor(const Network *network, Series *series, DominationRule rule, Random *random)
{
    Series set = *series;
    set.count = 1 + random_below(random, series->count < 5 ? series->count : 5);
    CoverFactor found = covers(network, &set, series, rule, 0, &UNLIMITED_SEARCH);
    double worst = 0;
    for (int t = 0; t < series->count; t++)
        worst = greater(worst, textbook_factor(network, &set, -1, series_row(series, t), rule));
    assert_near(found.lower, worst, 1e-7);
    assert_near(found.upper, worst, 1e-7);
    assert_near(textbook_factor(network, &set, -1, series_row(series, found.worst), rule), worst, 1e-7);
}

static void finds_the_worst_factor(void **state)
{
    (void)state;
    for_each_case(check_factor);
}

static void keeps_the_undecided_at_the_deadline(void **state)
{
    (void)state;
    Network network = {0};
    Series series = awkward_series(&network, 7);
    DominantSet set = dominant_set(&network, &series, (FilterRules){0}, &(Limits){deadline_in(-1), 0, 1, 1});
    assert_true(set.stopped && set.undecided == set.kept.count);
    check_proofs(&network, &series, &set, ROUTING_STATIC);
    dominant_set_free(&set);
    series_free(&series);
    network_free(&network);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drops_exactly_the_dominated),         cmocka_unit_test(decides_close_cases),
        cmocka_unit_test(ignores_order_unit_and_threads),      cmocka_unit_test(decides_across_nine_orders),
        cmocka_unit_test(reports_the_true_shortfall),          cmocka_unit_test(finds_the_worst_factor),
        cmocka_unit_test(keeps_the_undecided_at_the_deadline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
