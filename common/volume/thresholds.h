/* The search for thresholds that make volume-oriented routing cheaper. */
#ifndef VOLUME_THRESHOLDS_H
#define VOLUME_THRESHOLDS_H

#include "volume/solve.h"

/*
 * `thresholds` is the array that the problem's split points to, and `solution` the best routing for it, which
 * is empty where none fits. Changes the two together, and only for the better; the bound is left alone. Stops
 * early on reaching `bound`.
 */
void thresholds_improve(const RobustProblem *problem, double *thresholds, double bound, const Limits *limits,
                        RobustSolution *solution);

#endif
