/*
 * Why no design exists, in the planner's terms. Each sets STATUS_NO and returns false, unless said otherwise.
 */
#ifndef DESIGN_DIAGNOSE_H
#define DESIGN_DIAGNOSE_H

#include "design/problem.h"

/* Why the traffic does not fit, even with every link at offers_most_capacity. */
typedef struct {
    int matrix; /* -1 where only one routing for all matrices fails */
    int state;
    int pair;      /* one that has no route at all, or -1 */
    Terms weights; /* borrowed; without such a pair, the metric inequality that is violated: */
    double need;   /* the sum over links of weight x nominal capacity is at least this */
} DesignRefusal;

bool diagnose_refusal(const DesignProblem *problem, const DesignRefusal *refusal, Deadline deadline,
                      Error *error);

/* True where every node has some hardware that could serve its own traffic. */
bool diagnose_nodes(const DesignProblem *problem, Error *error);

/* True unless some pair alone is too large for any single path that it may take. */
bool diagnose_single_paths(const DesignProblem *problem, Error *error);

/* After the whole tree has been searched in vain. */
bool diagnose_exhaustion(const DesignProblem *problem, Error *error);

#endif
