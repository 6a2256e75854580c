/* One run of the importer, over all its files. */
#ifndef IMPORT_RUN_H
#define IMPORT_RUN_H

#include "base/message.h"
#include "import/import.h"
#include "import/node_ids.h"
#include "import/samples.h"

/* The options that only some input gives an effect. */
typedef enum {
    USED_FORMAT,
    USED_ENCODING,
    USED_DECIMAL,
    USED_DATES,
    USED_EMPTY,
    USED_REPEATS,
    USED_INTERVAL,
    USED_NODE_NAMES,
    USED_HOP_LIMITS,
    USED_SHEETS,
    USED_OPTIONS
} UsedOption;

typedef struct {
    const ImportOptions *options;
    NamedColumns columns; /* from --columns */
    Stream *stream;       /* what has traffic */
    Stream layout;        /* the networks that have none, to be attached at the end */
    SampleSet samples;    /* under --interval, the traffic waits here */
    NodeIds ids;
    bool for_layout; /* the file is that of --network */
    bool by_time;    /* the files give the matrices no order of their own */
    int files, traffic_files;
    Index found_sheets; /* those of --sheet that some workbook has */
    unsigned orders;    /* of day, month and year: those that the dates so far leave open */
    char *doubt;        /* the place and text of the first date that depends on the order */
    long long self_demands, repeats, self_loops, down_links, skipped; /* for the closing notes */
    bool used[USED_OPTIONS];
    Index said;
} Import;

/* True the first time in the run that it is asked about this topic: a folder gets a note once. */
bool import_first(Import *import, const char *topic);

/* Under --explain, says a decision, but the same one only once. `file` may be NULL. */
void import_explain(Import *import, const char *file, const char *format, ...) PRINTF_LIKE(3);

/* Adds one file's worth to the run, and frees it. */
bool import_add(Import *import, Stream *part, Error *error);

/* The steps that apply to the whole, once all files are read (finish.c). */
bool import_finish(Import *import, Error *error);

#endif
