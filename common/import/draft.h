/* What a format fills as it reads one file. Errors name the place. */
#ifndef IMPORT_DRAFT_H
#define IMPORT_DRAFT_H

#include "import/run.h"

/* What a file says of the directions of its links, or of one. */
typedef enum {
    WAYS_UNSAID,
    WAYS_ONE,
    WAYS_BOTH,
    WAYS_ROWS,      /* a table, in which a link may have one row or a row for each direction */
    WAYS_NAMED_ROWS /* the same with ids */
} Ways;

typedef struct {
    Ways ways;
    double capacity_back; /* NAN where it is the same both ways */
} LinkWays;

typedef struct {
    Import *import;
    const ImportOptions *options;
    Input *input;
    const char *sheet; /* labels the matrix in place of the file's name; may be NULL */
    Stream stream;
    Unit unit;         /* of the stream */
    bool names_volume; /* a heading without a unit says that the traffic is a volume */

    Ways ways;
    LIST(LinkWays) link_ways; /* by link */
    bool has_link_model;      /* the stream's is the file's own */
    bool states_capacity;     /* so that a capacity of 0 means none, not unknown */
    Link loop;                /* stands in for a link from a node to itself */

    Reals values; /* of the matrix being read, by pair; negative where nothing came yet */
    Ints series;  /* by pair: its series among the samples, or -1 */
    bool has_demands, has_gap;
} Draft;

/* Borrows the source. Call draft_close even after a failure. */
bool draft_open(Draft *draft, Import *import, Source *source, Error *error);

/* Hands what was read to the run, and starts afresh on the same input. */
bool draft_finish(Draft *draft, Error *error);
void draft_close(Draft *draft);

#define draft_fail(draft, error, ...)                                                                        \
    fail_at(error, input_name((draft)->input), input_line_number((draft)->input), __VA_ARGS__)
#define draft_explain(draft, ...) import_explain((draft)->import, input_name((draft)->input), __VA_ARGS__)

/* Puts the place before a message that lacks it. Returns false. */
bool draft_locate(const Draft *draft, Error *error);

/* As import_first. */
bool draft_first(Draft *draft, const char *topic);

/* Says under --explain what each column is taken for, and notes those that go unread. */
void draft_report_columns(Draft *draft, const Table *table, const Column *columns, int count);

/* The node, which is added if new. Its name is put in Unicode's form NFC. */
bool draft_node(Draft *draft, const char *name, int *node, Error *error);

/* A node that the file has declared. */
bool draft_known_node(Draft *draft, const char *name, int *node, Error *error);

/* Nodes 0 to count - 1, for a matrix that names none. */
bool draft_unnamed_nodes(Draft *draft, int count, Error *error);

/* Says that the nodes' positions are those of a drawing, and give no distances. */
void draft_drawn(Draft *draft);

/* A new link, valid until the next; NULL on failure. With a NULL id it is named after its ends. */
Link *draft_link(Draft *draft, const char *id, int a, int b, Error *error);

/* The pair's position, or SELF. */
enum { SELF = -1 };
bool draft_pair(Draft *draft, int source, int target, int *pair, Error *error);

/* Adds to the matrix being read, unless the value is NO_POLL. */
enum { NO_POLL = -1 };
void draft_demand(Draft *draft, int pair, double value);

/* The pair's series among `samples`. `part` tells apart rows that add up, and may be NULL. -1 on failure. */
int draft_series(Draft *draft, SampleSet *samples, int pair, const char *part, Error *error);

/* Ends the matrix. With a NULL label it takes the time in the file's name, or else that name. */
bool draft_matrix(Draft *draft, const char *label, Error *error);

/* The same for a matrix that comes whole, with a value for each pair. */
bool draft_whole_matrix(Draft *draft, const char *label, double *values, Error *error);

/* The label that the file's name gives. The caller frees it. */
char *draft_file_label(const Draft *draft);

#endif
