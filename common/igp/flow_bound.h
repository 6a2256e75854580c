/*
 * The flow bound: no routing of any kind has a lower congestion than the best multicommodity flow of one
 * matrix in one state. Each bound is proven by lengths on the lanes: traffic x distance over capacity x
 * length.
 */
#ifndef IGP_FLOW_BOUND_H
#define IGP_FLOW_BOUND_H

#include "igp/simulate.h"

typedef struct {
    double normal, failure; /* for the congestion without a failure, and for the greatest after one */
    double fill;            /* for Simulation.fill */
} FlowBound;

/*
 * `simulation` is of some routing on these metrics' links, and tells where to look. The bound holds wherever
 * it stops: after about `effort` operations, or at the deadline.
 */
FlowBound igp_flow_bound(const IgpProblem *problem, const double *metric, const Simulation *simulation,
                         double effort, Deadline deadline);

#endif
