/*
 * Each matrix is tested once, by default the largest first, against all that have not been dropped.
 * Domination is transitive, so a drop never changes another's result, and what is kept is final. Most drops
 * need only the matrices kept so far, so those are tried first.
 */
#include "dominate/filter_state.h"

#include "base/random.h"
#include "base/vector.h"

enum { LEAST_BATCH = 16, MOST_BATCH = 256 };

typedef struct {
    const double *values;
    double total;
    int width, matrix;
} RankedMatrix;

static int compare_values(const RankedMatrix *a, const RankedMatrix *b)
{
    if (a->total != b->total)
        return a->total > b->total ? -1 : 1;
    for (int d = 0; d < a->width; d++)
        if (a->values[d] != b->values[d])
            return a->values[d] > b->values[d] ? -1 : 1;
    return 0;
}

static int compare_ranked(const void *a, const void *b)
{
    int order = compare_values(a, b);
    return order ? order : ((const RankedMatrix *)a)->matrix - ((const RankedMatrix *)b)->matrix;
}

void filter_drop(DominantFilter *filter, int matrix)
{
    filter->dropped[matrix] = true;
    PUSH(filter->drops, matrix);
}

/* The distinct matrices, in an order that does not depend on the input's. Drops their repeats. */
static Ints rank_matrices(DominantFilter *filter)
{
    const Series *series = filter->series;
    RankedMatrix *ranked = NEW(RankedMatrix, series->count);
    for (int t = 0; t < series->count; t++) {
        const double *values = series_row(series, t);
        ranked[t] = (RankedMatrix){values, vector_sum(values, series->width), series->width, t};
    }
    qsort(ranked, (size_t)series->count, sizeof *ranked, compare_ranked);
    Ints distinct = {0};
    for (int i = 0; i < series->count; i++) {
        int t = ranked[i].matrix;
        if (i == 0 || compare_values(&ranked[i - 1], &ranked[i])) {
            PUSH(distinct, t);
            continue;
        }
        filter->proofs[t].upper = 1;
        PUSH(filter->proofs[t].mix, (Term){distinct.at[distinct.count - 1], 1});
        filter_drop(filter, t);
    }
    free(ranked);
    return distinct;
}

static bool names_dropped(const DominantFilter *filter, const DominationProof *proof)
{
    for (int i = 0; i < proof->mix.count; i++)
        if (filter->dropped[proof->mix.at[i].index])
            return true;
    return false;
}

/* Two matrices that are all but equal could drop each other, so a proof that has gone stale is made again. */
static void keep_or_drop(DominantFilter *filter, int slot, DominationQuery query)
{
    int matrix = filter->candidates->matrix[slot];
    DominationProof *proof = &filter->proofs[matrix];
    if (proof->upper <= DOMINATED && names_dropped(filter, proof))
        domination_run(filter->workers.tests[0], series_row(filter->series, matrix),
                       (SlotRange){filter->kept, slot + 1, filter->candidates->count, -1}, query, proof);
    if (proof->upper <= DOMINATED && filter->candidates->count > 1) {
        filter_drop(filter, matrix);
        return;
    }
    if (filter->candidates->count == 1)
        proof->lower = INFINITY;
    candidates_put(filter->candidates, filter->kept++, matrix);
}

/* False where it stopped early, and kept the rest. */
static bool test_all(DominantFilter *filter, int most_kept)
{
    Candidates *candidates = filter->candidates;
    DominationQuery query = query_whether(DOMINATED, filter->deadline);
    DominationCase cases[MOST_BATCH];
    int next = 0;
    while (next < candidates->count && !deadline_passed(filter->deadline) &&
           (!most_kept || filter->kept <= most_kept)) {
        int count = 0;
        for (; count < LEAST_BATCH + next / 16 && count < MOST_BATCH && next + count < candidates->count;
             count++)
            cases[count] = (DominationCase){candidates_row(candidates, next + count),
                                            {filter->kept, next, candidates->count, next + count},
                                            &filter->proofs[candidates->matrix[next + count]]};
        test_workers_run(&filter->workers, cases, count, query);
        while (count-- > 0)
            keep_or_drop(filter, next++, query);
        progress_show(&filter->progress, "%d of %d matrices tested, %d kept", next, candidates->count,
                      filter->kept);
    }
    bool finished = next == candidates->count && !deadline_passed(filter->deadline);
    while (next < candidates->count)
        candidates_put(candidates, filter->kept++, candidates->matrix[next++]);
    return finished;
}

