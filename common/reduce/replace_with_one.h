/* Replace with one: a single matrix that dominates a whole series. */
#ifndef REDUCE_REPLACE_WITH_ONE_H
#define REDUCE_REPLACE_WITH_ONE_H

#include "base/deadline.h"
#include "dominate/rule.h"
#include "stream/network.h"
#include "stream/series.h"

typedef struct {
    DominationRule rule;  /* `pairwise` makes no difference */
    bool hierarchical;    /* replace neighbours two by two, and so on until one is left */
    const double *prices; /* of a unit of each pair, positive; NULL for the plain sum */
} ReplacementRules;

/*
 * Static routing: the envelope. Dynamic: the matrix of least sum that carries each of the series. On single
 * paths: one of small sum, by local search. It uses only the network's pairs, and more pairs can lower the
 * sum (reduce/pairs.h). Filtering first saves time. At the deadline the matrix still dominates, but may be
 * larger. The caller frees it.
 */
double *replace_with_one(const Network *network, const Series *series, ReplacementRules rules,
                         Deadline deadline);

/*
 * least_sum.c: the cheapest matrix of at least `floor`, which may be NULL, that carries each of the series.
 */
double *least_sum_matrix(const Network *network, const Series *series, const double *prices,
                         const double *floor, Deadline deadline);

/* least_sum_single.c: a cheap matrix that carries each of the series on single paths. */
double *least_sum_single(const Network *network, const Series *series, const double *prices,
                         Deadline deadline);

#endif
