/* Nodes, links, what can be bought, and the pairs that have traffic. Amounts are in the stream's unit. */
#ifndef STREAM_NETWORK_H
#define STREAM_NETWORK_H

#include "base/index.h"
#include "stream/properties.h"

typedef enum {
    LINKS_BIDIRECTED, /* each direction has the whole capacity */
    LINKS_DIRECTED,
    LINKS_UNDIRECTED /* both directions share it */
} LinkModel;

extern const char *const link_model_names[];   /* NULL-terminated, by LinkModel */
extern const char *const demand_model_names[]; /* "directed", "undirected" */

/* Every `extra` holds the key=value fields that the tools do not know, and pass on. */
typedef struct {
    char *name;
    double x, y; /* NAN where unknown */
    Properties extra;
} Node;

typedef struct {
    double capacity; /* positive; INFINITY is written "unlimited" */
    double cost;
    char *name; /* may be NULL */
    Properties extra;
} Module;

typedef struct {
    char *id;
    int a, b;             /* different nodes */
    double capacity;      /* already installed; INFINITY is written "unlimited" */
    double capacity_cost; /* of all that is installed, not of a unit */
    double routing_cost, setup_cost;
    LIST(Module) modules;
    Properties extra;
} Link;

typedef struct {
    int source, target;     /* different nodes */
    int hops;               /* 0 where it has no limit of its own */
    double diversification; /* 0 likewise */
    double peak;            /* before any reduction; NAN where the matrices themselves tell */
    Properties extra;
} Pair;

/* Empty when zeroed. Add through the functions below, which keep the indexes. */
typedef struct {
    LinkModel link_model;
    bool undirected_demands; /* then A-B and B-A are one pair; set it before adding pairs */
    LIST(Node) nodes;
    LIST(Link) links;
    LIST(Pair) pairs;
    Index node_index, link_index, pair_index;
} Network;

/* The position, or -1. */
int network_find_node(const Network *network, const char *name);
int network_find_link(const Network *network, const char *id);
int network_find_pair(const Network *network, int source, int target);

/*
 * The position of the node or pair, which is added if new. -1 for a bad name, equal ends or a limit passed.
 */
int network_add_node(Network *network, const char *name, Error *error);
int network_add_pair(Network *network, int source, int target, Error *error);

/* Adds the pair of every two nodes. */
bool network_add_all_pairs(Network *network, Error *error);

/* As network_add_node, but an id that is taken is an error. */
int network_add_link(Network *network, const char *id, int a, int b, Error *error);

/* Adds a link of another network, whose ends already refer to this one, and leaves a blank one behind. */
bool network_take_link(Network *network, Link *link, Error *error);

/* Whether it has `junction=yes`: links meet there, but no traffic starts or ends. */
bool node_is_junction(const Node *node);

/* Copies `name`, which may be NULL. */
bool link_add_module(Link *link, double capacity, double cost, const char *name, Error *error);
void link_free(Link *link);

void network_clear_links(Network *network);
void network_clear_pairs(Network *network);
void network_free(Network *network);

/* For messages: "A>B", or "A-B" where demands are undirected. Long names are cut. */
typedef struct {
    char text[256];
} PairText;

PairText pair_text(const Network *network, int pair);

#endif
