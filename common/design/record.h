/* Between a design and a plan's records. Costs leave out the sunk cost. */
#ifndef DESIGN_RECORD_H
#define DESIGN_RECORD_H

#include "design/search.h"

/* Adds what to install, the equipment and the routes. Returns the cost of exactly those records. */
double design_to_plan(const Problem *problem, const Design *design, Plan *plan);

/*
 * Sets the counts that give the plan's capacities, and `paths` to its routes for every matrix.
 * Returns the cost.
 */
double design_from_plan(const Problem *problem, const Plan *plan, double *counts, Paths *paths);

/* The same as design_to_plan, for a plan that is taken on trust. */
double design_copy_plan(const Problem *problem, const Plan *from, Plan *plan);

#endif
