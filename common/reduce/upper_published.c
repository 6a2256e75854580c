/*
 * Figure 3 of Pavon-Marino and others, with LPs (5) and (8): raise one entry of one centroid at a time, where
 * the dual value of some matrix that is not yet dominated is greatest. Two corrections: it stops once every
 * matrix is dominated, and it passes over centroids that are at the pair's peak already. A matrix whose dual
 * values still hold for the raised centroid keeps its solution, so its LP is not solved again.
 */
#include "reduce/bound_methods.h"

#include "base/message.h"
#include "base/vector.h"
#include "dominate/domination.h"

#define STEP_SHARE 0.01 /* of the mean entry */

typedef struct {
    const BoundTask *task;
    Series set;
    Candidates *candidates;
    DominationTest *test;
    double *envelope;
    Ints open;               /* the matrices that are not yet dominated */
    DominationProof *proofs; /* by matrix */
    Series duals;            /* by matrix and pair */
} Raising;

typedef struct {
    int pair, centroid;
} CentroidStep;

/* Solves again for the open matrices that depend on the centroid, or with -1 for all. */
static void update(Raising *raising, int centroid)
{
    const Series *series = raising->task->series;
    DominationQuery query = {DOMINATED, INFINITY, raising->task->limits.deadline};
    int kept = 0;
    for (int i = 0; i < raising->open.count; i++) {
        int t = raising->open.at[i];
        double *duals = series_row(&raising->duals, t);
        if (centroid < 0 ||
            vector_dot(duals, series_row(&raising->set, centroid), series->width) > 1 + TOLERANCE_ROUNDING) {
            domination_run(raising->test, series_row(series, t), slots_first(raising->set.count), query,
                           &raising->proofs[t]);
            COPY(duals, domination_weights(raising->test), series->width);
        }
        if (raising->proofs[t].upper > DOMINATED)
            raising->open.at[kept++] = t;
    }
    raising->open.count = kept;
}

/* Of the centroids that are below the pair's peak, the heaviest in the matrix's mix; or -1. */
static int centroid_for(const Raising *raising, int t, int d)
{
    const Terms *mix = &raising->proofs[t].mix;
    Term best = {-1, 0};
    for (int i = 0; i < mix->count; i++)
        if (series_row(&raising->set, mix->at[i].index)[d] < raising->envelope[d] &&
            mix->at[i].value > best.value)
            best = mix->at[i];
    for (int k = 0; k < raising->set.count && best.index < 0; k++)
        if (series_row(&raising->set, k)[d] < raising->envelope[d])
            best.index = k;
    return best.index;
}

static bool choose_step(const Raising *raising, CentroidStep *step)
{
    double greatest = 0;
    for (int i = 0; i < raising->open.count; i++) {
        int t = raising->open.at[i];
        const double *duals = series_row(&raising->duals, t);
        for (int d = 0; d < raising->set.width; d++) {
            int k = duals[d] > greatest ? centroid_for(raising, t, d) : -1;
            if (k >= 0) {
                greatest = duals[d];
                *step = (CentroidStep){d, k};
            }
        }
    }
    return greatest > 0;
}

static void raise_centroids(Raising *raising)
{
    const Series *series = raising->task->series;
    Progress progress = progress_start();
    double rise = 0;
    for (int t = 0; t < series->count; t++) {
        PUSH(raising->open, t);
        rise += STEP_SHARE * vector_sum(series_row(series, t), series->width) / series->count / series->width;
    }
    update(raising, -1);
    for (CentroidStep step = {0};
         !deadline_passed(raising->task->limits.deadline) && choose_step(raising, &step);) {
        double *entry = &series_row(&raising->set, step.centroid)[step.pair];
        *entry = lesser(*entry + rise, raising->envelope[step.pair]);
        candidates_put(raising->candidates, step.centroid, step.centroid);
        update(raising, step.centroid);
        progress_show(&progress, "%d matrices are not yet dominated", raising->open.count);
    }
    for (int i = 0; i < raising->open.count; i++) /* what the deadline left over */
        vector_raise(series_row(&raising->set, raising->task->clusters.of[raising->open.at[i]]),
                     series_row(series, raising->open.at[i]), series->width);
}

Series upper_published(const BoundTask *task)
{
    const Series *series = task->series;
    Raising raising = {.task = task,
                       .set = cluster_centroids(task->clusters, series),
                       .envelope = series_envelope(series),
                       .proofs = NEW(DominationProof, series->count),
                       .duals = series_new(series->count, series->width)};
    raising.candidates =
        candidates_new(task->network, &raising.set, task->rules.rule, NULL, raising.set.count);
    raising.test = domination_test_new(raising.candidates);
    raise_centroids(&raising);
    for (int t = 0; t < series->count; t++)
        free(raising.proofs[t].mix.at);
    domination_test_free(raising.test);
    candidates_free(raising.candidates);
    series_free(&raising.duals);
    free(raising.envelope);
    free(raising.open.at);
    free(raising.proofs);
    return raising.set;
}
