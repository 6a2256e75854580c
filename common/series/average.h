/* One matrix for each slot of time that has any: in the typical day or week, or along the whole series. */
#ifndef SERIES_AVERAGE_H
#define SERIES_AVERAGE_H

#include "base/number.h"
#include "stream/stream.h"

/* The mean, or a percentile by nearest rank: the least value that this many in a hundred do not exceed. */
typedef struct {
    bool is_mean;
    double percentile;
    NumberText name;
} Statistic;

/* Reads "mean", "min", "median", "max", or "p" and a number from 0 to 100. */
bool statistic_parse(const char *text, Statistic *statistic);

enum { NO_PERIOD = 0 };

/* In seconds. */
typedef struct {
    int period; /* DAY, WEEK or NO_PERIOD */
    int slot;   /* divides the period */
    int offset; /* of local time from UTC */
    Statistic statistic;
} Averaging;

/* Puts the slots' matrices in place of the stream's own, as a new baseline. Every label must be a time. */
bool average_slots(Stream *stream, Averaging averaging, Error *error);

#endif
