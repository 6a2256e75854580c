/*
 * How much each pair's traffic varies, from the way the counters vary together. One interval's readings leave
 * most of a matrix open, but the covariance of the readings tells every pair's variance, as in network
 * tomography.
 */
#ifndef ESTIMATE_VARIANCE_H
#define ESTIMATE_VARIANCE_H

#include "estimate/incidence.h"

/*
 * `readings` has a whole row for each of `count` intervals, in time order, and `mean` is a matrix that fits
 * their mean. Sets each pair's variance over its mean, scaled so that the traffic's average is 1. False where
 * the readings never change.
 */
bool variance_over_mean(const Incidence *incidence, const double *readings, int count, const double *mean,
                        double *ratios);

#endif
