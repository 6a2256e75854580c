/*
 * Equal-cost loads that follow changes of metrics. A change repairs only the distances that it alters (after
 * Ramalingam and Reps), and moves only the traffic whose next hops differ (after Fortz and Thorup). A failure
 * is a change to INFINITY. Several matrices go side by side: every flow and load is a row of `width` values.
 * A tracker belongs to one thread.
 */
#ifndef IGP_TRACKER_H
#define IGP_TRACKER_H

#include "graph/equal_cost.h"

typedef struct {
    int arc;
    double metric;
} MetricChange;

/* A node's state towards one target, before the change. `at` is row x node count + node. */
typedef struct {
    size_t at;
    double distance;
    int ways;
} NodeUndo;

/* Callers read the first two groups. Arrays "by row" have a row for each target. */
typedef struct {
    const Adjacency *adjacency;
    int nodes, arcs, lanes, width;
    Ints targets;
    int *row;         /* by node: its position in `targets`, or -1 */
    double *metric;   /* by arc */
    double *distance; /* by row and node */
    bool *is_next;    /* by row and arc: it is on a shortest path */
    double *load;     /* by lane */

    /* Of the change that is being tried. The members above show it already, except for `load`. */
    Ints changed_lanes;
    double *change; /* by lane: what it adds to the load */
    LIST(NodeUndo) visited;
    double work; /* nodes visited so far: a repeatable stand-in for time */

    int *ways, *order, *reached; /* by row: each node's count of next hops; nodes by distance; their count */
    double *flow;                /* by row and node: all the traffic that passes there */
    double *pending;             /* by node: what the change adds to that */
    unsigned char *marks;        /* by node */
    bool *lane_is_changed;
    int *ways_left, *stack;
    HeapEntry *heap;
    LIST(MetricChange) old_metrics;
    LIST(size_t) flipped, flow_places;
    Reals new_flows;
} LoadTracker;

/* Traffic may go to the nodes that are marked. Call tracker_set_metrics next. */
LoadTracker tracker_new(const Adjacency *adjacency, const bool *is_target, int width);
void tracker_free(LoadTracker *tracker);

/* What tracker_new allocates. */
double tracker_bytes(const Graph *graph, int targets, int width);

/* Starts afresh with these metrics. */
void tracker_set_metrics(LoadTracker *tracker, const double *metric);

/*
 * To set the traffic: clear it, add to the rows that tracker_demand gives, and spread it. That may be
 * repeated until a change is kept. Traffic without a path stays where it is.
 */
void tracker_clear_traffic(LoadTracker *tracker);
void tracker_spread(LoadTracker *tracker);

static inline size_t tracker_place(const LoadTracker *tracker, int source, int target)
{
    return (size_t)tracker->row[target] * (size_t)tracker->nodes + (size_t)source;
}

static inline double *tracker_demand(LoadTracker *tracker, int source, int target)
{
    return tracker->flow + tracker_place(tracker, source, target) * (size_t)tracker->width;
}

static inline const double *tracker_distances(const LoadTracker *tracker, int target)
{
    return tracker->distance + tracker_place(tracker, 0, target);
}

/* Tries changes of different arcs. Then keep or undo them; only a try that is `keepable` can be kept. */
void tracker_try(LoadTracker *tracker, const MetricChange *changes, int count, bool keepable);
void tracker_keep(LoadTracker *tracker);
void tracker_undo(LoadTracker *tracker);

/* Adds factor x these volumes to the traffic of a try that is not keepable. */
void tracker_try_traffic(LoadTracker *tracker, int source, int target, double factor, const double *volumes);

/* Whether the try gives or takes some node's path to some target. */
bool tracker_reach_changed(const LoadTracker *tracker);

#endif
