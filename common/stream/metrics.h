/*
 * IGP metrics as a stream holds them: today's in the links' `metric=` and `metric-back=`, a plan's in its
 * `metric` records. An array of metrics has one LinkMetric for each link of the network.
 */
#ifndef STREAM_METRICS_H
#define STREAM_METRICS_H

#include "stream/plan.h"

/* The greatest metric that the tools choose: OSPF's limit. */
enum { MAX_CHOSEN_METRIC = 65535 };

/* From the link's first node to its second, and back. Both are 0 where the link is not part of the IGP. */
typedef struct {
    double forward, backward;
} LinkMetric;

/* Whether any link has a `metric=`. */
bool network_has_metrics(const Network *network);

/* Today's metric of one link. Fails, naming the cause, where it is missing or not a positive number. */
bool link_metric(const Link *link, LinkMetric *metric, Error *error);

/* The same for every link. */
bool network_metrics(const Network *network, LinkMetric *metrics, Error *error);

/* Sets today's metric; one of 0 removes it. */
void link_set_metric(Link *link, LinkMetric metric);

/* Whether the plan says `result routing igp` or `sr`, so that its loads follow from its metrics. */
bool plan_routes_by_metrics(const Plan *plan);

/* The plan's `metric` records. Fails on one that is not positive, or is given twice. */
bool plan_metrics(const Plan *plan, const Network *network, LinkMetric *metrics, Error *error);

/* Adds a `metric` record for each link that is part of the IGP. */
void plan_add_metrics(Plan *plan, const Network *network, const LinkMetric *metrics);

#endif
