/* The sections of a page. Each adds its own heading, or nothing where it has nothing to show. */
#ifndef REPORT_SECTIONS_H
#define REPORT_SECTIONS_H

#include "check/tables.h"
#include "report/html.h"
#include "series/survey.h"

/* ---- Of a series (traffic.c) ---- */

void section_series_tiles(Buffer *page, const Stream *stream, const Survey *survey);
void section_traffic(Buffer *page, const Stream *stream, const Survey *survey);
bool section_pairs(Buffer *page, const Stream *stream, const Survey *survey, Error *error);
void section_steps(Buffer *page, const Stream *stream);

/* A table cell with the ends of a pair. */
void cell_pair(Buffer *page, const Network *network, int pair);

/* ---- Of a plan ---- */

/* summary.c: the verdict and the large figures; then the cost beside its yardsticks. */
void section_summary(Buffer *page, const Check *check);
void section_cost(Buffer *page, const Check *check);

/* materials.c */
void section_materials(Buffer *page, const Check *check);

/* volume.c */
void section_reservations(Buffer *page, const Check *check);
void section_thresholds(Buffer *page, const Check *check);

/* links.c */
void section_links(Buffer *page, const Check *check, const Survey *survey);

/*
 * links.c: table cells with a lane's ends (and its link's id, if that says more), and with its worst matrix.
 */
void cell_lane(Buffer *page, const Check *check, int lane);
void cell_worst_matrix(Buffer *page, const Check *check, int lane);

/* ---- The map (map.c) ---- */

typedef struct {
    double size; /* sets the width; 0 for a link that is not in use */
    double use;  /* sets the colour; NAN where it is unknown */
    bool over;
} MapLink;

typedef struct {
    const Network *network;
    MapLink *links;
    const char *size_name, *use_name; /* for the legend */
    const char *unit;                 /* of the sizes; may be NULL */
} Map;

void section_map(Buffer *page, const Map *map);

/* A table cell with a share as a figure and a bar, in the map's colours. */
void cell_use(Buffer *page, double use, bool over);

/*
 * The map of a capacity or lightpath plan (links.c), and of a volume plan (volume.c).
 * The caller frees `links`.
 */
Map map_of_loads(const Check *check);
Map map_of_reservations(const Check *check);

#endif
