/* Between a topology and the records of a plan. */
#ifndef LIGHTPATH_RECORD_H
#define LIGHTPATH_RECORD_H

#include "lightpath/method.h"
#include "stream/stream.h"

/*
 * Replaces the stream's links with one for each lane in use, and adds the `install`, `transceivers` and
 * `route` records to its plan. `capacity` is a lightpath's, in the stream's unit. The routes are tidied until
 * the problem's deadline.
 */
bool record_topology(Stream *stream, const Series *series, const LightpathProblem *problem,
                     const VirtualTopology *topology, double capacity, Error *error);

/* Adds the `install` records to a plan on the mesh's own network. */
void topology_to_installs(const Mesh *mesh, const VirtualTopology *topology, Plan *plan);

/* The routes of such a plan, and the lightpaths that they need. */
VirtualTopology topology_of_plan(const Mesh *mesh, const Plan *plan);

#endif
