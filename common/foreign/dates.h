/* Dates as people write them, turned into the stream's labels: ISO 8601, in UTC where a zone is given. */
#ifndef FOREIGN_DATES_H
#define FOREIGN_DATES_H

#include <stddef.h>

#include "base/timestamp.h"

typedef enum { DATES_AUTO, DATES_DMY, DATES_MDY, DATES_YMD, DATES_EPOCH, DATES_EXCEL, DATES_TEXT } DateStyle;

extern const char *const date_style_names[]; /* NULL-terminated, by DateStyle */

/* A set of the orders of day, month and year: the bit 1 << DATES_DMY and so on. */
enum { ANY_ORDER = 1 << DATES_DMY | 1 << DATES_MDY | 1 << DATES_YMD };

typedef enum {
    DATE_NONE,       /* other text */
    DATE_CLOCK,      /* a time of day alone; the label is hh:mm */
    DATE_IMPOSSIBLE, /* it has the form of a date, but the calendar has no such moment */
    DATE_DOUBTFUL,   /* it is a different date in different orders */
    DATE_KNOWN
} DateKind;

typedef struct {
    DateKind kind;
    unsigned orders; /* in which it is a date; all where the text does not depend on one */
    TimeText label;
} Date;

/* Reads a date with separators or a month's name, in those `orders` that its form leaves open. */
Date date_read(const char *text, unsigned orders);

/* Reads a bare number: YYYYMMDD[hhmm[ss]], time since 1970, or under DATES_EXCEL a spreadsheet's days. */
Date date_from_number(const char *text, DateStyle style);

/* The date within a name, as in "tm-20040301-0005" and "200401". It is DATE_KNOWN or DATE_NONE. */
Date date_in_name(const char *name);

/* A period such as "2024-03-13 08:00-09:00". */
typedef struct {
    size_t length;    /* of the date and time at which it starts; 0 where the text is no period */
    int start, end;   /* in seconds since midnight */
    bool may_be_zone; /* the end could be an offset from UTC */
} TimeRange;

TimeRange date_range(const char *text);

#endif
