/*
 * Strengthened metric inequalities and their mixed-integer roundings. No module counts for more than the
 * whole need. Then, for a divisor c that leaves need / c with the fractional part f,
 *
 *     sum of (floor(a / c) + min(1, frac(a / c) / f)) x >= ceil(need / c)
 */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_DIVISORS = 12 };

bool knapsack_of_metric(const Search *search, const Metric *metric, Knapsack *knapsack)
{
    const DesignProblem *problem = search->problem;
    double need = metric->need;
    for (int i = 0; i < metric->links.count; i++) {
        int e = metric->links.at[i].index;
        const LinkOffers *link = &problem->links[e];
        if (link->installed > 0)
            need -= lesser(metric->links.at[i].value * link->installed, metric->most);
        if (isinf(metric->links.at[i].value) && link->first < link->end && search->model->open[e] < 0)
            return false; /* the least amount would do, and that costs next to nothing */
    }
    if (!(need > TOLERANCE_ROUNDING * metric->need && need > 0))
        return false;
    bool capped = family_is_on(search, FAMILY_STRENGTHENED);
    *knapsack =
        (Knapsack){.value = memory_resize(NULL, (size_t)problem->offers.count, sizeof(double)), .need = need};
    for (int i = 0; i < metric->links.count; i++) {
        Term term = metric->links.at[i];
        const LinkOffers *link = &problem->links[term.index];
        double most = capped || isinf(term.value) ? need : INFINITY;
        if (metric->most < INFINITY)
            most = lesser(most, greater(0, metric->most - term.value * link->installed));
        for (int j = link->first; j < link->end; j++)
            knapsack->value[j] =
                lesser(term.value * problem->offers.at[j].capacity, problem->linear ? INFINITY : most);
        if (link->first < link->end)
            PUSH(knapsack->links, term.index);
    }
    return true;
}

void knapsack_free(Knapsack *knapsack)
{
    free(knapsack->links.at);
    free(knapsack->value);
}

/* The fractional part of need / divisor, or 0 where rounding by it would be useless or unsafe. */
static double part_of(double need, double divisor)
{
    double ratio = need / divisor, part = ratio - floor(ratio);
    return ratio < 1e8 && part > 10 * TOLERANCE_ROUNDING * greater(1, ratio) ? part : 0;
}

/* How far the solution lies beyond the rounded row, judged on the offers in use. */
static double depth_of(const Search *search, const Knapsack *knapsack, const Ints *used, double divisor)
{
    double part = part_of(knapsack->need, divisor), missing = ceil(knapsack->need / divisor), norm = 0;
    if (part == 0)
        return 0;
    for (int i = 0; i < used->count; i++) {
        double value = mir(knapsack->value[used->at[i]] / divisor, part);
        missing -= value * search->counts[used->at[i]];
        norm += value * value;
    }
    return missing > 100 * TOLERANCE_CUT ? missing / sqrt(norm + 1) : 0;
}

static void add_divisor(double *divisors, int *count, double divisor)
{
    for (int i = 0; i < *count; i++)
        if (fabs(divisors[i] - divisor) <= 1e-6 * divisor)
            return;
    if (divisor > 0 && *count < MOST_DIVISORS)
        divisors[(*count)++] = divisor;
}

static void round_knapsack(Search *search, const Knapsack *knapsack)
{
    const DesignProblem *problem = search->problem;
    double divisors[MOST_DIVISORS], best = 0, deepest = 0;
    int count = 0;
    Ints used = {0};
    for (int i = 0; i < knapsack->links.count; i++)
        for (int j = problem->links[knapsack->links.at[i]].first;
             j < problem->links[knapsack->links.at[i]].end; j++)
            if (search->counts[j] > 0)
                PUSH(used, j);
    for (int fractional = 1; fractional >= 0; fractional--)
        for (int i = 0; i < used.count; i++)
            if ((fraction_of(search->counts[used.at[i]]) > 0.01) == fractional)
                add_divisor(divisors, &count, knapsack->value[used.at[i]]);
    for (int i = 0; i < count; i++) {
        double depth = depth_of(search, knapsack, &used, divisors[i]);
        if (depth > deepest) {
            deepest = depth;
            best = divisors[i];
        }
    }
    search->work += 15 * (count + 2) * used.count + 1000;
    free(used.at);
    if (deepest == 0)
        return;
    Knapsack rounded = {knapsack->links, NEW(double, problem->offers.count), ceil(knapsack->need / best)};
    double part = part_of(knapsack->need, best);
    for (int i = 0; i < knapsack->links.count; i++)
        for (int j = problem->links[knapsack->links.at[i]].first;
             j < problem->links[knapsack->links.at[i]].end; j++)
            rounded.value[j] = lesser(mir(knapsack->value[j] / best, part), rounded.need);
    cut_submit_cover(search, &rounded, false);
    free(rounded.value);
}

void cut_knapsack(Search *search, const Knapsack *knapsack)
{
    if (search->problem->linear)
        return;
    if (family_is_on(search, FAMILY_MIR))
        round_knapsack(search, knapsack);
    if (search->problem->single_module && family_is_on(search, FAMILY_BAND))
        cut_band(search, knapsack);
    if (search->problem->single_module && family_is_on(search, FAMILY_GUB_COVER))
        cut_gub_cover(search, knapsack);
}

static bool may_be_violated(const Search *search, const Knapsack *knapsack)
{
    const DesignProblem *problem = search->problem;
    double given = 0;
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &problem->links[knapsack->links.at[i]];
        int open = search->model->open[knapsack->links.at[i]];
        double own = 0;
        for (int j = link->first; j < link->end; j++)
            own += search->counts[j] > 0 ? knapsack->value[j] * search->counts[j] : 0;
        given += open < 0 ? own : lesser(own, knapsack->need * search->lp.x[open]);
    }
    return given < knapsack->need;
}

void cut_metric(Search *search, const Metric *metric, bool always)
{
    Knapsack knapsack;
    if (!knapsack_of_metric(search, metric, &knapsack))
        return;
    if (always || may_be_violated(search, &knapsack))
        cut_submit_cover(search, &knapsack, always);
    cut_knapsack(search, &knapsack);
    knapsack_free(&knapsack);
}
