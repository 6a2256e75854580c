/* Routing as arc flows in a compact model: a unit that leaves one source and is shared among its targets. */
#ifndef VOLUME_FLOWS_H
#define VOLUME_FLOWS_H

#include "lp/program.h"
#include "routing/paths.h"
#include "volume/lanes.h"

/* The letters of the columns (flow, arc) and the conservation rows (flow, node) that flow_add makes. */
enum { TAG_SHARE = 'x', TAG_NODE = 'n' };

typedef struct {
    int commodity, target;
    double volume;
} Delivery;

/* Owns its lists. The caller fills in the first three members. */
typedef struct {
    int source;
    LIST(Delivery) deliveries;
    double volume; /* their sum */

    Ints arcs; /* those that it may use; their columns are consecutive */
    int first_column;
} ArcFlow;

typedef LIST(ArcFlow) ArcFlows;

/* Adds a delivery to flow *position, or, where that is -1, to a new one. */
void flows_deliver(ArcFlows *flows, int *position, int source, Delivery delivery);

/*
 * Adds flow `position`, on the open arcs that a simple path to a target can use. Its conservation rows leave
 * out its node of highest `rank`, which the others imply. `rank` may be NULL.
 */
void flow_add(Program *model, ArcFlows *flows, int position, const Lanes *lanes, const int *rank);

/*
 * Adds the paths of a point of the model, by delivery. An arc counts as unused where its value is below
 * `noise`, by column, if that is given. A delivery too small to show takes the arcs with most flow.
 */
void flow_paths(const ArcFlow *flow, const Graph *graph, const double *values, const double *noise,
                Paths *paths);

void flows_free(ArcFlows *flows);

/* Sets `sorted` to the paths of `found` in order of commodity, and those of `others` where it has none. */
void paths_complete(Paths *sorted, const Paths *found, const Paths *others, int commodities);

#endif
