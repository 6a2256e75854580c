/*
 * The linear relaxation of the design for static routing, strengthened by cuts:
 *
 *     minimise    sum over lanes of y(lane)
 *     subject to  sum over pairs d of traffic(d, t) share(d, lane) <= y(lane),   for each lane and matrix t
 *                 sum of y over the lanes that leave a set of nodes >= its traffic out, rounded up
 *                 sum over d in Q of traffic(d, t) share(d, lane) <= (1 - f) floor(D) + f y(lane)
 *
 * The last are the residual capacity inequalities of Magnanti, Mirchandani and Vachani: Q is any set of
 * pairs, D their traffic in matrix t, and f its fractional part. They say that traffic which fills a part of
 * a lightpath pays for a whole one or takes a detour. Paths are found by column generation, and rows as they
 * are violated. These rows have constants and the cut-sets bind y alone, so routing/rmp.h cannot hold them.
 */
#ifndef LIGHTPATH_RELAXATION_H
#define LIGHTPATH_RELAXATION_H

#include "base/deadline.h"
#include "lightpath/mesh.h"

typedef struct StaticRelaxation StaticRelaxation;

/* Borrows the mesh. In all it works for at most about `effort` seconds on one core, counted and so
 * repeatable. */
StaticRelaxation *relaxation_new(const Mesh *mesh, double effort, Deadline deadline);
void relaxation_free(StaticRelaxation *relaxation);

/*
 * Generates paths and rows for up to `rounds` rounds, until no load exceeds its y by more than `violation`.
 * False once the effort or the time is spent.
 */
bool relaxation_solve(StaticRelaxation *relaxation, int rounds, double violation);

/* Keeps the lane's y within these limits. They may be broken, at a penalty in the objective. */
void relaxation_limit(StaticRelaxation *relaxation, int lane, double least, double most);

/* A lower bound on the lightpaths of any static design, from the rounds before the first limit. Not rounded.
 */
double relaxation_bound(const StaticRelaxation *relaxation);

/* Of the last solution. */
double relaxation_objective(const StaticRelaxation *relaxation);
const double *relaxation_lightpaths(const StaticRelaxation *relaxation);

/* Fills the empty `routing`, in no order. */
void relaxation_routing(const StaticRelaxation *relaxation, Paths *routing);

#endif
