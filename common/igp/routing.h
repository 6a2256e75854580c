/* A routing that routers can run: a metric for each arc, and waypoints for some pairs. */
#ifndef IGP_ROUTING_H
#define IGP_ROUTING_H

#include "graph/graph.h"
#include "stream/metrics.h"

typedef enum { METRICS_GIVEN, METRICS_HOPS, METRICS_INVERSE_CAPACITY, METRICS_OPTIMIZE } MetricSource;

extern const char *const metric_source_names[]; /* NULL-terminated, by MetricSource */

/* A share of a pair's traffic, and the waypoints that it visits. It may have none. */
typedef struct {
    int pair;
    double fraction;
    int first, count; /* in IgpRouting.waypoints */
} SegmentList;

/* Owns its arrays. Arcs are those of graph_of_links. */
typedef struct {
    double *metric;          /* by arc; INFINITY where the link is not part of the IGP */
    LIST(SegmentList) lists; /* a pair's stand together, and their fractions sum to 1 */
    Ints waypoints;
} IgpRouting;

/* Installed plus bought, by link. The caller frees it. */
double *igp_link_capacities(const Network *network, const Plan *plan);

/*
 * Sets the metrics of the links that have capacity, and closes the others; with a NULL `capacity`, of all
 * links. Given metrics are the network's own. METRICS_OPTIMIZE gives equal ones.
 */
bool igp_metrics_from(MetricSource source, const Network *network, const Graph *graph, const double *capacity,
                      double *metric, Error *error);

/*
 * How a stream's traffic is routed: by the plan's metrics and waypoints if it has them. Otherwise by the
 * given metrics of the links that have capacity, or of all links where none has. Free it even after a
 * failure.
 */
bool igp_routing_read(IgpRouting *routing, const Network *network, const Plan *plan, const Graph *graph,
                      Error *error);

/* Adds the `metric` and `segments` records. */
void igp_routing_to_plan(const IgpRouting *routing, const Network *network, const Graph *graph, Plan *plan);

void igp_routing_add_list(IgpRouting *routing, int pair, double fraction, const int *waypoints, int count);
void igp_routing_clear_lists(IgpRouting *routing);
IgpRouting igp_routing_copy(const IgpRouting *routing, const Graph *graph);
void igp_routing_free(IgpRouting *routing);

/* The count of pairs that have waypoints. */
int igp_steered_pairs(const IgpRouting *routing);

/* Fails where a pair has a hop limit or diversification, which shortest paths cannot keep to. */
bool igp_admits_pairs(const Network *network, Error *error);

static inline const int *segment_list_waypoints(const IgpRouting *routing, const SegmentList *list)
{
    return routing->waypoints.at + list->first;
}

#endif
