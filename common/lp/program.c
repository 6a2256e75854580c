#include "lp/program.h"

#include "lp/lpfile.h"

int program_add_column(Program *program, Tag tag, double cost)
{
    PUSH(program->columns, (ProgramColumn){tag, cost});
    return program->columns.count - 1;
}

int program_add_row(Program *program, Tag tag, char sense, double limit)
{
    PUSH(program->rows, (ProgramRow){tag, sense, limit});
    return program->rows.count - 1;
}

void program_add_entry(Program *program, int row, int column, double value)
{
    if (value != 0)
        PUSH(program->entries, (ProgramEntry){row, column, value});
}

static void write_term(LpFile *lp, const Program *program, int column, double value)
{
    Tag tag = program->columns.at[column].tag;
    lpfile_term(lp, value, "%c%d_%d", tag.letter, tag.first, tag.second);
}

void program_write(const Program *program, FILE *file)
{
    int *first = NEW(int, program->rows.count),
        *next = NEW(int, program->entries.count); /* entries, plus one */
    for (int i = program->entries.count - 1; i >= 0; i--) {
        next[i] = first[program->entries.at[i].row];
        first[program->entries.at[i].row] = i + 1;
    }
    LpFile lp = lpfile_start(file);
    for (int j = 0; j < program->columns.count; j++)
        if (program->columns.at[j].cost != 0)
            write_term(&lp, program, j, program->columns.at[j].cost);
    lpfile_rows(&lp, 0);
    for (int r = 0; r < program->rows.count; r++) {
        for (int i = first[r]; i; i = next[i - 1])
            write_term(&lp, program, program->entries.at[i - 1].column, program->entries.at[i - 1].value);
        lpfile_end_row(&lp, program->rows.at[r].sense, program->rows.at[r].limit);
    }
    lpfile_finish(&lp);
    free(first);
    free(next);
}

void program_free(Program *program)
{
    free(program->columns.at);
    free(program->rows.at);
    free(program->entries.at);
    *program = (Program){0};
}
