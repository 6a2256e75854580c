/*
 * A primal-dual interior-point method, for LPs so degenerate that the simplex crawls. The caller takes the
 * steps, and makes what it can of each point: none is exactly feasible. Keep values near 1.
 */
#ifndef LP_INTERIOR_H
#define LP_INTERIOR_H

#include "lp/newton.h"

typedef struct Interior Interior;

/* The program is copied. It must be feasible and bounded. */
Interior *interior_new(const Program *program, Staging staging);
void interior_free(Interior *interior);

/* False, with the point unchanged, once no more can be gained or the deadline has passed. */
bool interior_step(Interior *interior, Deadline deadline);

/* By column of the program; all are positive. */
const double *interior_values(const Interior *interior);

/* By column of the program. Towards the end, a column that no optimum uses has a value below this. */
const double *interior_reduced_costs(const Interior *interior);

/* By row: the objective's slope in its limit. */
const double *interior_duals(const Interior *interior);

/* The greatest of the relative duality gap and the infeasibilities. */
double interior_error(const Interior *interior);

#endif
