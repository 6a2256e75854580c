/* Chooses metrics for a whole series and its failures, by simulated annealing. */
#ifndef IGP_METRIC_SEARCH_H
#define IGP_METRIC_SEARCH_H

#include "igp/simulate.h"

typedef struct {
    int changes;         /* the most links whose metrics may differ from today's; negative for any */
    bool symmetric;      /* a metric that is chosen holds for both directions */
    double enough;       /* a fill at which to stop */
    const double *today; /* by arc: the metrics from which changes count */
    bool refines;        /* it stays near the metrics that it starts from */
} MetricRules;

/*
 * Lowers the fill. It starts from the routing, which has no waypoints, and its simulation, and leaves the
 * best that it found in both. Closed links stay closed.
 */
void igp_search_metrics(const IgpProblem *problem, MetricRules rules, const Limits *limits,
                        IgpRouting *routing, Simulation *simulation);

/* The count of links with another metric in either direction. */
int igp_changed_links(const Graph *graph, const double *before, const double *after);

#endif
