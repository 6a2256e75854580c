/*
 * A quick estimate of what a set of matrices costs: the sum, over some indicators, of the greatest reading
 * that any matrix gives. The indicators are each node's traffic out and in, and where the network has links,
 * each lane's load on cheapest paths, at its price. The estimate guides a search; it never proves anything.
 */
#ifndef REDUCE_COST_PROXY_H
#define REDUCE_COST_PROXY_H

#include "lp/lp.h"
#include "stream/network.h"
#include "stream/series.h"

/* Owns its arrays, which are by pair. */
typedef struct {
    int count, pair_count;
    Terms *readings; /* what a unit of the pair adds to each indicator */
    double *prices;  /* of a unit: positive, and in step with its cheapest path; all 1 without links */
    bool *connected; /* by a path; all true without links */
} CostProxy;

CostProxy cost_proxy_new(const Network *network);
void cost_proxy_free(CostProxy *proxy);

/*
 * For a network with links: takes the lanes' loads from the best static routing of the set, in place of
 * cheapest paths. Returns what the set then costs with linear capacities, or INFINITY at the deadline.
 */
double cost_proxy_fit(CostProxy *proxy, const Network *network, const Series *set, Deadline deadline);

void cost_proxy_read(const CostProxy *proxy, const double *matrix, double *readings);

#endif
