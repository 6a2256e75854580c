/*
 * Lifted GUB cover inequalities (after Wolsey). Each link has exactly one of its modules, or none, so its
 * values can be counted from any base level. Take bases that together miss the need. Rounding what is left
 * gives "some link must rise", in which a link that falls below its base asks that much more of the others.
 */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_DIVISORS = 8 };

typedef struct {
    double *base;  /* by the link's place in the knapsack */
    double rest;   /* the need less all bases */
    Terms options; /* that the solution uses: a place, and the value from its base */
    Reals weights;
} Shifted;

static void add_option(Shifted *shifted, int place, double value, double weight)
{
    if (weight > TOLERANCE_INTEGER && value != 0) {
        PUSH(shifted->options, (Term){place, value});
        PUSH(shifted->weights, weight);
    }
}

/* A link's base is the largest module that the solution reaches with more than this weight. */
static bool shift(const Search *search, const Knapsack *knapsack, double threshold, Shifted *shifted)
{
    shifted->rest = knapsack->need * (1 - 10 * TOLERANCE_ROUNDING);
    shifted->options.count = shifted->weights.count = 0;
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &search->problem->links[knapsack->links.at[i]];
        double base = 0;
        for (int j = link->first; j < link->end && search->lp.x[j] > threshold; j++)
            base = knapsack->value[j];
        shifted->base[i] = base;
        shifted->rest -= base;
        add_option(shifted, i, -base, 1 - search->lp.x[link->first]);
        for (int j = link->first; j < link->end; j++)
            add_option(shifted, i, knapsack->value[j] - base, search->counts[j]);
    }
    return shifted->rest < knapsack->need * (1 - TOLERANCE_CUT);
}

static double depth_of(const Shifted *shifted, double divisor)
{
    double ratio = shifted->rest / divisor, part = ratio - floor(ratio), missing = ceil(ratio), norm = 0;
    if (part < 1e-4 || part > 0.999 || fabs(ratio) > 100)
        return 0;
    for (int i = 0; i < shifted->options.count; i++) {
        double value = mir(shifted->options.at[i].value / divisor, part);
        missing -= value * shifted->weights.at[i];
        norm += value * value;
    }
    return missing > 100 * TOLERANCE_CUT ? missing / sqrt(norm + 1) : 0;
}

static void submit(Search *search, const Knapsack *knapsack, const Shifted *shifted, double divisor)
{
    double ratio = shifted->rest / divisor, part = ratio - floor(ratio), need = ceil(ratio);
    double *value = NEW(double, search->problem->offers.count);
    for (int i = 0; i < knapsack->links.count; i++)
        need -= mir(-shifted->base[i] / divisor, part);
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &search->problem->links[knapsack->links.at[i]];
        double none = mir(-shifted->base[i] / divisor, part);
        for (int j = link->first; j < link->end; j++)
            value[j] = lesser(need, mir((knapsack->value[j] - shifted->base[i]) / divisor, part) - none);
    }
    if (need > 0)
        cut_submit_counts(search, &knapsack->links, value, need * (1 - TOLERANCE_ROUNDING), false);
    free(value);
}

void cut_gub_cover(Search *search, const Knapsack *knapsack)
{
    static const double thresholds[] = {0.99, 0.7, 0.4};
    Shifted shifted = {.base = NEW(double, knapsack->links.count)};
    double deepest = 0, best_divisor = 0, best_threshold = 0, last_rest = -1;
    for (int t = 0; t < LENGTH(thresholds); t++) {
        if (!shift(search, knapsack, thresholds[t], &shifted) || shifted.rest == last_rest)
            continue;
        last_rest = shifted.rest;
        int count = shifted.options.count;
        for (int i = 0; i < count && i < MOST_DIVISORS; i++) {
            double divisor = fabs(
                shifted.options.at[count <= MOST_DIVISORS ? i : random_below(&search->random, count)].value);
            double depth = depth_of(&shifted, divisor);
            if (depth > deepest) {
                deepest = depth;
                best_divisor = divisor;
                best_threshold = thresholds[t];
            }
        }
        search->work += 150 * count + 60 * knapsack->links.count;
    }
    if (deepest > 0 && shift(search, knapsack, best_threshold, &shifted))
        submit(search, knapsack, &shifted, best_divisor);
    free(shifted.base);
    free(shifted.options.at);
    free(shifted.weights.at);
}
