/* Clusters whose heads cost little together, by simulated annealing. */
#ifndef REDUCE_ANNEAL_H
#define REDUCE_ANNEAL_H

#include "reduce/cluster.h"
#include "reduce/cost_proxy.h"

/*
 * The series has at least `count` matrices. `start` may give clusters to improve.
 * The deadline only makes the clusters worse.
 */
Clusters anneal_clusters(const Series *series, int count, const int *start, const CostProxy *proxy,
                         const Limits *limits);

#endif
