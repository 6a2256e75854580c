/* The foreign formats. Each is a file format_NAME.c that defines a Format, and a row in formats.c. */
#ifndef IMPORT_FORMATS_H
#define IMPORT_FORMATS_H

#include "import/draft.h"
#include "import/roles.h"

/* How a row of a table could start a format. */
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
    bool is_network;  /* --network takes it */
    const char *sign; /* what shows the format, for --explain: "the file has ..." */

    /* `head` is the first lines, without blank ones and # comments; of XML, it is "<root><first child>". */
    bool (*recognise)(const char *head);
    bool (*read)(Draft *draft, Error *error);

    Fit (*fit)(const Table *row);
    bool (*read_table)(Draft *draft, Table *table, Error *error); /* from the row that fitted */
} Format;

extern const Format format_sndlib, format_sndlib_xml, format_totem, format_totem_topology, format_graphml,
    format_gml, format_net2plan, format_json, format_node_link, format_json_rows, format_repetita,
    format_repetita_demands, format_pyntm, format_rocketfuel, format_wide, format_long, format_links,
    format_nodes, format_square, format_flat;

extern const Format *const import_formats[]; /* NULL-terminated. Where two fit alike, the earlier wins */

/* Reads the draft's input in the format of --format, or else in the one that its content shows. */
bool format_read(Draft *draft, Error *error);

/* The name that --format gives this file, or NULL. */
const char *format_told(const Draft *draft);

/* What the head of a text file shows it to be, if that is a format that is not read (unread.c); or NULL. */
const char *unread_format(const char *head);

/* ---- Tables (tables.c). `name` is a format's, or NULL; a delimiter of 0 is told by the content. ---- */

bool format_read_table(Draft *draft, const char *name, char delimiter, Error *error);

/* The format whose header or data the table has, or NULL. It takes nothing from the input. */
const Format *format_of_table(Draft *draft, char delimiter);

/* What the row that starts a table is: ROW_PLACED is data whose columns --columns gives by position. */
typedef enum { ROW_OTHER, ROW_HEADER, ROW_PLACED } RowKind;

/* Places the columns as the row suggests. */
RowKind row_kind(const Table *row, Column *columns, int count);

/* Makes the row the header, or else gives the table one without names. */
bool row_take(Table *table, RowKind kind, Column *columns, int count, Error *error);

/* Whether a header has a column that only links have (format_links.c). */
bool header_shows_links(const Table *row);

/* The most text that a sheet or a JSON list may turn into. */
enum { MAX_RENDERED_BYTES = 96 << 20 };

/* For a table that is not text: these add a cell to one that is, with tabs between the cells. */
void render_text(Buffer *table, const char *text);
void render_number(Buffer *table, const char *digits);

#endif
