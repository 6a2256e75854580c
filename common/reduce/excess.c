#include "reduce/excess.h"

#include "base/pool.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "lp/lp.h"
#include "reduce/replace_with_one.h"

typedef struct {
    const Network *network;
    const Series *upper, *lower;
    Routing routing;
    Deadline deadline;
    int *partner; /* by lower matrix: its upper one */
    double *ones;
    Series excess;
} ExcessWork;

/* Squared, since a network is sized for the greatest excess and not for their sum. */
static double mismatch(const ExcessWork *work, int k, int partner)
{
    double excess = vector_excess(series_row(work->upper, partner), series_row(work->lower, k),
                                  work->lower->width, INFINITY);
    return excess * excess;
}

/* Exchanges partners, two at a time, while that gains. */
static void match_partners(ExcessWork *work)
{
    int *partner = work->partner;
    for (bool changed = true; changed;) {
        changed = false;
        for (int a = 0; a < work->lower->count && !deadline_passed(work->deadline); a++)
            for (int b = 0; b < a; b++) {
                int first = partner[a], second = partner[b];
                if (mismatch(work, a, second) + mismatch(work, b, first) <
                    (mismatch(work, a, first) + mismatch(work, b, second)) * (1 - TOLERANCE_ROUNDING)) {
                    partner[a] = second;
                    partner[b] = first;
                    changed = true;
                }
            }
    }
}

/* LP (12) asks for the least-sum matrix above the lower one that carries the upper one. */
static void find_excess(void *context, int k, int worker)
{
    (void)worker;
    const ExcessWork *work = context;
    const double *lower = series_row(work->lower, k);
    Series upper = {1, work->upper->width, series_row(work->upper, work->partner[k]), NULL, NULL};
    double *sum = work->routing == ROUTING_STATIC
                      ? series_envelope(&upper)
                      : least_sum_matrix(work->network, &upper, work->ones, lower, work->deadline);
    for (int d = 0; d < upper.width; d++)
        series_row(&work->excess, k)[d] = greater(0, sum[d] - lower[d]);
    free(sum);
}

Series excess_set(const Network *network, const Series *upper, const Series *lower, Routing routing,
                  bool match, const Limits *limits)
{
    int count = lower->count, width = lower->width;
    ExcessWork work = {network,
                       upper,
                       lower,
                       routing,
                       limits->deadline,
                       NEW(int, count),
                       NEW(double, width),
                       series_new(count, width)};
    vector_fill(work.ones, 1, width);
    for (int k = 0; k < count; k++) {
        work.partner[k] = k;
        free(work.excess.labels[k]);
        work.excess.labels[k] = text_format("excess-%d", k + 1);
    }
    if (match)
        match_partners(&work);
    Pool *pool = pool_new(lp_usable_threads(limits->threads));
    pool_for(pool, count, find_excess, &work);
    pool_free(pool);
    free(work.partner);
    free(work.ones);
    return work.excess;
}
