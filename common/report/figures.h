/* Numbers for reading: rounded, and in fitting units. */
#ifndef REPORT_FIGURES_H
#define REPORT_FIGURES_H

#include "base/number.h"
#include "base/text.h"

/* About that many significant digits, whole numbers in full, and commas between thousands. */
NumberText figure_text(double value, int digits);

/* value x factor is in `unit`. */
typedef struct {
    double factor;
    const char *unit; /* "" where the stream names none */
} Scale;

/*
 * A rate in the multiple that suits `largest`. Other units stay as they are, and large numbers without one
 * come in millions. `unit` may be NULL.
 */
Scale scale_for(const char *unit, double largest);

/* For a column of figures: the same, but the stream's own unit stays while four digits hold the largest. */
Scale scale_for_table(const char *unit, double largest);

/* Four digits, without the unit. */
NumberText scaled_text(Scale scale, double value);

/* "2.488 Gbit/s". For use within one expression. */
typedef struct {
    char text[2 * NUMBER_ROOM];
} RateText;

RateText amount_text(const char *unit, double value);

/* A percentage that rounds neither a little down to 0 nor nearly all up to 100. */
NumberText share_text(double share);

/* A copy of a sentence with its long decimals rounded, and its rates in fitting units. The caller frees it.
 */
char *rounded_prose(const char *text);

#endif
