/* Times as the stream labels them: ISO 8601, counted in seconds since 1970. A time without a zone is UTC. */
#ifndef BASE_TIMESTAMP_H
#define BASE_TIMESTAMP_H

#include <stdbool.h>
#include <stdint.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, WEEK = 7 * DAY };

typedef struct {
    int year, month, day, hour, minute, second;
} Civil;

/* False where the calendar has no such moment. */
bool civil_to_seconds(Civil civil, int64_t *seconds);
Civil civil_from_seconds(int64_t seconds);

/*
 * Reads YYYY-MM[-DD[Thh:mm[:ss[.fff]][Z|+hh[:mm]|-hh[:mm]]]]; a space may stand for the T. `span`, if given,
 * gets the seconds that the text covers: a month, a day, a minute or a second.
 */
bool timestamp_parse(const char *text, int64_t *seconds, int64_t *span);

typedef struct {
    char text[72];
} TimeText;

/* YYYY-MM-DDThh:mm, with :ss where that is not zero. */
TimeText timestamp_text(int64_t seconds);

#endif
