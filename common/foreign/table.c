/* Rows and cells. */
#include "foreign/table.h"

#include <csv.h>
#include <limits.h>

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"

enum { SAMPLE_LINES = 60, MAX_CELLS = MAX_PAIRS + MAX_NODES + 2 };

/* In order of preference: a file split at any of the others may well hold a comma in every line. */
static const char delimiters[] = "\t;|,";
enum { DELIMITERS = sizeof delimiters - 1 };

static void count_outside_quotes(const char *line, int *counts)
{
    CLEAR(counts, DELIMITERS);
    for (bool quoted = false; *(line += strcspn(line, "\"\t;|,")); line++)
        if (*line == '"')
            quoted = !quoted;
        else if (!quoted)
            counts[strchr(delimiters, *line) - delimiters]++;
}

/* A line scores for holding the delimiter, and again for holding as many as the line before. */
static char likeliest_delimiter(int counts[][DELIMITERS], int lines)
{
    char best = ' ';
    for (int d = 0, best_score = 0; d < DELIMITERS; d++) {
        int holding = 0, steady = 0;
        for (int i = 0; i < lines; i++) {
            holding += counts[i][d] > 0;
            steady += counts[i][d] > 0 && i > 0 && counts[i][d] == counts[i - 1][d];
        }
        bool only_in_title = holding == 1 && lines > 2 && !counts[lines - 1][d];
        if (!only_in_title && holding + steady > best_score) {
            best_score = holding + steady;
            best = delimiters[d];
        }
    }
    return best;
}

static int count_words(const char *line)
{
    int count = 0;
    for (; *(line += strspn(line, " \t")); line += strcspn(line, " \t"))
        count++;
    return count;
}

static bool detect_delimiter(Table *table, Error *error)
{
    int counts[SAMPLE_LINES][DELIMITERS], lines = 0, words = 0;
    InputMark mark = input_mark(table->input);
    const char *line = "";
    size_t length;
    bool ok = true, same_words = true, same_tabs = true;
    while (lines < SAMPLE_LINES && !table->delimiter && !input_far_from(table->input, mark) &&
           (ok = input_line(table->input, &line, &length, error)) && line) {
        if (length == 5 && strncmp(line, "sep=", 4) == 0 && strchr(delimiters, line[4])) /* Excel's hint */
            table->delimiter = line[4];
        if (!line[strspn(line, " \t")] || *line == '#')
            continue;
        count_outside_quotes(line, counts[lines]);
        words = lines ? words : count_words(line);
        same_words = same_words && count_words(line) == words;
        same_tabs = same_tabs && counts[lines][0] == counts[0][0];
        lines++;
    }
    input_rewind(table->input, mark);
    if (!table->delimiter)
        table->delimiter = likeliest_delimiter(counts, lines);
    if (table->delimiter == '\t' && same_words && !same_tabs) /* tabs that only align the columns */
        table->delimiter = ' ';
    return ok;
}

Table table_in_memory(const char *name)
{
    return (Table){.name = name, .unit_column = -1, .decimal = DECIMAL_POINT, .first_number = INT_MAX};
}

bool table_start(Table *table, Input *input, char delimiter, Error *error)
{
    *table = (Table){.name = input_name(input),
                     .unit_column = -1,
                     .input = input,
                     .delimiter = delimiter,
                     .first_number = INT_MAX};
    return delimiter || detect_delimiter(table, error);
}

bool table_open(Table *table, const char *path, Error *error)
{
    *table = (Table){0};
    Source *source = source_open(path, error);
    Input *input = source ? input_open(source, NULL, error) : NULL;
    bool ok = input && table_start(table, input, 0, error);
    table->source = source;
    return ok;
}

void table_close(Table *table)
{
    if (table->source)
        input_close(table->input);
    source_close(table->source);
    texts_free(&table->header);
    free(table->units.at);
    free(table->cells.at);
    free(table->row.bytes);
    *table = (Table){0};
}

/* The length of the space, tab or no-break space at `c`, or 0. */
static int blank_at(const char *c)
{
    return *c == ' ' || *c == '\t' ? 1 : *c == '\xc2' && c[1] == '\xa0' ? 2 : 0;
}

