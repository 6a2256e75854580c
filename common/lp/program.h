/* A whole linear program as data: minimised, with every variable at least 0. */
#ifndef LP_PROGRAM_H
#define LP_PROGRAM_H

#include <stdio.h>

#include "base/memory.h"

/* What a row or column stands for, in the builder's own terms. Its name in a file is, for example, x3_14. */
typedef struct {
    char letter;
    int first, second;
} Tag;

typedef struct {
    Tag tag;
    double cost;
} ProgramColumn;

typedef struct {
    Tag tag;
    char sense; /* '<' or '=' */
    double limit;
} ProgramRow;

/* At most one for a row and a column. */
typedef struct {
    int row, column;
    double value;
} ProgramEntry;

/* Empty when zeroed. */
typedef struct {
    LIST(ProgramColumn) columns;
    LIST(ProgramRow) rows;
    LIST(ProgramEntry) entries;
} Program;

/* Each returns the new position. */
int program_add_column(Program *program, Tag tag, double cost);
int program_add_row(Program *program, Tag tag, char sense, double limit);

/* A value of 0 adds nothing. */
void program_add_entry(Program *program, int row, int column, double value);

/* In the format of lp/lpfile.h. */
void program_write(const Program *program, FILE *file);

void program_free(Program *program);

#endif
