#include "reduce/replace_with_one.h"

#include "base/vector.h"

static double *dominate_all(const Network *network, const Series *series, ReplacementRules rules,
                            Deadline deadline)
{
    if (rules.rule.routing == ROUTING_STATIC || series->count == 1)
        return series_envelope(series);
    if (rules.rule.unsplittable)
        return least_sum_single(network, series, rules.prices, deadline);
    return least_sum_matrix(network, series, rules.prices, NULL, deadline);
}

static double *pair_off(const Network *network, const Series *series, ReplacementRules rules,
                        Deadline deadline)
{
    int width = series->width;
    double *level = CLONE(series->values, (size_t)series->count * (size_t)width);
    Series all = {series->count, width, level, NULL, NULL};
    for (; all.count > 1; all.count = (all.count + 1) / 2)
        for (int t = 0; t < all.count; t += 2) {
            Series two = {t + 1 < all.count ? 2 : 1, width, series_row(&all, t), NULL, NULL};
            double *both = dominate_all(network, &two, rules, deadline);
            COPY(series_row(&all, t / 2), both, width);
            free(both);
        }
    return RESIZE(level, width);
}

double *replace_with_one(const Network *network, const Series *series, ReplacementRules rules,
                         Deadline deadline)
{
    double *ones = NEW(double, series->width);
    vector_fill(ones, 1, series->width);
    rules.prices = rules.prices ? rules.prices : ones;
    double *one = (rules.hierarchical ? pair_off : dominate_all)(network, series, rules, deadline);
    free(ones);
    return one;
}
