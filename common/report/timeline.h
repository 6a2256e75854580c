/*
 * One value for each matrix, drawn against time where the labels are times. Its size does not grow with them.
 */
#ifndef REPORT_TIMELINE_H
#define REPORT_TIMELINE_H

#include "report/chart.h"
#include "series/survey.h"

typedef enum { MARK_NONE, MARK_LEFT_OUT, MARK_UNDECIDED, MARK_FAILS } MatrixMark;

typedef struct {
    const Survey *survey;
    const double *values;    /* by position; may be INFINITY */
    double factor;           /* from a value to the axis's unit */
    const char *title;       /* of the vertical axis */
    double limit;            /* a value to mark with a line, or 0 */
    bool scattered;          /* the matrices are a selection, which no line should join */
    const MatrixMark *marks; /* by position; may be NULL */
} Timeline;

/* Draws a whole figure. Outliers and infinite values are marked, and do not stretch the axis. */
void timeline_draw(Buffer *page, const Timeline *timeline);

/* Marks round times, or positions, along a chart whose x is seconds on that clock (time_axis.c). */
void time_axis_draw(Buffer *page, const Chart *chart, Clock clock);

#endif
