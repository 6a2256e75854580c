/* The frame of an SVG chart. Positions are in the drawing's own pixels, with y growing downwards. */
#ifndef REPORT_CHART_H
#define REPORT_CHART_H

#include <math.h>

#include "report/html.h"

enum { DRAWING_WIDTH = 900 };

#define COLOUR_MAIN "#1f5fa6"
#define COLOUR_LIGHT "#b5d0ec"
#define COLOUR_SECOND "#d9820b"
#define COLOUR_THIRD "#23804a"
#define COLOUR_GREY "#9aa7b4"
#define COLOUR_GAP "#fbe7b8"
#define COLOUR_ALARM "#c01c28"
#define COLOUR_LEFT_OUT "#8a4fb8"

typedef struct {
    double low, high;
} Range;

typedef struct {
    Range x, y;
    double left, right, top, bottom;
} Chart;

/* 1, 2 or 5 times a power of ten, such that `span` takes at most about `most` steps. */
double chart_step(double span, int most);

/* Opens a figure, and draws the vertical axis and its grid. It widens `y` to whole steps. */
Chart chart_begin(Buffer *page, Range x, Range y, int height, const char *y_title);

/* Closes the drawing and opens its caption, which chart_end closes. */
void chart_caption(Buffer *page);
void chart_end(Buffer *page);

double chart_x(const Chart *chart, double x);
double chart_y(const Chart *chart, double y);

/* A mark on the horizontal axis, and that axis's title. */
void chart_tick(Buffer *page, const Chart *chart, double x, const char *text);
void chart_x_title(Buffer *page, const Chart *chart, const char *title);

/* An entry of a legend, inside an element of the class "key". */
void chart_key(Buffer *page, const char *colour, double thickness, const char *text);

#endif
