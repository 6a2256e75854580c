/* A graph as GML and GraphML give it: nodes and edges with attributes, in any order. */
#ifndef IMPORT_TOPOLOGY_H
#define IMPORT_TOPOLOGY_H

#include "import/draft.h"

/* A node or an edge. It keeps only the attributes that mean something here, under one spelling each. */
typedef struct {
    Properties attributes;
    size_t line;
} Item;

typedef LIST(Item) Items;

/* Empty when zeroed. */
typedef struct {
    Items nodes, edges;
    bool directed;
} Topology;

/* Starts a node or an edge at the draft's line. */
bool topology_begin(Topology *topology, const Draft *draft, bool is_edge, Error *error);

/* Gives the last node or edge an attribute. A node needs `id`; an edge needs `source` and `target`. */
void topology_set(Topology *topology, bool is_edge, const char *key, const char *value);

/* Adds the nodes and links to the draft. Nodes take their labels; equal labels get their ids added. */
bool topology_build(const Topology *topology, Draft *draft, Error *error);
void topology_free(Topology *topology);

#endif
