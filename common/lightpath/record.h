/* Between a topology and the records of a plan. */
#ifndef LIGHTPATH_RECORD_H
#define LIGHTPATH_RECORD_H

#include "lightpath/topology.h"
#include "stream/stream.h"

/*
 * Replaces the stream's links with one for each lane in use, and adds the `install`, `transceivers` and
 * `route` records to its plan. `capacity` is a lightpath's, in the stream's unit.
 */
bool record_topology(Stream *stream, const Mesh *mesh, const Topology *topology, Routing routing,
                     double capacity, Error *error);

/* Add the `install` and the `route` records to a plan on the mesh's own network. */
void topology_to_installs(const Mesh *mesh, const Topology *topology, Plan *plan);
void topology_to_routes(const Mesh *mesh, const Topology *topology, Routing routing, Plan *plan);

/* The routes of such a plan, and the lightpaths that they need. */
Topology topology_of_plan(const Mesh *mesh, const Plan *plan);

#endif
