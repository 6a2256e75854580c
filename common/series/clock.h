/* What a matrix's label says about time, and lengths of time as planners write them. All in seconds. */
#ifndef SERIES_CLOCK_H
#define SERIES_CLOCK_H

#include "base/timestamp.h"

typedef enum {
    CLOCK_NONE,    /* the label is no time */
    CLOCK_DAY,     /* "13:15": counted from midnight */
    CLOCK_WEEK,    /* "Tue 13:15": counted from Monday 00:00 */
    CLOCK_CALENDAR /* ISO 8601: counted from 1970, in UTC */
} Clock;

/* `span`, if given, gets the seconds that the text covers: "Tue" and "2024-01-02" cover a day. */
Clock clock_read(const char *label, int64_t *seconds, int64_t *span);
TimeText clock_text(Clock clock, int64_t seconds);

/* Seconds since the start of the day, week or other `period`. Periods are counted from a Monday's midnight.
 */
int clock_phase(Clock clock, int64_t seconds, int period);

/* Reads "30s", "15min", "1h", "1d" or "1w": a positive whole number of seconds, up to a year. */
bool duration_parse(const char *text, int *seconds);

/* In the largest units that fit: "15min", "2d 4h". */
TimeText duration_text(int64_t seconds);

#endif
