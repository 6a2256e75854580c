/*
 * A first routing for a hose: all traffic follows one shortest-path tree. With equal limits in and out and no
 * capacities, the tree of the best root is optimal (Gupta et al.; Goyal, Olver and Shepherd).
 */
#ifndef VOLUME_HUB_TREE_H
#define VOLUME_HUB_TREE_H

#include "volume/master.h"

/* Sets `paths`, in order of commodity. One that has no routing on the tree keeps its paths in `others`. */
void hub_tree_routing(const RobustMaster *master, const Paths *others, Paths *paths);

#endif
