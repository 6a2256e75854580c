/* Changing the size of the traffic, or its unit. Each step keeps the clusters and drops a plan. */
#ifndef SERIES_SCALE_H
#define SERIES_SCALE_H

#include "stream/stream.h"

/* Multiplies the traffic, not the capacities. A claim survives, against the baseline scaled alike. */
bool scale_traffic(Stream *stream, double factor, Error *error);

/*
 * Scales the traffic until its largest matrix sums to n (n - 1) x load x capacity, where n counts the nodes
 * that are an end of some pair. *factor gets the factor, which is 1 where there is no traffic.
 */
bool scale_to_load(Stream *stream, double load, double capacity, double *factor, Error *error);

/* Converts traffic, capacities and prices for a unit of traffic, so that every design costs what it did. */
bool scale_to_unit(Stream *stream, const char *unit, Error *error);

#endif
