/* The table that a pipeline writes: notes that start with #, a header, and rows, with tabs between the cells.
 */
#ifndef REPORT_RESULTS_H
#define REPORT_RESULTS_H

#include "report/chart.h"

/* Owns its texts. */
typedef struct {
    char *name; /* of the file */
    Texts notes;
    int width;
    Texts cells; /* row by row, in the order of the headings that were asked for */
    Ints lines;  /* by row */
} ResultTable;

/* `headings` ends with NULL, and the file must have each. "-" is standard input. Free the table in every
 * case. */
bool result_table_read(ResultTable *table, const char *path, const char *const *headings, Error *error);
void result_table_free(ResultTable *table);

const char *result_text(const ResultTable *table, int row, int column);

/* NAN for a cell that is empty or "-". */
double result_number(const ResultTable *table, int row, int column);

/* Fails on a cell that is neither that nor a number, in the columns from `first` on. */
bool result_table_check_numbers(const ResultTable *table, int first, Error *error);

/* The notes, as a paragraph. */
void result_table_notes(Buffer *page, const ResultTable *table);

/* A table cell with a cost, or a dash for NAN. */
void cell_cost(Buffer *page, double cost);

#endif
