/*
 * Other people's files as one stream. A format (formats.h) only parses. What its numbers mean is decided for
 * all formats alike: headings in roles.h, units in amounts.h, a link's attributes in link_table.h, its
 * directions in link_model.h, times in labels.h, and which rows make a matrix in samples.h.
 */
#ifndef IMPORT_IMPORT_H
#define IMPORT_IMPORT_H

#include "foreign/dates.h"
#include "foreign/table.h"
#include "stream/stream.h"

/* What becomes of a matrix with a value missing. */
typedef enum { EMPTY_REFUSE, EMPTY_ZERO, EMPTY_SKIP } EmptyCells;

/* What becomes of rows with the same time and pair. */
typedef enum { REPEATS_AUTO, REPEATS_ADD, REPEATS_MEAN, REPEATS_APART } Repeats;

enum { AS_IN_FILE = -1 };

/* The options of tm-import. Everything is borrowed, and any text may be NULL. */
typedef struct {
    const char *format;      /* of the operands */
    const char *network;     /* a file */
    const char *pair_limits; /* a file */
    const char *unit, *encoding;
    const char *node_names; /* for matrices without any: "A,B,C" */
    Texts modules;          /* "CAPACITY:COST" */
    Texts columns;          /* "ROLE=HEADING,..." */
    Texts sheets;           /* names or positions */
    int interval;           /* in seconds, or 0 */
    int links;              /* a LinkModel, or AS_IN_FILE */
    int undirected;         /* of demands: 0, 1 or AS_IN_FILE */
    int decimal;            /* a DecimalMark */
    int dates;              /* a DateStyle */
    int empty;              /* an EmptyCells */
    int repeats;            /* a Repeats */
    bool hop_limits;        /* take SNDlib's */
    bool greenfield;        /* drop installed capacity */
    bool explain;           /* say each decision on standard error */
} ImportOptions;

/* Reads files and folders ("-" is standard input) into a zeroed stream, which the caller always frees. */
bool import_paths(Stream *stream, char *const *paths, int count, const ImportOptions *options, Error *error);

/* The same for one open source. */
bool import_source(Stream *stream, Source *source, const ImportOptions *options, Error *error);

/* The names of the formats, NULL-terminated. The caller frees the array. */
const char **import_format_names(void);

#endif
