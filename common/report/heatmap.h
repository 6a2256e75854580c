/* A value for each ordered pair of nodes, as a grid of shades. A large network shows its busiest nodes. */
#ifndef REPORT_HEATMAP_H
#define REPORT_HEATMAP_H

#include "report/chart.h"
#include "stream/network.h"

typedef struct {
    int source, target;
    double value;
} Cell;

typedef struct {
    const Network *network;
    LIST(Cell) cells; /* the values of equal pairs are added */
    bool counts;      /* small whole numbers, to be written in the cells */
    const char *what; /* for the caption: "Mean traffic" */
    const char *unit; /* may be NULL */
} Heatmap;

/* Draws a whole figure, or nothing where every value is 0. */
void heatmap_draw(Buffer *page, const Heatmap *heatmap);

#endif
