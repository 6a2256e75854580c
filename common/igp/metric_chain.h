/* One thread's part of the search for metrics: a Markov chain on the scenarios of a working set. */
#ifndef IGP_METRIC_CHAIN_H
#define IGP_METRIC_CHAIN_H

#include "base/random.h"
#include "igp/metric_search.h"
#include "igp/schedule.h"
#include "igp/working_set.h"

/* What the chains share, and do not change. */
typedef struct {
    const IgpProblem *problem;
    MetricRules rules;
    const int *opposite; /* by arc */
    Ints open_arcs;
    WorkingSet working;
} MetricSpace;

typedef struct MetricChain MetricChain;

MetricChain *metric_chain_new(const MetricSpace *space, uint64_t seed);
void metric_chain_free(MetricChain *chain);

/* The next stage starts from these metrics. */
void metric_chain_restart(MetricChain *chain, const double *metric);

/* Returns the best metrics of the stage, which last until the next, and their fill in the working set. */
const double *metric_chain_run(MetricChain *chain, Stage stage, double *fill);

#endif
