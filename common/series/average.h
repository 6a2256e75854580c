/* The typical day or week of a series: one matrix for each slot of the period that has any. */
#ifndef SERIES_AVERAGE_H
#define SERIES_AVERAGE_H

#include "stream/stream.h"

/* The 95th percentile is by nearest rank: the greatest value once the top 5% are left out. */
typedef enum { STATISTIC_MEAN, STATISTIC_MAX, STATISTIC_P95 } Statistic;

extern const char *const statistic_names[]; /* NULL-terminated, by Statistic */

/* In seconds. */
typedef struct {
    int period; /* DAY or WEEK */
    int slot;   /* divides the period */
    int offset; /* of local time from UTC */
    Statistic statistic;
} Averaging;

/* Puts the typical period in place of the matrices, as a new baseline. Every label must be a time. */
bool average_period(Stream *stream, Averaging averaging, Error *error);

#endif
