/* The sections of a page. Each adds its own heading, or nothing where it has nothing to show. */
#ifndef REPORT_SECTIONS_H
#define REPORT_SECTIONS_H

#include "check/tables.h"
#include "report/timeline.h"

/* ---- Of a series (traffic.c) ---- */

void section_series_tiles(Buffer *page, const Stream *stream, const Survey *survey);

/* `marks` is by matrix, and may be NULL. */
void section_traffic(Buffer *page, const Stream *stream, const Survey *survey, const MatrixMark *marks);
bool section_pairs(Buffer *page, const Stream *stream, const Survey *survey, Error *error);
void section_steps(Buffer *page, const Stream *stream);

/* A banner, if the traffic is estimated. */
void note_estimate(Buffer *page, const Stream *stream);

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

/* metrics.c: what the operators configure, and how today's metrics would do. */
void section_metrics(Buffer *page, const Check *check);
void section_segments(Buffer *page, const Check *check);
void section_today(Buffer *page, const Check *check);

/* failures.c: the failures, worst first; and the matrices that are not carried. */
void section_failures(Buffer *page, const Check *check, const Survey *survey);
void section_matrices(Buffer *page, const Check *check);

/* failures.c: by matrix. The caller frees them. */
MatrixMark *matrix_marks(const Check *check);

/* ---- links.c ---- */

void section_links(Buffer *page, const Check *check, const Survey *survey);

/* The fullest link of each matrix, without a failure or after the worst, where one routing serves them all.
 */
void draw_fullest(Buffer *page, const Check *check, const Survey *survey, bool failed);

/* For the capacities and loads of the plan's links. */
Scale scale_of_links(const Check *check);

/* Table cells: a link's ends, and its id if that says more; the same for a lane; a load's matrix; its
 * failure. */
void cell_link(Buffer *page, const Network *network, int link);
void cell_lane(Buffer *page, const Check *check, int lane);
void cell_matrix(Buffer *page, const Check *check, const PeakLoad *peak);
void cell_failure(Buffer *page, const Check *check, int state);

/* ---- The map (map.c) ---- */

typedef struct {
    double size; /* sets the width; 0 for a link that is not in use */
    double use;  /* sets the colour; NAN where it is unknown */
    bool over;
    double bought; /* the part of its size that the plan adds; 0 for lightpaths, which are all new */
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
