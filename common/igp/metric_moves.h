/* The neighbourhood of a search for metrics: which arcs change together, and what to change them to. */
#ifndef IGP_METRIC_MOVES_H
#define IGP_METRIC_MOVES_H

#include "base/random.h"
#include "igp/tracker.h"

/* Where a search without a limit on changes starts: there is room to go down as well as up. */
#define EQUAL_METRIC 6.0

/*
 * By arc: the arc of the way back, or -1. Opposite one-way links are coupled in the order in which they
 * stand. Closed arcs have none. The caller frees it.
 */
int *opposite_arcs(const Adjacency *adjacency, const double *metric);

/* A step of 1 to 3, or now and then any small metric. */
double metric_nearby(double metric, Random *random);

/* A metric for the open arc at which, or just past which, some node's next hops change. */
double metric_at_breakpoint(const LoadTracker *tracker, int arc, bool raise, Random *random);

enum { MOST_SPLITS = 3 };

/*
 * Metrics that give some traffic on the arc more next hops, at its tail or upstream (after Fortz and Thorup).
 * Returns their count.
 */
int metrics_that_split(const LoadTracker *tracker, int arc, Random *random, MetricChange *changes);

/* Rounded into the range of chosen metrics. */
double metric_allowed(double metric);

#endif
