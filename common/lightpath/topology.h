/* A virtual topology on a mesh: the lightpaths on each lane, and routings that prove it carries the series.
 */
#ifndef LIGHTPATH_TOPOLOGY_H
#define LIGHTPATH_TOPOLOGY_H

#include "lightpath/mesh.h"
#include "routing/oracle.h"
#include "stream/claim.h"

/* Owns its members. */
typedef struct {
    double *lightpaths; /* by lane; whole */
    double total;
    RoutingTable routings; /* of the normal state alone; one row where a single routing serves all matrices */
} VirtualTopology;

/* Takes over the routings, and gives them the lightpaths that they need. */
VirtualTopology topology_of_table(const Mesh *mesh, RoutingTable routings);

/* The same for one routing of all matrices. Leaves the paths empty. */
VirtualTopology topology_of_routing(const Mesh *mesh, Paths *routing);

/* The feasibility oracle for lightpaths on the mesh. */
Oracle *topology_oracle(const Mesh *mesh, RoutingModel model, uint64_t seed, Deadline deadline);

/*
 * Asks the oracle for routings on these lightpaths, adding any that it turns out to need to `lightpaths`.
 * The query says how to search. False where the time ran out.
 */
bool topology_grow(Oracle *oracle, OracleQuery query, double *lightpaths);

/* After the oracle's yes for all matrices: as many of these lightpaths as its routings use. */
VirtualTopology topology_of_oracle(const Mesh *mesh, const Oracle *oracle, const double *lightpaths);

VirtualTopology topology_copy(const Mesh *mesh, const VirtualTopology *topology);

/* Leaves in `best` the one with fewer lightpaths, and frees the other. True where that was `candidate`. */
bool topology_keep_better(VirtualTopology *best, VirtualTopology candidate);

void virtual_topology_free(VirtualTopology *topology);

static inline const Paths *topology_routing(const VirtualTopology *topology, int matrix)
{
    return &routing_table_row(&topology->routings, matrix)[0]->paths;
}

#endif
