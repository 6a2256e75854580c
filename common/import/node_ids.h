/* Traffic that refers to nodes by number, and the networks whose files give those numbers their names. */
#ifndef IMPORT_NODE_IDS_H
#define IMPORT_NODE_IDS_H

#include "stream/stream.h"

typedef enum {
    NODES_NAMED,   /* as far as the traffic's format tells */
    NODES_UNNAMED, /* the rows of a matrix, which have been called 1, 2 and so on */
    NODES_BY_ID    /* the ids of another file's nodes */
} NodeNaming;

/* Empty when zeroed. */
typedef struct {
    NodeNaming traffic;
    Index ids; /* into `names` */
    Texts names;
} NodeIds;

void node_ids_add(NodeIds *ids, const char *id, const char *name);

/* Gives the traffic's numbered nodes the names that they have in `layout`. */
bool node_ids_resolve(NodeIds *ids, Network *traffic, const Stream *layout, Error *error);
void node_ids_free(NodeIds *ids);

/* Call after changing the names of nodes. */
void network_index_nodes(Network *network);

#endif
