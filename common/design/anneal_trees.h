/*
 * Simulated annealing on sink trees. A move takes a module off a link by moving traffic away, perhaps to a
 * link that gets one: on a network that is nearly a tree, that is a link exchange. It needs no LP.
 */
#ifndef DESIGN_ANNEAL_TREES_H
#define DESIGN_ANNEAL_TREES_H

#include "base/deadline.h"
#include "base/random.h"
#include "design/sink_trees.h"

/* One cooling, which may be done in several parts. Empty when zeroed. */
typedef struct {
    double start, length; /* in the trees' work */
    double hot, cold;     /* temperatures, as costs */
    double best_cost;
    int *best; /* a copy of the trees' `next` */
} TreeCooling;

/* From the trees as they are, for this much work. `heat` is 1 to forget them, and less to stay near. */
void tree_cooling_start(TreeCooling *cooling, const SinkTrees *trees, double length, double heat);
void tree_cooling_free(TreeCooling *cooling);

/* Goes on for at most this much work. Returns whether the cooling is over. */
bool tree_cooling_run(TreeCooling *cooling, SinkTrees *trees, Random *random, double work, Deadline deadline);

#endif
