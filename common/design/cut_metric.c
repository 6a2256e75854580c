/* Metric inequalities, from the carrier's LP or from those it has given before. */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { METRICS_A_ROUND = 3, KEPT_METRICS_TRIED = 30 };

/* Whole modules hide an overload this small, relative to the mean traffic of a node. */
#define IGNORED_OVERLOAD 1e-3

/* How far from the solution towards capacities that work the first probe lies. */
#define INWARD 0.7

static Verdict probe(Search *search, const double *capacity)
{
    const DesignProblem *problem = search->problem;
    int metrics = problem->rules.cuts_per_round ? problem->rules.cuts_per_round
                  : search->at_root             ? METRICS_A_ROUND
                                                : 1;
    double give =
        (problem->linear ? TOLERANCE_LOAD : IGNORED_OVERLOAD) * problem->total / problem->graph.node_count;
    Verdict verdict = carrier_check(&search->carrier, capacity, (Question){.give = give, .metrics = metrics});
    search_take_metrics(search);
    return verdict;
}

/*
 * A cut found at the solution itself is often barely useful at the next one. One found between the solution
 * and capacities that work lies deeper (in-out separation, after Ben-Ameur and Neto).
 */
static bool probe_inward(Search *search)
{
    const DesignProblem *problem = search->problem;
    int links = problem->graph.link_count, before = search->violated;
    double *between = NEW(double, links);
    if (vector_max(search->inner, links) == 0 || problem->linear)
        search_capacities(search, search->best.counts, search->inner);
    for (int tries = 0; tries < 2 && search->violated == before; tries++) {
        vector_fill(between, 0, links);
        vector_add(between, 1 - INWARD, search->capacity, links);
        vector_add(between, INWARD, search->inner, links);
        if (probe(search, between) != VERDICT_CARRIED)
            break;
        COPY(search->inner, between, links);
        if (problem->linear)
            search_try_loads(search);
    }
    free(between);
    return search->violated > before;
}

void separate_metrics(Search *search)
{
    bool inward = search->at_root && search->best.cost < INFINITY;
    if (!inward || !probe_inward(search))
        probe(search, search->capacity);
}

void separate_kept_metrics(Search *search)
{
    int count = search->metrics.count, first = count ? random_below(&search->random, count) : 0;
    for (int i = 0, tried = 0; i < count && (search->at_root || tried < KEPT_METRICS_TRIED); i++) {
        const Metric *metric = &search->metrics.at[(first + i) % count];
        double slack = -metric->need, step = 0;
        for (int t = 0; t < metric->links.count; t++) {
            Term term = metric->links.at[t];
            const LinkOffers *link = &search->problem->links[term.index];
            slack += search->capacity[term.index] > 0 ? term.value * search->capacity[term.index] : 0;
            for (int j = link->first; j < link->end; j++)
                if (fraction_of(search->counts[j]) > 0.01)
                    step = greater(step, term.value * search->problem->offers.at[j].capacity);
        }
        search->work += 30 * metric->links.count;
        if (slack < step / 2) {
            cut_metric(search, metric, false);
            tried++;
        }
    }
}
