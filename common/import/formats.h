/* The foreign formats. Each is a file format_NAME.c that defines a Format, and a row in formats.c. */
#ifndef IMPORT_FORMATS_H
#define IMPORT_FORMATS_H

#include "import/draft.h"

#define METRIC_HEADINGS                                                                                      \
    "metric|igp metric|igp cost|igp weight|igp|ospf cost|ospf metric|ospf weight|ospf|isis "                 \
    "metric|isis|weight"
#define METRIC_BACK_HEADINGS "metric back|back metric|reverse metric|metric reverse|backward metric"

/* How a row of a CSV file could start a format. */
typedef enum {
    FIT_NONE,
    FIT_IF_TOLD,        /* as the first row of data, where the user has named the format */
    FIT_HEADER_IF_TOLD, /* as a header that fits both demands and links */
    FIT_BARE,           /* as the first row of data */
    FIT_HEADER
} Fit;

/* Set either the first two functions, or the last two. */
typedef struct {
    const char *name;
    bool is_network; /* --network takes it */

    bool (*recognise)(const char *head); /* the file's first lines, without blank ones and # comments */
    bool (*read)(Draft *draft, Error *error);

    Fit (*fit)(const Table *row);
    bool (*read_table)(Draft *draft, Table *table, Error *error); /* from the row that fitted */
} Format;

extern const Format format_sndlib, format_sndlib_xml, format_totem, format_totem_topology, format_graphml,
    format_gml, format_repetita, format_repetita_demands, format_wide, format_long, format_links,
    format_nodes, format_square, format_flat;

/* Reads the draft's input in the format of that name or, with NULL, in the one that its content shows. */
bool format_read(Draft *draft, const char *name, Error *error);

#endif
