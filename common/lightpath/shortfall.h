/*
 * How far some lightpaths are from carrying matrices on one splittable routing, and the metric that shows it.
 *
 *     minimise    sum over lanes of extra(lane)
 *     subject to  load(lane, matrix) <= lightpaths(lane) + extra(lane),   extra(lane) >= 0
 *
 * Every lane takes part, so the metric holds for all topologies, not only those with the same lanes in use.
 */
#ifndef LIGHTPATH_SHORTFALL_H
#define LIGHTPATH_SHORTFALL_H

#include "lightpath/mesh.h"
#include "routing/rmp.h"

/*
 * Sets `routing` to the best one found. Returns a proven lower bound on the extra
 * lightpaths; where that is positive, rmp_bound_lengths and rmp_bound_prices are the proof. Adds about
 * the nanoseconds that it takes to *work.
 */
double shortfall_solve(RestrictedMaster *rmp, const Mesh *mesh, const double *lightpaths, const int *matrices,
                       int count, Paths *routing, Deadline deadline, double *work);

#endif
