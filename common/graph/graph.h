/*
 * A network as algorithms see it. An arc is one direction in which a link carries traffic. A lane is what
 * has a capacity: a whole link, or one direction of a bidirected link.
 */
#ifndef GRAPH_GRAPH_H
#define GRAPH_GRAPH_H

#include "stream/network.h"

typedef struct {
    int a, b;
    LinkModel model;
    int arc, lane; /* set by graph_new: those from a to b. Where the way back has its own, they come next */
} GraphLink;

typedef struct {
    int tail, head, link, lane;
} Arc;

/* Owns its arrays. It never changes, so threads can share it. */
typedef struct {
    int node_count, link_count, arc_count, lane_count;
    GraphLink *links;
    Arc *arcs;
    int *lane_link;
    int *out_start, *out; /* the arcs that leave v are out[out_start[v] .. out_start[v + 1]) */
} Graph;

Graph graph_new(int node_count, const GraphLink *links, int link_count);

/* The network's links, at the same positions. */
Graph graph_of_links(const Network *network);

/* A link for each pair, at the pair's position, so that a matrix can serve as capacities. */
Graph graph_of_pairs(const Network *network);

void graph_free(Graph *graph);

/* The arc of `link` that leaves `tail`, or -1. */
int graph_arc_from(const Graph *graph, int link, int tail);

#endif
