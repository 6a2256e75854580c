/* The excess set: what each lower matrix lacks to dominate the upper matrix that goes with it. */
#ifndef REDUCE_EXCESS_H
#define REDUCE_EXCESS_H

#include "base/deadline.h"
#include "stream/claim.h"
#include "stream/network.h"
#include "stream/series.h"

/*
 * Equation (7) or LP (12) of Pavon-Marino and others. The sets have the same size and the network's pairs.
 * The k-th result goes with the k-th lower matrix. So does the k-th upper one, unless `match` lets it be any.
 */
Series excess_set(const Network *network, const Series *upper, const Series *lower, Routing routing,
                  bool match, const Limits *limits);

#endif
