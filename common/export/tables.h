/* The tables of a stream. Each is a function here, and a row in export.c. */
#ifndef EXPORT_TABLES_H
#define EXPORT_TABLES_H

#include "export/sheet.h"
#include "stream/stream.h"

/* Adds the table's columns and rows to the sheet. */
typedef bool TableWriter(const Stream *stream, Sheet *sheet, Error *error);

/* traffic.c */
TableWriter put_matrices, put_binding;

typedef struct {
    bool timed;   /* every label is a time */
    bool telling; /* the labels alone tell the matrices apart, and keep their order */
} MatrixLabels;

bool survey_labels(const Stream *stream, bool wants_telling, MatrixLabels *labels, Error *error);

/* network.c */
TableWriter put_nodes, put_links, put_modules, put_pairs;

/* plan.c */
TableWriter put_results, put_installs, put_routes, put_groups, put_reservations, put_thresholds,
    put_equipment, put_transceivers, put_excused, put_uncovered, put_records;

/* One row of the table of routes. `label` may be NULL. */
void put_route(Sheet *sheet, const Stream *stream, const Route *route, const int *links, const char *label);

/* igp.c. The last adds rows to the table of routes. */
TableWriter put_metrics, put_segments, put_loads, put_equal_cost_paths;

/* Two cells: the names of the nodes. */
void put_ends(Sheet *sheet, const Network *network, int a, int b);

/* The columns, and in JSON a last one for the key=value fields that the tools only pass on. */
void columns_with_extra(Sheet *sheet, const char *headings);
void put_extra(Sheet *sheet, const Properties *extra);

/* sndlib.c: a network with its demands for each matrix, or one without where `with_demands` is false. */
bool put_sndlib(const Stream *stream, Sheet *sheet, bool with_demands, Error *error);

#endif
