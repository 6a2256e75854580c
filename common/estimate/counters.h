/* Link counters, from the CSV file that tm-estimate(1) describes. Readings are in the stream's unit. */
#ifndef ESTIMATE_COUNTERS_H
#define ESTIMATE_COUNTERS_H

#include "graph/graph.h"
#include "stream/stream.h"

enum { ALL_NODES = -1, ALL_LINKS = -1 };

/* Counts the traffic on the arcs from source to target; with ALL_NODES, all that starts or ends at a node. */
typedef struct {
    int source, target;
    int link;       /* one of several between those nodes, or ALL_LINKS */
    bool both_ways; /* of an undirected link */
} Counter;

/* Owns its arrays. */
typedef struct {
    LIST(Counter) list;
    Series
        readings; /* a row for each interval, in time order, and a column for each counter; NAN if missing */
} Counters;

/* With an `interval` of some seconds, readings within one are averaged. Free them even after a failure. */
bool counters_read(Counters *counters, const char *path, const Stream *stream, const Graph *graph,
                   int interval, Error *error);
void counters_free(Counters *counters);

/* For messages: "A>B", "A>B on L2", "A>*". */
PairText counter_text(const Network *network, Counter counter);

#endif
