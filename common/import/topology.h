/* A graph as GML, GraphML, JSON and their like give it: nodes, edges and demands with attributes, in any
 * order. */
#ifndef IMPORT_TOPOLOGY_H
#define IMPORT_TOPOLOGY_H

#include "import/draft.h"

typedef enum { GRAPH_NODE, GRAPH_EDGE, GRAPH_DEMAND, GRAPH_KINDS } GraphKind;

/*
 * A node needs an `id`, and an edge or a demand a `source` and a `target`. A demand has a `value`. A node
 * with `is group` only holds others. An edge's other attributes are read as the columns of a list of links.
 */
typedef struct {
    Properties attributes;
    size_t line;
} GraphItem;

/* Empty when zeroed. */
typedef struct {
    LIST(GraphItem) items[GRAPH_KINDS];
    Unit unit;           /* of the capacities and demands that name none */
    bool directed;       /* unless an edge says otherwise */
    bool drawn;          /* x and y are places in a drawing */
    bool metric_is_cost; /* as in LinkTable */
} Topology;

/* Starts an item at the draft's line. */
bool topology_begin(Topology *topology, const Draft *draft, GraphKind kind, Error *error);

/* The item that was started last. */
GraphItem *topology_last(Topology *topology, GraphKind kind);

/* An empty value says nothing. */
void graph_item_set(GraphItem *item, const char *key, const char *value);

/* Takes an attribute of the whole graph: its unit, or whether it is directed. */
void topology_describe(Topology *topology, const char *key, const char *value);

/* Adds everything to the draft. Nodes take their labels; equal labels get their ids added. */
bool topology_build(Topology *topology, Draft *draft, Error *error);
void topology_free(Topology *topology);

#endif
