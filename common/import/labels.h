/* The labels of matrices: from the cells of a CSV file, and in their final form and order. */
#ifndef IMPORT_LABELS_H
#define IMPORT_LABELS_H

#include "import/draft.h"
#include "import/roles.h"

/*
 * Where the header names no time, takes a column that is none of these and whose first cell is a date. A bare
 * number counts only in the first column, and only if `may_be_number`.
 */
void label_guess_time(const Table *table, Column *columns, int count, bool may_be_number);

/* Reads the label of each row. Zeroed but for `columns`; release with labeller_free. */
typedef struct {
    const Column *columns;
    Buffer cells, cells_before, start, label;
    int rows;
    bool dated;
    bool has_ranges; /* 08:00-09:00 is an hour, and not a time with a zone */
} Labeller;

/* Whether the file has any of the columns. */
bool labeller_has_column(const Labeller *labeller);

/*
 * The current row's label, valid until the next call; its position where there is no column. A date that
 * depends on the order of day and month stays as it is until labels_settle.
 */
bool labeller_read(Labeller *labeller, Draft *draft, const Table *table, const char **label, Error *error);
void labeller_free(Labeller *labeller);

/* Whether the current row starts with a word for totals. If so, a note says that it is left out. */
bool row_is_total(Draft *draft, const Table *table);

/* The label for a time that a file states outside any table. The caller frees it. */
char *label_of_time(const Draft *draft, const char *text);

/* Once all files are read: settles doubtful dates, makes the bins of --interval, and sorts by time where the
 * files gave no order. */
bool labels_settle(Import *import, Error *error);

#endif
