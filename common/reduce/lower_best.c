/*
 * Chooses real matrices, since cost is convex and so no mix beats the best of its parts. They are those that
 * give the indicators the greatest peaks: chosen greedily, and then exchanged one at a time while that gains.
 */
#include "reduce/bound_methods.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "reduce/cost_proxy.h"

enum { MOST_ROUNDS = 20 };

/* Each pair is a light indicator too, which decides once the others are all at their peaks. */
#define PAIR_WEIGHT 0.01

static Series read_indicators(const BoundTask *task)
{
    CostProxy proxy = cost_proxy_new(task->network);
    const Series *series = task->series;
    Series readings = series_new(series->count, proxy.count + series->width);
    for (int t = 0; t < series->count; t++) {
        cost_proxy_read(&proxy, series_row(series, t), series_row(&readings, t));
        vector_add(series_row(&readings, t) + proxy.count, PAIR_WEIGHT, series_row(series, t), series->width);
    }
    cost_proxy_free(&proxy);
    return readings;
}

/* The matrix that adds most at place k to those at the other places. Once time is up, any will do. */
static int best_for(const BoundTask *task, const Series *readings, const int *chosen, const bool *taken,
                    int k)
{
    bool hurried = deadline_passed(task->limits.deadline);
    double *peaks = NEW(double, readings->width);
    for (int j = 0; j < task->clusters.count && !hurried; j++)
        if (j != k && chosen[j] >= 0)
            vector_raise(peaks, series_row(readings, chosen[j]), readings->width);
    int best = chosen[k];
    double most = best < 0 ? -1 : vector_excess(series_row(readings, best), peaks, readings->width, INFINITY);
    for (int t = 0; t < readings->count && (best < 0 || !hurried); t++) {
        if (taken[t] || (task->clusters.of && task->clusters.of[t] != k))
            continue;
        double gain = vector_excess(series_row(readings, t), peaks, readings->width, INFINITY);
        if (gain > most * (1 + TOLERANCE_DOMINATION)) {
            most = gain;
            best = t;
        }
    }
    free(peaks);
    return best;
}

Series lower_best(const BoundTask *task)
{
    int count = task->clusters.count, *chosen = NEW(int, count);
    bool *taken = NEW(bool, task->series->count), changed = true;
    Series readings = read_indicators(task);
    for (int k = 0; k < count; k++)
        chosen[k] = -1;
    for (int round = 0; round < MOST_ROUNDS && changed; round++) {
        changed = false;
        for (int k = 0; k < count; k++) {
            int best = best_for(task, &readings, chosen, taken, k);
            changed |= best != chosen[k];
            if (chosen[k] >= 0)
                taken[chosen[k]] = false;
            taken[chosen[k] = best] = true;
        }
    }
    Series set = series_pick(task->series, chosen, count);
    series_free(&readings);
    free(chosen);
    free(taken);
    return set;
}
