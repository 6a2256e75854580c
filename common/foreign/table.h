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

#include "foreign/headings.h"
#include "foreign/input.h"
#include "foreign/names.h"

typedef enum { DECIMAL_UNKNOWN, DECIMAL_POINT, DECIMAL_COMMA } DecimalMark;

/* A heading that the user has given a role. An empty one says that no column has the role. */
typedef struct {
    char *role, *heading;
    bool used;
} NamedColumn;

typedef LIST(NamedColumn) NamedColumns;

/* Owns its texts. Callers read the first group of members, and may set the second. */
typedef struct {
    const char *name; /* of the file */
    size_t line;      /* on which the current row starts */
    Texts cells;      /* of the current row: trimmed, and without the empty ones at its end */
    int width;        /* of the current row, with those empty cells */
    bool commented;   /* the row starts with a # outside quotes */
    Texts header;     /* empty until there is one */
    int unit_column;  /* in which each row names its unit, or -1 */

    DecimalMark decimal;
    NamedColumns *named; /* tm-import's --columns. Where it is set, messages name that tool's options */
    bool counts_columns; /* a number in `named` may be a column's position */
    LIST(Unit) units;    /* by column of the header */
    Unit unit;           /* of the amounts that name none: that of the title */

    Input *input;   /* NULL where the caller supplies the rows */
    Source *source; /* set where the table owns its input */
    Buffer row;
    char delimiter;
    size_t decimal_line, unit_line; /* where the mark showed itself, and the title its unit; or 0 */
    int first_number;               /* the leftmost column that has been read as numbers */
    Unit assumed;                   /* of a stream that names none */
    bool has_bare_amount, has_own_unit;
} Table;

/* "-" is standard input. Call table_close even after a failure. */
bool table_open(Table *table, const char *path, Error *error);

/* The same on an input that it borrows. A delimiter of 0 is told by the content. */
bool table_start(Table *table, Input *input, char delimiter, Error *error);

/* A table whose caller sets `line` and fills `cells` with texts that it lends. */
Table table_in_memory(const char *name);
void table_close(Table *table);

/*
 * Moves to the next row that is not blank. False at the end, and after an error, which clears *ok.
 * Once there is a header, it skips comments and repeats of the header, and refuses a row that is longer.
 */
bool table_next(Table *table, bool *ok, Error *error);

/*
 * A shortcut for large files. Takes the next row if its cells from `first` on are all plain amounts, which go
 * to values[first] and on; only those before become `cells`. Otherwise nothing is taken: call table_next.
 */
bool table_next_amounts(Table *table, int first, double *values);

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

#define UNIT_HEADINGS                                                                                        \
    "unit|units|uom|capacity unit|capacity units|bandwidth unit|speed unit|traffic unit|value unit"

typedef struct {
    const char *names; /* as in foreign/headings.h: "source|src|from" */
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

/*
 * Makes the current row the header, and takes the units in it and in a row of units below it. Fails where two
 * of its cells could be the same one of the columns.
 */
bool table_take_header(Table *table, Column *columns, int count, Error *error);

/* For a file without a header: gives it one of this many unnamed columns. */
void table_number_columns(Table *table, int count);

/* Takes the unit, if the current row names one as a title does: "Traffic in Gbit/s". */
void table_read_title(Table *table);

/* Says which of the header's columns are not among these; by a warning where heading_matters. */
void table_note_unused(const Table *table, const Column *columns, int count);

/* Whether a column under this heading may change the numbers: a rate, a status, a direction. */
bool heading_matters(const char *heading);

/* Whether the user has named this column's heading, or ruled it out. */
bool table_is_named(const Table *table, const Column *column);

/* Which of the columns stands at this position, or -1. */
int column_of(const Column *columns, int count, int position);

/* The length of the usual name, with which `names` starts. */
int column_name_length(const Column *column);

/* ---- Cells (table_cell.c). An empty cell is an error: test table_text first where it is allowed. ---- */

/* Any finite number. */
bool table_number(Table *table, int column, double *value, Error *error);

/* Traffic, a capacity or a price: from 0 to MAX_VALUE. */
bool table_amount(Table *table, int column, double *value, Error *error);

/*
 * An amount and its unit: the cell's own, or else that of the row, the column or the title. `expected` is the
 * name of the unit that the caller has, or NULL; a heading's remark that is no known unit gets a warning.
 */
bool table_quantity(Table *table, int column, const char *expected, double *value, Unit *unit, Error *error);

/* A number of either sign, converted to the stream's `unit`, which may be NULL. For side files. */
bool table_signed_rate(Table *table, int column, const char *unit, double *value, Error *error);

/* The same for traffic or a capacity. */
bool table_rate(Table *table, int column, const char *unit, double *value, Error *error);

/* A whole number from 0 up. */
bool table_count(Table *table, int column, int *value, Error *error);

/* The position among `names` of the cell's text, as names_match finds it. */
bool table_name(const Table *table, int column, Names *names, const char *kind, int *position, Error *error);

/* Whether the text is a number with either decimal mark. */
bool cell_is_number(const char *text);

/* The same, perhaps with a unit after it. */
bool cell_is_amount(const char *text);

/* Whether the text is empty, or stands for no value: NA, null, a dash. */
bool cell_is_missing(const char *text);

#endif
