/*
 * A quick estimate of what a set of matrices costs: the sum, over some gauges, of the greatest reading that
 * any matrix gives. The gauges are each node's traffic out and in, and where the network has links, each
 * lane's load on cheapest paths, at its price. The estimate guides a search; it never proves anything.
 */
#ifndef REDUCE_GAUGES_H
#define REDUCE_GAUGES_H

#include "lp/lp.h"
#include "stream/network.h"
#include "stream/series.h"

/* Owns its arrays, which are by pair. */
typedef struct {
    int count, pair_count;
    Terms *readings; /* what a unit of the pair adds to each gauge */
    double *prices;  /* of a unit: positive, and in step with its cheapest path; all 1 without links */
    bool *connected; /* by a path; all true without links */
} Gauges;

Gauges gauges_new(const Network *network);
void gauges_free(Gauges *gauges);

/*
 * For a network with links: takes the lanes' loads from the best static routing of the set, in place of
 * cheapest paths. Returns what the set then costs with linear capacities, or INFINITY at the deadline.
 */
double gauges_fit(Gauges *gauges, const Network *network, const Series *set, Deadline deadline);

void gauges_read(const Gauges *gauges, const double *matrix, double *readings);

#endif
