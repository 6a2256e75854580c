/*
 * The problem as the lightpath methods see it: a directed link from every node with traffic to every other,
 * and traffic counted in lightpaths. Link, arc and lane have the same position. Nodes are sorted by name, so
 * no result depends on the order of the input.
 */
#ifndef LIGHTPATH_MESH_H
#define LIGHTPATH_MESH_H

#include "routing/paths.h"
#include "stream/series.h"

/* A transmitter and a receiver. */
enum { LIGHTPATH_COST = 2 };

/* Owns everything. `demands` points to `graph`, so a mesh must not move. */
typedef struct {
    int nodes, lanes;
    Network network; /* each link has one module, of capacity 1; only pairs with traffic are there */
    Graph graph;
    Demands demands;
    Series series;
    bool hop_limits;  /* some pair has one */
    int *stream_node; /* by node: its position in the stream */
    int *stream_pair; /* likewise by pair */
} Mesh;

/* Fills a zeroed mesh, which the caller frees even after a failure. */
bool mesh_build(Mesh *mesh, const Network *network, const Series *series, double capacity, Error *error);
void mesh_free(Mesh *mesh);

static inline int mesh_lane(const Mesh *mesh, int from, int to)
{
    return from * (mesh->nodes - 1) + to - (to > from);
}

/* The lightpaths that a load fills. */
double lightpaths_for(double load);

/* The position of the matrix with the greatest total. */
int mesh_largest_matrix(const Mesh *mesh);

/* Sets each node's greatest traffic out, at [node], and in, at [nodes + node]. */
void mesh_node_peaks(const Mesh *mesh, double *peaks);

/* Lower bounds from those peaks: on transceivers that can be re-aimed at will, and on fixed lightpaths. */
double mesh_reconfigurable_bound(const Mesh *mesh);
double mesh_lightpath_bound(const Mesh *mesh);

#endif
