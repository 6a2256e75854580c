/*
 * Writes a model in the CPLEX LP format, which glpsol, CBC, HiGHS and the commercial solvers read. Variables
 * are at least 0. Names are the caller's own: letters, digits and "_", starting with a letter other than "e".
 *
 *     LpFile lp = lpfile_start(file);
 *     lpfile_term(&lp, 3, "x%d", 1);                  the objective, to be minimised
 *     lpfile_rows(&lp, 0);
 *     lpfile_term(&lp, 1, "x%d", 1);
 *     lpfile_end_row(&lp, '>', 2);
 *     lpfile_declare(&lp, LPFILE_INTEGER, "x%d", 1);
 *     lpfile_finish(&lp);
 */
#ifndef LP_LPFILE_H
#define LP_LPFILE_H

#include <stdio.h>

#include "base/text.h"

typedef enum { LPFILE_FREE, LPFILE_INTEGER, LPFILE_BINARY, LPFILE_KINDS } LpFileKind;

/* Borrows the file. Write errors show when its owner closes it. */
typedef struct {
    FILE *file;
    int terms; /* in the objective or row being written */
    long rows;
    Buffer declared[LPFILE_KINDS];
} LpFile;

/*
 * Writes a comment line, which must hold no newline. Only before lpfile_start, where every reader allows it.
 */
void lpfile_comment(FILE *file, const char *format, ...) PRINTF_LIKE(2);

LpFile lpfile_start(FILE *file);

/* Adds to the objective or the row being written. A variable may appear in each at most once. */
void lpfile_term(LpFile *lp, double coefficient, const char *name, ...) PRINTF_LIKE(3);

/* Ends the objective. A constant becomes the cost of the variable `one`, which is fixed at 1. */
void lpfile_rows(LpFile *lp, double constant);

/* The sense is '<', '>' or '='. */
void lpfile_end_row(LpFile *lp, char sense, double limit);

void lpfile_declare(LpFile *lp, LpFileKind kind, const char *name, ...) PRINTF_LIKE(3);
void lpfile_finish(LpFile *lp);

#endif
