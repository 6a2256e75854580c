/*
 * A virtual topology on a mesh: the lightpaths on each lane, and routings that prove it carries the series.
 */
#ifndef LIGHTPATH_TOPOLOGY_H
#define LIGHTPATH_TOPOLOGY_H

#include "lightpath/mesh.h"
#include "routing/paths.h"

/* Owns its arrays. A routing lists its paths pair by pair. */
typedef struct {
    double *lightpaths; /* by lane; whole */
    double total;
    LIST(Paths) routings; /* one, where the routing is static */
    int *routing_of;      /* by matrix */
} Topology;

/* No lightpaths and no routings yet. */
Topology topology_new(const Mesh *mesh);

/* Takes over one routing for all matrices, and gives it the lightpaths that it needs. */
Topology topology_of_routing(const Mesh *mesh, Paths routing);

/* Every pair on lightpaths of its own. */
Topology topology_direct(const Mesh *mesh);

Topology topology_copy(const Mesh *mesh, const Topology *topology);

/* Adds a copy of the routing, and returns its position. */
int topology_add_routing(Topology *topology, const Paths *routing);

/* Sets the lightpaths to just what the routings need, by replaying every matrix. */
void topology_size(const Mesh *mesh, Topology *topology);

/* Leaves in `best` the one with fewer lightpaths, and frees the other. True where that was `candidate`. */
bool topology_keep_better(Topology *best, Topology candidate);

void topology_free(Topology *topology);

static inline const Paths *topology_routing(const Topology *topology, int matrix)
{
    return &topology->routings.at[topology->routing_of[matrix]];
}

#endif
