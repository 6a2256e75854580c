/* The network as it is once a plan has been carried out. */
#ifndef YEARS_APPLY_H
#define YEARS_APPLY_H

#include "stream/stream.h"

/* Counts of links. */
typedef struct {
    int enlarged, metrics_changed;
} Applied;

/*
 * Makes the plan's purchases installed capacity and its metrics today's, notes the room left in its node
 * equipment, and removes the plan. Fails on a stream without one.
 */
bool apply_plan(Stream *stream, Applied *applied, Error *error);

#endif
