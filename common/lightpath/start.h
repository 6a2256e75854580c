/* A first design and a first bound, each in a few passes over the series. Both hold for every routing. */
#ifndef LIGHTPATH_START_H
#define LIGHTPATH_START_H

#include "lightpath/topology.h"

/*
 * Large pairs get lightpaths of their own, and the others go by way of the busiest node. With all of them on
 * that star, a design has at most twice the lightpaths that the nodes' own traffic needs, so this one has no
 * more, unless hop limits forbid the detour.
 */
VirtualTopology start_topology(const Mesh *mesh);

/* From each node's own traffic, and from the traffic that has no direct lightpath and so takes two. */
double start_bound(const Mesh *mesh);

#endif
