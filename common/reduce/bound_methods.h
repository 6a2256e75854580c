/* The ways to make a bound set. Each is a file, and a row in the table of bound.c. */
#ifndef REDUCE_BOUND_METHODS_H
#define REDUCE_BOUND_METHODS_H

#include "reduce/bound.h"
#include "reduce/cluster.h"

typedef struct {
    const Network *network;
    const Series *series;
    Clusters clusters; /* `of` is NULL where the method is to choose them; a published one always gets some */
    BoundRules rules;
    Limits limits;
} BoundTask;

/* Each returns a matrix for each cluster, in their order. */
Series upper_best(const BoundTask *task);
Series upper_published(const BoundTask *task);
Series lower_best(const BoundTask *task);
Series lower_published(const BoundTask *task);

#endif
