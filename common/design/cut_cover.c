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
static bool shift(const DesignWorker *worker, const Knapsack *knapsack, double threshold, Shifted *shifted)
{
    shifted->rest = knapsack->need * (1 - 10 * TOLERANCE_ROUNDING);
    shifted->options.count = shifted->weights.count = 0;
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &worker->problem->links[knapsack->links.at[i]];
        double base = 0;
        for (int j = link->first; j < link->end && worker->mip->x[j] > threshold; j++)
            base = knapsack->value[j];
        shifted->base[i] = base;
        shifted->rest -= base;
        add_option(shifted, i, -base, 1 - worker->mip->x[link->first]);
        for (int j = link->first; j < link->end; j++)
            add_option(shifted, i, knapsack->value[j] - base, worker->counts[j]);
    }
    return shifted->rest < knapsack->need * (1 - TOLERANCE_CUT);
}

static double efficacy_of(const Shifted *shifted, double divisor)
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

static void submit(DesignWorker *worker, const Knapsack *knapsack, const Shifted *shifted, double divisor)
{
    double ratio = shifted->rest / divisor, part = ratio - floor(ratio), need = ceil(ratio);
    double *value = NEW(double, worker->problem->offers.count);
    for (int i = 0; i < knapsack->links.count; i++)
        need -= mir(-shifted->base[i] / divisor, part);
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &worker->problem->links[knapsack->links.at[i]];
        double none = mir(-shifted->base[i] / divisor, part);
        for (int j = link->first; j < link->end; j++)
            value[j] = lesser(need, mir((knapsack->value[j] - shifted->base[i]) / divisor, part) - none);
    }
    if (need > 0)
        cut_submit_counts(worker, &knapsack->links, value, need * (1 - TOLERANCE_ROUNDING), false);
    free(value);
}

void cut_gub_cover(DesignWorker *worker, const Knapsack *knapsack)
{
    static const double thresholds[] = {0.99, 0.7, 0.4};
    Shifted shifted = {.base = NEW(double, knapsack->links.count)};
    double best_efficacy = 0, best_divisor = 0, best_threshold = 0, last_rest = -1;
    for (int t = 0; t < LENGTH(thresholds); t++) {
        if (!shift(worker, knapsack, thresholds[t], &shifted) || shifted.rest == last_rest)
            continue;
        last_rest = shifted.rest;
        int count = shifted.options.count;
        for (int i = 0; i < count && i < MOST_DIVISORS; i++) {
            double divisor = fabs(
                shifted.options.at[count <= MOST_DIVISORS ? i : random_below(&worker->mip->random, count)]
                    .value);
            double efficacy = efficacy_of(&shifted, divisor);
            if (efficacy > best_efficacy) {
                best_efficacy = efficacy;
                best_divisor = divisor;
                best_threshold = thresholds[t];
            }
        }
        worker->mip->work += 150 * count + 60 * knapsack->links.count;
    }
    if (best_efficacy > 0 && shift(worker, knapsack, best_threshold, &shifted))
        submit(worker, knapsack, &shifted, best_divisor);
    free(shifted.base);
    free(shifted.options.at);
    free(shifted.weights.at);
}
