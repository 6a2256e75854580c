/* Where a map puts its nodes and their names, in the pixels of a drawing that is DRAWING_WIDTH wide. */
#ifndef REPORT_LAYOUT_H
#define REPORT_LAYOUT_H

#include "report/chart.h"
#include "stream/network.h"

enum { MAP_NAME_LENGTH = 20 };

typedef struct {
    double x, y;
} Spot;

/* Owns its arrays, which are by node. */
typedef struct {
    int count;
    Spot *nodes;
    Spot *names; /* the middle of each name; x is NAN where it found no room */
    double height, radius, font;
    int located; /* the nodes that stand where their coordinates say */
} Layout;

/* Places the nodes: by their coordinates, or else so that those joined by a link in `shown` lie near. */
Layout layout_nodes(const Network *network, const bool *shown);
void layout_free(Layout *layout);

/*
 * Places the names clear of each other and of the nodes, and if it can of these spots on the links (names.c).
 */
void layout_names(Layout *layout, const Network *network, const Spot *busy, int busy_count);

#endif
