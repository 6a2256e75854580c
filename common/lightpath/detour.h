/* The way round a lane with the fewest hops in all: a minimum-cost flow on a mesh's spare capacity. */
#ifndef LIGHTPATH_DETOUR_H
#define LIGHTPATH_DETOUR_H

#include "lightpath/mesh.h"
#include "routing/paths.h"

/*
 * Sends `amount` between the lane's ends within `spare`, which is by lane. Fills the empty `detours`, each
 * with its amount for a fraction. False where it does not fit.
 */
bool detour_find(const Mesh *mesh, int lane, double amount, const double *spare, Paths *detours);

#endif