/* Puts in place of each dropped matrix in the mix the one that dominates it. `weights` is zero, by matrix. */
static void substitute(const DominantFilter *filter, DominationProof *proof, double *weights)
{
    Terms mix = {0};
    for (int i = 0; i < proof->mix.count; i++) {
        Term term = proof->mix.at[i], itself = {term.index, 1};
        Terms parts = filter->dropped[term.index] ? filter->proofs[term.index].mix : (Terms){&itself, 1, 1};
        for (int j = 0; j < parts.count; j++) {
            double weight = term.value * parts.at[j].value;
            if (weights[parts.at[j].index] == 0 && weight > 0)
                PUSH(mix, parts.at[j]);
            weights[parts.at[j].index] += weight;
        }
    }
    proof->upper = 0;
    for (int i = 0; i < mix.count; i++) {
        proof->upper += mix.at[i].value = weights[mix.at[i].index];
        weights[mix.at[i].index] = 0;
    }
    free(proof->mix.at);
    proof->mix = mix;
}

/* Makes every proof name only kept matrices. One whose chain has gathered too much tolerance comes back. */
static double close_chains(DominantFilter *filter, double factor)
{
    double *weights = NEW(double, filter->series->count), shortfall = 1;
    for (int i = filter->drops.count - 1; i >= 0; i--) {
        int matrix = filter->drops.at[i];
        DominationProof *proof = &filter->proofs[matrix];
        if (names_dropped(filter, proof))
            substitute(filter, proof, weights);
        if (proof->upper > factor)
            domination_run(filter->workers.tests[0], series_row(filter->series, matrix),
                           slots_first(filter->kept), query_whether(factor, filter->deadline), proof);
        if (proof->upper > factor) {
            filter->dropped[matrix] = false;
            candidates_put(filter->candidates, filter->kept++, matrix);
        } else if (proof->upper > DOMINATED) {
            shortfall = greater(shortfall, proof->upper);
        }
    }
    free(weights);
    return shortfall;
}

DominantSet dominant_set(const Network *network, const Series *series, FilterRules rules,
                         const Limits *limits)
{
    DominantFilter filter = {.series = series,
                             .deadline = limits->deadline,
                             .progress = progress_start(),
                             .proofs = NEW(DominationProof, series->count),
                             .dropped = NEW(bool, series->count)};
    Ints distinct = rank_matrices(&filter);
    Random random = {limits->seed};
    if (rules.order == FILTER_AT_RANDOM)
        random_shuffle(&random, distinct.at, distinct.count);
    filter.candidates = candidates_new(network, series, rules.rule, distinct.at, distinct.count);
    filter.workers = test_workers_new(filter.candidates, limits->threads);
    DominantSet set = {.count = series->count, .proofs = filter.proofs};
    double factor = (1 + rules.tolerance) * DOMINATED;
    set.stopped =
        !test_all(&filter, rules.most_kept) || (rules.tolerance > 0 && !filter_thin(&filter, factor));
    set.shortfall = close_chains(&filter, factor);
    for (int t = 0; t < series->count; t++) {
        if (!filter.dropped[t])
            PUSH(set.kept, t);
        set.undecided += !filter.dropped[t] && set.proofs[t].lower <= 1;
    }
    test_workers_free(&filter.workers);
    candidates_free(filter.candidates);
    free(filter.dropped);
    free(filter.drops.at);
    free(distinct.at);
    return set;
}

void dominant_set_free(DominantSet *set)
{
    for (int t = 0; t < set->count; t++)
        free(set->proofs[t].mix.at);
    free(set->proofs);
    free(set->kept.at);
    *set = (DominantSet){0};
}

Series dominant_series(const Network *network, const Series *series, FilterRules rules, const Limits *limits)
{
    DominantSet set = dominant_set(network, series, rules, limits);
    Series kept = series_pick(series, set.kept.at, set.kept.count);
    dominant_set_free(&set);
    return kept;
}
