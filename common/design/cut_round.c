/*
 * Strengthened metric inequalities and their mixed-integer roundings. No module counts for more than the
 * whole need. Then, for a divisor c that leaves need / c with the fractional part f,
 *
 *     sum of (floor(a / c) + min(1, frac(a / c) / f)) x >= ceil(need / c)
 */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/cut_states.h"

enum { MOST_DIVISORS = 12 };

bool knapsack_of_metric(const DesignWorker *worker, const MetricInequality *metric, Knapsack *knapsack)
{
    const DesignProblem *problem = worker->problem;
    double need = metric->need;
    for (int i = 0; i < metric->links.count; i++) {
        int e = metric->links.at[i].index;
        const LinkOffers *link = &problem->links[e];
        if (link->installed > 0)
            need -= lesser(metric->links.at[i].value * link->installed, metric->most);
        if (isinf(metric->links.at[i].value) && link->first < link->end && worker->master->open[e] < 0)
            return false; /* the least amount would do, and that costs next to nothing */
    }
    if (!(need > TOLERANCE_ROUNDING * metric->need && need > 0))
        return false;
    bool capped = family_is_on(worker, FAMILY_STRENGTHENED);
    *knapsack =
        (Knapsack){.value = memory_resize(NULL, (size_t)problem->offers.count, sizeof(double)), .need = need};
    if (worker->master->first_load >= 0 && worker->cut_states->failures.count == 0)
        knapsack->weights = &metric->links;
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
static double efficacy_of(const DesignWorker *worker, const Knapsack *knapsack, const Ints *used,
                          double divisor)
{
    double part = part_of(knapsack->need, divisor), missing = ceil(knapsack->need / divisor), norm = 0;
    if (part == 0)
        return 0;
    for (int i = 0; i < used->count; i++) {
        double value = mir(knapsack->value[used->at[i]] / divisor, part);
        missing -= value * worker->counts[used->at[i]];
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

static void round_knapsack(DesignWorker *worker, const Knapsack *knapsack)
{
    const DesignProblem *problem = worker->problem;
    double divisors[MOST_DIVISORS], best = 0, best_efficacy = 0;
    int count = 0;
    Ints used = {0};
    for (int i = 0; i < knapsack->links.count; i++)
        for (int j = problem->links[knapsack->links.at[i]].first;
             j < problem->links[knapsack->links.at[i]].end; j++)
            if (worker->counts[j] > 0)
                PUSH(used, j);
    for (int fractional = 1; fractional >= 0; fractional--)
        for (int i = 0; i < used.count; i++)
            if ((fraction_of(worker->counts[used.at[i]]) > 0.01) == fractional)
                add_divisor(divisors, &count, knapsack->value[used.at[i]]);
    for (int i = 0; i < count; i++) {
        double efficacy = efficacy_of(worker, knapsack, &used, divisors[i]);
        if (efficacy > best_efficacy) {
            best_efficacy = efficacy;
            best = divisors[i];
        }
    }
    worker->mip->work += 15 * (count + 2) * used.count + 1000;
    free(used.at);
    if (best_efficacy == 0)
        return;
    Knapsack rounded = {knapsack->links, NEW(double, problem->offers.count), ceil(knapsack->need / best),
                        NULL};
    double part = part_of(knapsack->need, best);
    for (int i = 0; i < knapsack->links.count; i++)
        for (int j = problem->links[knapsack->links.at[i]].first;
             j < problem->links[knapsack->links.at[i]].end; j++)
            rounded.value[j] = lesser(mir(knapsack->value[j] / best, part), rounded.need);
    cut_submit_cover(worker, &rounded, false);
    free(rounded.value);
}

/*
 * The flow cut-set inequality (Bienstock and Günlük, 1996) for this divisor. Where routing costs leave a
 * link's capacity unused, the link counts for its load instead. Returns the efficacy, and with `submit`
 * submits it.
 */
static double round_with_loads(DesignWorker *worker, const Knapsack *knapsack, double divisor, bool submit)
{
    const Master *master = worker->master;
    double part = part_of(knapsack->need, divisor), need = ceil(knapsack->need / divisor), missing = need,
           norm = 1;
    int loads = 0;
    for (int i = 0; i < knapsack->weights->count && part > 0.01; i++) {
        Term term = knapsack->weights->at[i];
        const LinkOffers *link = &worker->problem->links[term.index];
        double by_modules = 0, slope = term.value / (divisor * part);
        for (int j = link->first; j < link->end; j++)
            if (worker->counts[j] > 0)
                by_modules += lesser(need, mir(knapsack->value[j] / divisor, part)) * worker->counts[j];
        bool by_load =
            link->installed == 0 && slope < INFINITY && slope * worker->loads[term.index] < by_modules - 0.01;
        missing -= by_load ? slope * worker->loads[term.index] : by_modules;
        norm += by_modules > 0;
        loads += by_load;
        if (submit && by_load)
            worker->mip->cut[master->first_load + term.index] = slope * master->load_unit;
        for (int j = link->first; j < link->end && submit && !by_load; j++)
            master_add_count(master, worker->mip->cut, j,
                             lesser(need, mir(knapsack->value[j] / divisor, part)));
    }
    if (submit)
        mip_submit_cut(worker->mip, need, false);
    worker->mip->work += 60 * knapsack->weights->count;
    return loads ? missing / sqrt(norm) : 0;
}

static void round_flow_cut_set(DesignWorker *worker, const Knapsack *knapsack)
{
    double divisors[MOST_DIVISORS], best = 0, best_efficacy = 100 * TOLERANCE_CUT;
    int count = 0;
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &worker->problem->links[knapsack->links.at[i]];
        for (int j = link->first; j < link->end; j++)
            if (worker->counts[j] > 0)
                add_divisor(divisors, &count, knapsack->value[j]);
    }
    for (int i = 0; i < count; i++) {
        double efficacy = round_with_loads(worker, knapsack, divisors[i] * (1 + TOLERANCE_CHECK), false);
        if (efficacy > best_efficacy) {
            best_efficacy = efficacy;
            best = divisors[i] * (1 + TOLERANCE_CHECK);
        }
    }
    if (best > 0)
        round_with_loads(worker, knapsack, best, true);
}

void cut_knapsack(DesignWorker *worker, const Knapsack *knapsack)
{
    if (worker->problem->linear)
        return;
    if (family_is_on(worker, FAMILY_MIR))
        round_knapsack(worker, knapsack);
    if (knapsack->weights && family_is_on(worker, FAMILY_MIR))
        round_flow_cut_set(worker, knapsack);
    if (worker->problem->single_module && family_is_on(worker, FAMILY_BAND))
        cut_band(worker, knapsack);
    if (worker->problem->single_module && family_is_on(worker, FAMILY_GUB_COVER))
        cut_gub_cover(worker, knapsack);
}

static bool may_be_violated(const DesignWorker *worker, const Knapsack *knapsack)
{
    const DesignProblem *problem = worker->problem;
    double given = 0;
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &problem->links[knapsack->links.at[i]];
        int open = worker->master->open[knapsack->links.at[i]];
        double own = 0;
        for (int j = link->first; j < link->end; j++)
            own += worker->counts[j] > 0 ? knapsack->value[j] * worker->counts[j] : 0;
        given += open < 0 ? own : lesser(own, knapsack->need * worker->mip->x[open]);
    }
    return given < knapsack->need;
}

void cut_metric(DesignWorker *worker, const MetricInequality *metric, bool always)
{
    Knapsack knapsack;
    if (!knapsack_of_metric(worker, metric, &knapsack))
        return;
    if (always || may_be_violated(worker, &knapsack))
        cut_submit_cover(worker, &knapsack, always);
    cut_knapsack(worker, &knapsack);
    knapsack_free(&knapsack);
}
