/* Other people's files as one stream. The formats are the rows of import/formats.c. */
#ifndef IMPORT_IMPORT_H
#define IMPORT_IMPORT_H

#include "foreign/dates.h"
#include "foreign/table.h"
#include "stream/stream.h"

/* What becomes of a matrix with a value missing. */
typedef enum { EMPTY_REFUSE, EMPTY_ZERO, EMPTY_SKIP } EmptyCells;

enum { AS_IN_FILE = -1 };

/* The options of tm-import. Everything is borrowed, and any text may be NULL. */
typedef struct {
    const char *format;      /* of the operands */
    const char *network;     /* a file */
    const char *pair_limits; /* a file */
    const char *unit, *encoding;
    const char *node_names; /* for matrices without any: "A,B,C" */
    Texts modules;          /* "CAPACITY:COST" */
    int links;              /* a LinkModel, or AS_IN_FILE */
    int undirected;         /* of demands: 0, 1 or AS_IN_FILE */
    int decimal;            /* a DecimalMark */
    int dates;              /* a DateStyle */
    int empty;              /* an EmptyCells */
    bool hop_limits;        /* take SNDlib's */
    bool greenfield;        /* drop installed capacity */
} ImportOptions;

/* Reads files and folders ("-" is standard input) into a zeroed stream, which the caller always frees. */
bool import_paths(Stream *stream, char *const *paths, int count, const ImportOptions *options, Error *error);

/* The same for one open source. */
bool import_source(Stream *stream, Source *source, const ImportOptions *options, Error *error);

/* The names of the formats, NULL-terminated. The caller frees the array. */
const char **import_format_names(void);

#endif
