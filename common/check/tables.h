/* The findings as tables, for every form of output. nd-check(1) describes the columns. */
#ifndef CHECK_TABLES_H
#define CHECK_TABLES_H

#include "check/check.h"

typedef enum { EVERY_TOPIC = -1, TOPIC_LINKS, TOPIC_FAILURES, TOPIC_MATRICES } FindingsTopic;

extern const char *const findings_topics[]; /* NULL-terminated, by FindingsTopic */

typedef enum { COLUMN_TEXT, COLUMN_NUMBER, COLUMN_SHARE } ColumnKind;

typedef struct {
    const char *heading;
    ColumnKind kind;
} FindingColumn;

/* An empty one has no text, or the number NAN. */
typedef struct {
    char *text;
    double number;
} FindingCell;

/* Owns its arrays and texts. */
typedef struct {
    LIST(FindingColumn) columns;
    LIST(FindingCell) cells; /* row by row */
} FindingsTable;

/* It has no rows where the loads are unknown. */
FindingsTable findings_table(const Check *check, FindingsTopic topic);
void findings_table_free(FindingsTable *table);

/* "overloaded", "unrouted", "undecided" or "left-out"; NULL for a matrix that the plan carries and answers
 * for. */
const char *matrix_status(const Check *check, int matrix);

/* The load that makes the matrix fail, or else its greatest. */
const PeakLoad *matrix_peak(const Check *check, int matrix);

/* The findings as a page of text that ends with the verdict (print.c). */
void check_print(const Check *check, FindingsTopic topic, Buffer *text);

#endif
