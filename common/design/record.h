/* Between a design and a plan's records. Costs leave out the sunk cost and routing costs. */
#ifndef DESIGN_RECORD_H
#define DESIGN_RECORD_H

#include "design/problem.h"
#include "routing/paths.h"

/* Adds what to install, and the equipment. Returns the cost of exactly those records. */
double design_purchases_to_plan(const DesignProblem *problem, const double *counts, Plan *plan);

/*
 * Sets the counts that give the plan's capacities, and `paths` to its routes for every matrix.
 * Returns the cost.
 */
double design_from_plan(const DesignProblem *problem, const Plan *plan, double *counts, Paths *paths);

/* Copies the purchases and routes of a plan that is known to meet the rules. Returns the purchases' cost. */
double design_copy_plan(const DesignProblem *problem, const Plan *from, Plan *plan);

#endif
