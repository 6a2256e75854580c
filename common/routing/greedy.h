/* A quick split routing: direct lanes first, then the widest short detours. It ignores hop limits. */
#ifndef ROUTING_GREEDY_H
#define ROUTING_GREEDY_H

#include "routing/paths.h"

typedef struct Greedy Greedy;

/* Working space for one thread. Borrows the demands. */
Greedy *greedy_new(const Demands *demands);
void greedy_free(Greedy *greedy);

/*
 * True where everything found room, but for rounding; false proves nothing. Capacities are by lane, and
 * finite. The paths of `start`, if given, are filled first. What finds no room overloads the direct lane, if
 * there is one. The fractions in `paths` are not ordered by commodity.
 */
bool greedy_route(Greedy *greedy, const double *capacity, const double *volumes, const Paths *start,
                  Paths *paths);

#endif
