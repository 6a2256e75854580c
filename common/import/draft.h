/* What a format fills as it reads one file, and the rules that all formats share. Errors name the place. */
#ifndef IMPORT_DRAFT_H
#define IMPORT_DRAFT_H

#include "base/message.h"
#include "import/import.h"
#include "import/node_ids.h"

/* One run, over all its files. */
typedef struct {
    const ImportOptions *options;
    Stream *stream;  /* what has traffic */
    Stream layout;   /* the networks that have none, to be attached at the end */
    bool for_layout; /* the file is that of --network */
    bool by_time;    /* the files give the matrices no order of their own */
    unsigned orders; /* of day, month and year: those that the dates so far leave open */
    char *doubt;     /* the place and text of the first date that depends on the order */
    long long self_demands, repeats, self_loops, skipped; /* for the closing notes */
    Index said;
    NodeIds ids;
} Import;

/* Adds one file's worth to the run, and frees it (import.c). */
bool import_add(Import *import, Stream *part, Error *error);

/* What a file says of its links. */
typedef enum {
    WAYS_UNSAID,
    WAYS_ONE,
    WAYS_BOTH,
    WAYS_ROWS,      /* a table, in which a link may have one row or a row for each direction */
    WAYS_NAMED_ROWS /* the same with ids */
} Ways;

typedef struct {
    Import *import;
    const ImportOptions *options;
    Input *input;
    Stream stream;
    Ways ways;
    bool has_link_model; /* the stream's is the file's own */
    Reals values;        /* of the matrix being read; negative where nothing came yet */
    bool has_demands, has_gap;
    Link loop; /* stands in for a link from a node to itself */
} Draft;

#define draft_fail(draft, error, ...)                                                                        \
    fail_at(error, input_name((draft)->input), input_line_number((draft)->input), __VA_ARGS__)

/* Puts the place before a message that lacks it. Returns false. */
bool draft_locate(const Draft *draft, Error *error);

/* True the first time in the run that it is asked about this topic: a folder gets a note once. */
bool draft_first(Draft *draft, const char *topic);

/* The node, which is added if new. */
bool draft_node(Draft *draft, const char *name, int *node, Error *error);

/* A node that the file has declared. */
bool draft_known_node(Draft *draft, const char *name, int *node, Error *error);

/* Nodes 0 to count - 1, for a matrix that names none. */
bool draft_unnamed_nodes(Draft *draft, int count, Error *error);

/* A new link, valid until the next; NULL on failure. With a NULL id it is named after its ends. */
Link *draft_link(Draft *draft, const char *id, int a, int b, Error *error);

/* Gives a link its IGP metrics. NAN is none. Those that are not positive stay, for route-igp to refuse. */
void draft_metric(Link *link, double forward, double backward);

/* The pair's position, or SELF. */
enum { SELF = -1 };
bool draft_pair(Draft *draft, int source, int target, int *pair, Error *error);

/* Adds to the matrix being read. */
void draft_demand(Draft *draft, int pair, double value);

/* Reads a demand from a cell. A missing one is refused, or is 0 and may set `has_gap`, as --empty says. */
bool draft_cell(Draft *draft, Table *table, int column, int pair, double *value, Error *error);

/* Ends the matrix. With a NULL label it takes the time in the file's name, or else that name. */
bool draft_matrix(Draft *draft, const char *label, Error *error);

/* The label that the file's name gives. The caller frees it. */
char *draft_file_label(const Draft *draft);

/* NULL says nothing. Two different units are an error. */
bool draft_unit(Draft *draft, const char *unit, Error *error);

/* Amounts and coordinates in the formats that are not CSV. `what` is for the message. */
bool draft_amount(const Draft *draft, const char *text, const char *what, double *value, Error *error);
bool draft_capacity(const Draft *draft, const char *text, double *value, Error *error); /* may be UNLIMITED */
bool draft_coordinate(const Draft *draft, const char *text, double *value, Error *error);

/* Hands what was read to the run, and starts afresh. */
bool draft_finish(Draft *draft, Error *error);
void draft_free(Draft *draft);

#endif
