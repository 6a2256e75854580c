/*
 * The CSV reader of every tool. It takes files as people save them: gzipped or not, in any encoding that
 * foreign/input.h knows, split at commas, semicolons, tabs, bars or spaces, with decimal commas, thousands
 * separators, blank rows, comments, and a title above the header. Every error names the file and the line.
 *
 *     Column columns[] = {{"node|site", .required = true}, {"out|egress", .required = true}, {"in|ingress"}};
 *     Names nodes = names_of_nodes(network);
 *     Table table;
 *     bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
 *     while (ok && table_next(&table, &ok, error))
 *         ok = table_name(&table, columns[0].at, &nodes, "node", &node, error) &&
 *              table_amount(&table, columns[1].at, &out[node], error);
 *     table_close(&table);
 *     names_free(&nodes);
 */
#ifndef FOREIGN_TABLE_H
#define FOREIGN_TABLE_H

#include "foreign/input.h"
#include "foreign/names.h"

typedef enum { DECIMAL_UNKNOWN, DECIMAL_POINT, DECIMAL_COMMA } DecimalMark;

/* Owns its texts. Only the first group of members is for callers, who read it. */
typedef struct {
    const char *name; /* of the file */
    size_t line;      /* on which the current row starts */
    Texts cells;      /* of the current row: trimmed, and without the empty ones at its end */
    int width;        /* of the current row, with those empty cells */
    Texts header;     /* empty until there is one */

    Input *input;
    Source *source; /* set where the table owns its input */
    Buffer row;
    char delimiter;
    bool commented; /* the row starts with a # outside quotes */
    DecimalMark decimal;
    size_t decimal_line;     /* where the mark showed itself; 0 if it was given */
    int first_number;        /* the leftmost column that has been read as numbers */
    bool has_decimal_option; /* messages may name --decimal */
} Table;

/* "-" is standard input. Call table_close even after a failure. */
bool table_open(Table *table, const char *path, Error *error);

/* The same on an input that it borrows. */
bool table_start(Table *table, Input *input, Error *error);
void table_close(Table *table);

/*
 * Moves to the next row that is not blank. False at the end, and after an error, which clears *ok.
 * Once there is a header, it skips comments and repeats of the header, and refuses a row that is longer.
 */
bool table_next(Table *table, bool *ok, Error *error);

/* A cell of the current row; "" where it is empty or the column is -1. */
const char *table_text(const Table *table, int column);

/* An error about the current row. */
#define table_fail(table, error, ...) fail_at(error, (table)->name, (table)->line, __VA_ARGS__)

/* A second reader, to look at the rows ahead. Leave the table alone until table_preview_end. */
typedef struct {
    Table table;
    InputMark mark;
} Preview;

Preview table_preview(const Table *table);

/* False at the end, at a fault (which the table itself will meet), or once it has looked far enough. */
bool table_preview_next(Preview *preview);

/* The same, but it skips comments. */
bool table_preview_data(Preview *preview);
void table_preview_end(Preview *preview);

/* ---- Columns (table_header.c) ---- */

/* A header may stand below this many rows of title. */
enum { TITLE_ROWS = 30 };

typedef struct {
    /*
     * The usual name, then its synonyms: "source|src|from". Only letters and digits are compared, in any
     * case, and a unit after the name is ignored: "Capacity (Mbit/s)", "capacity_mbps".
     */
    const char *names;
    bool required;
    int at; /* set to the column's position, or -1 where the file has none */
} Column;

/*
 * Skips to the first row that names every required column, and makes it the header. Other columns may stand
 * between them: see Table.header. A file with no header at all has the columns in the order given.
 */
bool table_header(Table *table, Column *columns, int count, Error *error);

/* Looks for the columns in the current row. True if all the required ones are there. */
bool table_find_columns(const Table *table, Column *columns, int count);

/* Makes the current row the header. Fails where two of its cells could be the same one of the columns. */
bool table_take_header(Table *table, Column *columns, int count, Error *error);

/* For a file without a header: gives it one of this many unnamed columns. */
void table_number_columns(Table *table, int count);

/* Says which of the header's columns are not among these, and so go unread. */
void table_note_unused(const Table *table, const Column *columns, int count);

/* Whether a heading is one of these names, compared as in Column. */
bool heading_is(const char *heading, const char *names);

/* The stream's spelling of the rate that a heading ends with, or NULL. *length gets that of the rest. */
const char *heading_unit(const char *heading, size_t *length);

/* ---- Cells (table_cell.c). An empty cell is an error: test table_text first where it is allowed. ---- */

/* Any finite number. */
bool table_number(Table *table, int column, double *value, Error *error);

/* Traffic, a capacity or a price: from 0 to MAX_VALUE. */
bool table_amount(Table *table, int column, double *value, Error *error);

/* A whole number from 0 up. */
bool table_count(Table *table, int column, int *value, Error *error);

/* The position among `names` of the cell's text, as names_match finds it. */
bool table_name(const Table *table, int column, Names *names, const char *kind, int *position, Error *error);

/* Whether the text is a number with either decimal mark. */
bool cell_is_number(const char *text);

/* Whether the text is empty, or stands for no value: NA, null, a dash. */
bool cell_is_missing(const char *text);

#endif
