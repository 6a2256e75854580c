/* Finding the header, and the columns in it. */
#include "foreign/table.h"

#include <ctype.h>

#include "base/message.h"
#include "base/unit.h"

enum { UNIT_BYTES = 16 };

const char *heading_unit(const char *heading, size_t *length)
{
    size_t end = strlen(heading);
    if (length)
        *length = end;
    while (end && strchr(" )]", heading[end - 1]))
        end--;
    size_t start = end;
    while (start && !strchr(" _([", heading[start - 1]))
        start--;
    char unit[UNIT_BYTES] = "";
    if (end - start >= sizeof unit)
        return NULL;
    memcpy(unit, heading + start, end - start);
    const char *spelling = unit_spelling(unit);
    if (spelling == unit)
        return NULL;
    while (start && strchr(" _([", heading[start - 1]))
        start--;
    if (start >= 3 && strncmp(heading + start - 3, " in", 3) == 0)
        start -= 3;
    if (length)
        *length = start;
    return spelling;
}

static bool is_compared(char c)
{
    return isalnum((unsigned char)c) || (unsigned char)c > 0x7f;
}

static bool same_letters(const char *a, const char *a_end, const char *b, const char *b_end)
{
    for (;; a++, b++) {
        while (a < a_end && !is_compared(*a))
            a++;
        while (b < b_end && !is_compared(*b))
            b++;
        if (a == a_end || b == b_end)
            return a == a_end && b == b_end;
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return false;
    }
}

/* Which of the names the heading is, from 0, or -1. A heading that is just a unit counts as "rate". */
static int heading_rank(const char *heading, const char *names)
{
    size_t length, bracket = strcspn(heading, "([");
    if (heading_unit(heading, &length) && length == 0)
        return heading_rank("rate", names);
    if (bracket > 0 && bracket < length)
        length = bracket;
    if (memchr(heading, '>', length))
        return -1;
    for (int rank = 0; *names; rank++) {
        const char *end = names + strcspn(names, "|");
        if (same_letters(heading, heading + length, names, end))
            return rank;
        names = end + (*end == '|');
    }
    return -1;
}

bool heading_is(const char *heading, const char *names)
{
    return heading_rank(heading, names) >= 0;
}

static bool is_taken(const Column *columns, int count, int position)
{
    for (int i = 0; i < count; i++)
        if (columns[i].at == position)
            return true;
    return false;
}

bool table_find_columns(const Table *table, Column *columns, int count)
{
    bool complete = true;
    for (int i = 0; i < count; i++) {
        columns[i].at = -1;
        for (int c = 0, best = -1; c < table->cells.count; c++) {
            int rank = heading_rank(table->cells.at[c], columns[i].names);
            if (rank >= 0 && (best < 0 || rank < best) && !is_taken(columns, i, c)) {
                best = rank;
                columns[i].at = c;
            }
        }
        complete = complete && (columns[i].at >= 0 || !columns[i].required);
    }
    return complete;
}

static int usual_length(const Column *column)
{
    return (int)strcspn(column->names, "|");
}

bool table_take_header(Table *table, Column *columns, int count, Error *error)
{
    table_find_columns(table, columns, count);
    for (int c = 0; c < table->cells.count; c++)
        PUSH(table->header, text_copy(table->cells.at[c]));
    for (int i = 0; i < count; i++) {
        const char *chosen = table_text(table, columns[i].at);
        bool is_usual = heading_rank(chosen, columns[i].names) == 0;
        for (int c = 0; c < table->cells.count; c++) {
            int rank = heading_rank(table->cells.at[c], columns[i].names);
            if (rank >= 0 && (rank == 0 || !is_usual) && !is_taken(columns, count, c))
                return table_fail(
                    table, error,
                    "both '%.60s' and '%.60s' could be the %.*s column: give that name to just one", chosen,
                    table->cells.at[c], usual_length(&columns[i]), columns[i].names);
        }
    }
    return true;
}

void table_number_columns(Table *table, int count)
{
    while (table->header.count < count)
        PUSH(table->header, text_copy(""));
}

void table_note_unused(const Table *table, const Column *columns, int count)
{
    Buffer unused = {0};
    for (int c = 0; c < table->header.count && unused.length < 200; c++)
        if (*table->header.at[c] && !is_taken(columns, count, c))
            buffer_format(&unused, "%s'%.60s'", unused.length ? ", " : "", table->header.at[c]);
    if (unused.length)
        note("%s: columns left unread: %s", table->name, unused.bytes);
    free(unused.bytes);
}

/* What the first rows tell about the header. */
typedef struct {
    size_t line; /* of the header, or of the row most like one */
    int found;   /* columns named on that line */
    int missing; /* a required column that it lacks, or -1 */
    int width;   /* of the first row that is no comment */
} Search;

static Search search_header(const Table *table, Column *columns, int count)
{
    Search search = {0};
    Preview preview = table_preview(table);
    for (int row = 0; row <= TITLE_ROWS && table_preview_next(&preview); row++) {
        const Table *ahead = &preview.table;
        bool complete = table_find_columns(ahead, columns, count);
        int found = 0, missing = -1;
        for (int i = count - 1; i >= 0; i--) {
            found += columns[i].at >= 0;
            missing = columns[i].required && columns[i].at < 0 ? i : missing;
        }
        if (!search.width && !ahead->commented)
            search.width = ahead->cells.count;
        if (found > search.found || (complete && found))
            search = (Search){ahead->line, found, missing, search.width};
        if (complete && found)
            break;
    }
    table_preview_end(&preview);
    return search;
}

static bool fail_without_header(const Table *table, const Column *columns, int count, Error *error)
{
    Buffer wanted = {0};
    for (int i = 0; i < count; i++)
        buffer_format(&wanted, "%s%.*s", i ? ", " : "", usual_length(&columns[i]), columns[i].names);
    error_set(error, STATUS_BAD, table->name, 0, "no header row names the columns: %s", wanted.bytes);
    free(wanted.bytes);
    return false;
}

static bool assume_header(Table *table, Column *columns, int count, int width, Error *error)
{
    for (int i = 0; i < count; i++)
        if (width > count || !width || (columns[i].required && i >= width))
            return fail_without_header(table, columns, count, error);
    for (int i = 0; i < count; i++) {
        columns[i].at = i;
        PUSH(table->header, text_format("%.*s", usual_length(&columns[i]), columns[i].names));
    }
    return true;
}

bool table_header(Table *table, Column *columns, int count, Error *error)
{
    Search search = search_header(table, columns, count);
    if (!search.found)
        return assume_header(table, columns, count, search.width, error);
    if (search.missing >= 0) {
        const Column *column = &columns[search.missing];
        return fail_at(error, table->name, search.line, "the header has no %.*s column (its names are %s)",
                       usual_length(column), column->names, column->names);
    }
    bool ok = true;
    while (table->line < search.line && table_next(table, &ok, error))
        continue;
    return ok && table_take_header(table, columns, count, error);
}
