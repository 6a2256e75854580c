/*
 * The matrices that may dominate another, each in a slot, with their features: the sums that a dominating
 * mix must match. Under static routing those are the entries; under dynamic routing, each node's traffic out
 * and in. A feature's values lie together, so weights on a few features are quick to try on every rival.
 */
#ifndef DOMINATE_RIVALS_H
#define DOMINATE_RIVALS_H

#include "dominate/rule.h"
#include "routing/demands.h"
#include "stream/series.h"

/* Borrows the network and the series. Threads can share it while nothing is put or moved. */
typedef struct {
    const Network *network;
    const Series *series;
    DominationRule rule;
    Graph *graph; /* of pairs. One that is not declared has no capacity in any rival, so it needs no link */
    Demands demands;

    int count, feature_count;
    int *matrix;      /* by slot: its position in the series */
    double *total;    /* by slot */
    double *features; /* by feature and slot */
    double *peak;     /* by feature: no less than any rival's */
} Rivals;

/* The positions of the matrices, by their sums. The caller frees them. */
int *series_largest_first(const Series *series);

/* Puts the matrices at these positions, or without `positions` the first `count`, into the slots. */
Rivals rivals_new(const Network *network, const Series *series, DominationRule rule, const int *positions,
                  int count);
void rivals_free(Rivals *rivals);

/* Puts a matrix of the series into the slot, or reads it again after a change. */
void rivals_put(Rivals *rivals, int slot, int matrix);

/* The features of any matrix. */
void rivals_describe(const Rivals *rivals, const double *values, double *features);

static inline const double *rivals_feature(const Rivals *rivals, int feature)
{
    return rivals->features + (size_t)feature * (size_t)rivals->count;
}

static inline const double *rivals_row(const Rivals *rivals, int slot)
{
    return series_row(rivals->series, rivals->matrix[slot]);
}

/*
 * The slots that take part in one test: [0, first) and then [resume, end), but for `skip`, which may be -1.
 */
typedef struct {
    int first, resume, end, skip;
} Among;

static inline Among among_first(int count)
{
    return (Among){count, count, count, -1};
}

/* The first slot from this one on that takes part, or among.end. */
static inline int among_from(Among among, int slot)
{
    for (;; slot++) {
        if (slot >= among.first && slot < among.resume)
            slot = among.resume;
        if (slot != among.skip || slot >= among.end)
            return slot;
    }
}

#endif
