/* A greedy search for the cut with the most traffic for its capacity. */
#ifndef IGP_FULLEST_CUT_H
#define IGP_FULLEST_CUT_H

#include "graph/equal_cost.h"

/*
 * Grows a set of nodes from each seed. `capacity` is by lane. `pairs` has a one-way link for each volume.
 * Sets `crosses` to 1 for the lanes of the best cut and to 0 for the others, unless it returns false.
 */
bool fullest_cut(const Adjacency *links, const double *capacity, const Adjacency *pairs,
                 const double *volumes, const int *seeds, int seed_count, double *crosses);

#endif
