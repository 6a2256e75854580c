#include "design/coverage_cuts.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/heap.h"

enum { FIRST_LEVELS = 6, MOST_STEPS = 1000 };

/* The k + 1 greatest needs, greatest first. */
static Term *tail_of(const double *needs, int count, int length)
{
    Heap heap = {NEW(HeapEntry, length + 1), 0};
    for (int t = 0; t < count; t++) {
        if (heap.count == length && needs[t] <= heap.at[0].key)
            continue;
        if (heap.count == length)
            heap_pop(&heap);
        heap_push(&heap, needs[t], t);
    }
    Term *tail = NEW(Term, length);
    while (heap.count) {
        HeapEntry least = heap_pop(&heap);
        tail[heap.count] = (Term){least.item, least.key};
    }
    free(heap.at);
    return tail;
}

/* Of two positive numbers, to within rounding; or 0 where it is a tiny part of them. */
static double common_divisor(double a, double b)
{
    for (int parts = 1; parts <= MOST_STEPS; parts++) {
        double step = lesser(a, b) / parts, multiple = greater(a, b) / step;
        if (fabs(multiple - round(multiple)) <= TOLERANCE_ROUNDING * multiple)
            return step;
    }
    return 0;
}

static double step_of(const DesignProblem *problem, const Terms *weights)
{
    double step = 0;
    for (int i = 0; i < weights->count && !problem->linear; i++) {
        const LinkOffers *link = &problem->links[weights->at[i].index];
        for (int j = link->first; j < link->end; j++) {
            double gain = weights->at[i].value * problem->offers.at[j].capacity;
            step = step > 0 ? common_divisor(step, gain) : gain;
            if (step == 0)
                return 0;
        }
    }
    return step;
}

double quantile_cut_purchase(const QuantileCut *cut, int place)
{
    double lacking = greater(0, cut->tail[place].value / (1 + 4 * TOLERANCE_LOAD) - cut->installed);
    return cut->step > 0 ? cut->step * ceil(lacking / cut->step) : lacking;
}

static bool add_level(QuantileCut *cut, int uncovered, int place)
{
    double level = quantile_cut_purchase(cut, place);
    if (level <= quantile_cut_purchase(cut, uncovered))
        return false;
    int at = 0;
    while (at < cut->levels.count && cut->levels.at[at] < level)
        at++;
    if (at < cut->levels.count && cut->levels.at[at] == level)
        return false;
    PUSH(cut->levels, level);
    memmove(cut->levels.at + at + 1, cut->levels.at + at,
            (size_t)(cut->levels.count - 1 - at) * sizeof(double));
    cut->levels.at[at] = level;
    return true;
}

bool quantile_cuts_add(QuantileCuts *cuts, const Terms *weights, const double *needs)
{
    const DesignProblem *problem = cuts->problem;
    QuantileCut cut = {.weights = {CLONE(weights->at, weights->count), weights->count, weights->count},
                       .tail = tail_of(needs, problem->series->count, cuts->uncovered + 1),
                       .step = step_of(problem, weights)};
    Reals key = {0};
    for (int i = 0; i < weights->count; i++) {
        cut.installed += weights->at[i].value * problem->links[weights->at[i].index].installed;
        PUSH(key, weights->at[i].index);
        PUSH(key, weights->at[i].value);
    }
    PUSH(key, vector_sum(needs, problem->series->count));
    PUSH(key, cut.tail[0].index);
    bool fresh = index_add(&cuts->known, key.at, (size_t)key.count * sizeof(double), cuts->list.count) ==
                 cuts->list.count;
    free(key.at);
    cuts->work += 8.0 * problem->series->count;
    if (!fresh) {
        free(cut.weights.at);
        free(cut.tail);
        return false;
    }
    PUSH(cuts->list, cut);
    return true;
}

void quantile_cuts_free(QuantileCuts *cuts)
{
    for (int c = 0; c < cuts->list.count; c++) {
        free(cuts->list.at[c].weights.at);
        free(cuts->list.at[c].tail);
        free(cuts->list.at[c].levels.at);
    }
    free(cuts->list.at);
    index_free(&cuts->known);
}

static double supply_of(const QuantileCut *cut, const double *capacity)
{
    double supply = 0;
    for (int i = 0; i < cut->weights.count; i++)
        supply += cut->weights.at[i].value * capacity[cut->weights.at[i].index];
    return supply;
}

bool quantile_cuts_add_levels(QuantileCuts *cuts, const double *capacity)
{
    bool added = false;
    for (int c = 0; c < cuts->list.count; c++) {
        QuantileCut *cut = &cuts->list.at[c];
        double supply = supply_of(cut, capacity) * (1 + COVERAGE_TOLERANCE);
        int failing = 0;
        while (failing <= cuts->uncovered && cut->tail[failing].value > supply)
            failing++;
        if (failing == 0)
            continue;
        bool first = cut->levels.count == 0;
        added |= add_level(cut, cuts->uncovered, failing - 1);
        /* The next solution would only step past that one, so a few more come at once. */
        for (int i = 0, place = failing - 1; first && i < FIRST_LEVELS && place > 0; i++)
            added |= add_level(cut, cuts->uncovered, place /= 2);
    }
    return added;
}

MatrixRanking quantile_cuts_rank(QuantileCuts *cuts, const double *capacity)
{
    int count = cuts->problem->series->count;
    MatrixRanking ranking = {NEW(double, count), NEW(int, count), 0};
    for (int c = 0; c < cuts->list.count; c++) {
        const QuantileCut *cut = &cuts->list.at[c];
        double supply = supply_of(cut, capacity);
        for (const Term *need = cut->tail; need <= cut->tail + cuts->uncovered && need->value > 0; need++)
            ranking.fill[need->index] =
                greater(ranking.fill[need->index], supply > 0 ? need->value / supply : INFINITY);
    }
    int *matrices = NEW(int, count), ranked = 0, last = count;
    double *keys = NEW(double, count);
    for (int t = 0; t < count; t++) {
        ranking.failing += ranking.fill[t] > 1 + COVERAGE_TOLERANCE;
        if (ranking.fill[t] > 0) {
            keys[ranked] = ranking.fill[t];
            matrices[ranked++] = t;
        } else {
            ranking.order[--last] = t;
        }
    }
    sort_descending(keys, ranked, ranking.order);
    for (int i = 0; i < ranked; i++)
        ranking.order[i] = matrices[ranking.order[i]];
    cuts->work += 10.0 * count + 300.0 * ranked + 10.0 * cuts->list.count * cuts->uncovered;
    free(matrices);
    free(keys);
    return ranking;
}

void matrix_ranking_free(MatrixRanking *ranking)
{
    free(ranking->fill);
    free(ranking->order);
    *ranking = (MatrixRanking){0};
}