/* Trims a cell, and drops apostrophes around it, or the one that keeps a spreadsheet from running it. */
static char *tidy_cell(char *start, char *end)
{
    *end = '\0';
    if (*start >= '0' && *start <= '9' && end[-1] >= '0' && end[-1] <= '9')
        return start;
    while (blank_at(start))
        start += blank_at(start);
    for (int size = 1; size <= 2 && end - start >= size; size++)
        if (blank_at(end - size) == size) {
            *(end -= size) = '\0';
            size = 0;
        }
    if (end - start > 2 && *start == '\'' && end[-1] == '\'') {
        end[-1] = '\0';
        return start + 1;
    }
    const char *guarded = start + strspn(start, "'");
    return start + (guarded > start && *guarded && strchr("=+-@", *guarded));
}

/* Cuts the row into cells at each `mark`. */
static bool split_row(Table *table, char mark, Error *error)
{
    char *start = table->row.bytes, *last = start + table->row.length;
    for (table->cells.count = 0; start <= last;) {
        char *end = memchr(start, mark, (size_t)(last - start));
        end = end ? end : last;
        char *cell = tidy_cell(start, end);
        if (table->cells.count == table->cells.room) {
            if (table->cells.count > MAX_CELLS)
                return table_fail(table, error, "more cells in a row than the limit of %d pairs", MAX_PAIRS);
            RESERVE(table->cells, table->cells.count + 1);
        }
        if (*cell || table->delimiter != ' ')
            table->cells.at[table->cells.count++] = cell;
        start = end + 1;
    }
    table->width = table->cells.count;
    while (table->cells.count && !*table->cells.at[table->cells.count - 1])
        table->cells.count--;
    return true;
}

typedef struct {
    Buffer *row;
    bool in_cell, ended;
} Quoted;

/* A line break within a cell is only layout. */
static void on_cell(void *bytes, size_t length, void *context)
{
    Buffer *row = ((Quoted *)context)->row;
    buffer_add(row, bytes, length);
    for (size_t i = row->length - length; i < row->length; i++)
        if (row->bytes[i] == '\n')
            row->bytes[i] = ' ';
    buffer_add(row, "", 1);
    ((Quoted *)context)->in_cell = false;
}

static void on_row_end(int terminator, void *context)
{
    (void)terminator;
    ((Quoted *)context)->ended = true;
}

static int is_plain_space(unsigned char c)
{
    return c == ' ';
}

static int is_never_space(unsigned char c)
{
    (void)c;
    return 0;
}

/* Strict only in the cells that start with a quote, so that 19" rack may stand beside "A". */
static bool parse_line(struct csv_parser *parser, const char *line, char delimiter, Quoted *quoted)
{
    for (size_t length; *line; line += length) {
        const char *next = strchr(line, delimiter);
        length = next ? (size_t)(next + 1 - line) : strlen(line);
        if (!quoted->in_cell)
            csv_set_opts(parser, line[delimiter == ' ' ? 0 : strspn(line, " ")] == '"' ? CSV_STRICT : 0);
        quoted->in_cell = true;
        if (csv_parse(parser, line, length, on_cell, on_row_end, quoted) != length)
            return false;
    }
    return csv_parse(parser, "\n", 1, on_cell, on_row_end, quoted) == 1;
}

/* Has libcsv read the row that starts with this line. Leaves its cells in table->row, parted by NULs. */
static bool unquote_row(Table *table, const char *line, size_t length, Error *error)
{
    struct csv_parser parser;
    Quoted quoted = {.row = &table->row};
    csv_init(&parser, CSV_STRICT);
    csv_set_delim(&parser, (unsigned char)table->delimiter);
    csv_set_space_func(&parser, table->delimiter == ' ' ? is_never_space : is_plain_space);
    csv_set_blk_size(&parser, 1 << 16);
    bool ok = true;
    for (size_t total = 0; ok && !quoted.ended; total += length + 1) {
        if (!line || total > MAX_LINE_BYTES)
            ok = table_fail(table, error, "a quote is opened and never closed");
        else if (!parse_line(&parser, line, table->delimiter, &quoted))
            ok = table_fail(table, error, "%s",
                            csv_error(&parser) != CSV_EPARSE
                                ? "out of memory"
                                : "a stray quote: put the whole cell in quotes, and double those within it");
        else if (!quoted.ended)
            ok = input_line(table->input, &line, &length, error);
    }
    csv_free(&parser);
    table->row.length -= table->row.length > 0;
    return ok;
}

/* Whether some cell starts with a quote. Any other quote is just a character, as in 19" rack. */
static bool has_quoted_cell(const char *line, char delimiter)
{
    for (const char *quote = strchr(line, '"'); quote; quote = strchr(quote + 1, '"')) {
        const char *before = quote;
        while (before > line && before[-1] == ' ' && delimiter != ' ')
            before--;
        if (before == line || before[-1] == delimiter)
            return true;
    }
    return false;
}

