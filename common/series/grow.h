/* Compound growth of traffic. A rate is a share a year: 0.3 is 30%, and every rate is above -1. */
#ifndef SERIES_GROW_H
#define SERIES_GROW_H

#include "stream/stream.h"

typedef struct {
    const double *rates; /* one for each pair */
    double years;

    /* The matrices are to cover every moment from this many years ahead until `years`. */
    double since;
} TrafficGrowth;

/*
 * Puts the grown traffic in place of the matrices, as a new baseline. Where some pairs shrink and others
 * grow, a span of time takes the series twice: as at its start and as at its end. One rate for all keeps
 * every claim; different rates keep the entrywise and the static ones.
 */
bool grow_traffic(Stream *stream, TrafficGrowth growth, Error *error);

/* "35% a year", or "-5% to 40% a year" where the rates differ. The caller frees it. */
char *growth_rates_text(const double *rates, int count);

/* The trend of a trace's total traffic. */
typedef struct {
    double rate;
    double least, most; /* its 95% confidence interval; NAN where the trace is too short to have one */
    double years;       /* that the trace spans */
} Trend;

/* trend.c. Warns where the trace cannot tell the rate, and fails where its labels are not dates. */
bool trend_fit(const Stream *stream, Trend *trend, Error *error);

#endif
