/* Seeded series for the tests of domination, and a textbook LP to judge them by. */
#ifndef UNIT_TRAFFIC_H
#define UNIT_TRAFFIC_H

#include "unit.h"

#include "dominate/rule.h"

/*
 * Small series with zeros, repeats, mixes and spikes. The seed also decides on direction and missing pairs.
 */
Series awkward_series(Network *network, uint64_t seed);

/* The least weight of the set, without the matrix `skip`, that dominates: by the arc-flow model on GLPK. */
double textbook_factor(const Network *network, const Series *set, int skip, const double *matrix,
                       DominationRule rule);

#define UNLIMITED_SEARCH ((Limits){NO_DEADLINE, 0, 1, 1})

#endif
