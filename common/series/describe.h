/* A stream in words, for tm-info: lines of "topic  fact" on standard output. */
#ifndef SERIES_DESCRIBE_H
#define SERIES_DESCRIBE_H

#include "series/survey.h"

/* A list shows at most `most` of its entries, the largest where they have a size. */
bool describe_series(const Stream *stream, const Survey *survey, int most, Error *error);
void describe_plan(const Stream *stream, const Survey *survey, int most);

/* An empty topic continues the line before. */
void describe_line(const char *topic, const char *format, ...) PRINTF_LIKE(2);

/* Ends a list of `count` entries. */
void describe_rest(int count, int most);

/* With the stream's unit, if it has one. */
typedef struct {
    char text[128];
} AmountText;

AmountText amount_text(const Stream *stream, double amount);

#endif