/* A line without quotes has nothing for libcsv to undo, and is cut at its delimiters far faster. */
static bool read_row(Table *table, bool *found, Error *error)
{
    const char *line;
    size_t length;
    if (!input_line(table->input, &line, &length, error))
        return false;
    *found = line != NULL;
    table->cells.count = table->width = 0;
    if (!line)
        return true;
    table->line = input_line_number(table->input);
    table->commented = *line == '#';
    buffer_clear(&table->row);
    if (!table->commented && has_quoted_cell(line, table->delimiter))
        return unquote_row(table, line, length, error) && split_row(table, '\0', error);
    buffer_add(&table->row, line, length);
    for (char *c = table->row.bytes; table->delimiter == ' ' && (c = strchr(c, '\t'));)
        *c = ' ';
    return split_row(table, table->delimiter, error);
}

static bool repeats_header(const Table *table)
{
    for (int c = 0; c < table->cells.count && c < table->header.count; c++)
        if (strcmp(table->cells.at[c], table->header.at[c]) != 0)
            return false;
    return table->cells.count == table->header.count;
}

static bool is_skipped(const Table *table)
{
    if (!table->cells.count || !table->header.count)
        return !table->cells.count;
    if (repeats_header(table))
        return true;
    if (table->commented && table->width >= table->header.count && table->cells.at[0][1] != ' ')
        warning("%s:%zu: the row starts with #, and is skipped as a comment (quote the cell if it is data)",
                table->name, table->line);
    return table->commented;
}

bool table_next(Table *table, bool *ok, Error *error)
{
    bool found = false;
    do
        *ok = read_row(table, &found, error);
    while (*ok && found && is_skipped(table));
    if (*ok && table->header.count && table->cells.count > table->header.count)
        *ok = table_fail(table, error, "the row has %d cells, but the header has %d%s", table->cells.count,
                         table->header.count,
                         table->delimiter == ',' ? " (a comma within a cell needs quotes around it)" : "");
    return *ok && found;
}

/* Where the cells before `first` end, if they are plain ASCII without quotes; else NULL. */
static const char *skip_plain_cells(const char *line, char delimiter, int first)
{
    for (; first; line++) {
        if (*line == delimiter)
            first--;
        else if (*line < ' ' || *line == '"' || (*line & 0x80))
            return NULL;
    }
    return line;
}

bool table_next_amounts(Table *table, int first, double *values)
{
    size_t length;
    const char *line = input_peek_line(table->input, &length);
    const char *amounts = line && *line != '#' ? skip_plain_cells(line, table->delimiter, first) : NULL,
               *at = amounts;
    if (!at || (first && table->delimiter == ' ') ||
        (table->decimal != DECIMAL_POINT && memchr(at, '.', (size_t)(line + length - at))))
        return false;
    char delimiter = table->delimiter;
    for (int c = first, last = table->header.count - 1; c <= last; c++, at++) {
        if (*at < '0' || *at > '9')
            return false;
        at = number_scan_padded(at, &values[c]);
        if (!at || *at != (c == last ? '\n' : delimiter) || values[c] > MAX_VALUE)
            return false;
    }
    buffer_clear(&table->row);
    buffer_add(&table->row, line, first ? (size_t)(amounts - 1 - line) : 0);
    Error ignored; /* there are no more cells than in the header */
    split_row(table, delimiter, &ignored);
    input_skip_line(table->input, length);
    table->line = input_line_number(table->input);
    table->width = table->header.count;
    table->commented = false;
    return true;
}

const char *table_text(const Table *table, int column)
{
    return column >= 0 && column < table->cells.count ? table->cells.at[column] : "";
}

Preview table_preview(const Table *table)
{
    Table copy = {.name = table->name,
                  .input = table->input,
                  .delimiter = table->delimiter,
                  .named = table->named,
                  .counts_columns = table->counts_columns};
    return (Preview){copy, input_mark(table->input)};
}

bool table_preview_next(Preview *preview)
{
    Error ignored;
    bool ok;
    return !input_far_from(preview->table.input, preview->mark) && table_next(&preview->table, &ok, &ignored);
}

bool table_preview_data(Preview *preview)
{
    while (table_preview_next(preview))
        if (!preview->table.commented)
            return true;
    return false;
}

void table_preview_end(Preview *preview)
{
    input_rewind(preview->table.input, preview->mark);
    table_close(&preview->table);
}
