#include "report/results.h"

#include "stream/source.h"

enum { MOST_ROWS = 100000, MOST_NOTES = 50 };

/* Cuts the line at its tabs. The list borrows the pieces. */
static void split(char *line, Texts *pieces)
{
    pieces->count = 0;
    PUSH(*pieces, line);
    for (; (line = strchr(line, '\t')); PUSH(*pieces, line))
        *line++ = '\0';
}

static bool find_columns(const ResultTable *table, const Texts *header, const char *const *headings, int *at,
                         Error *error)
{
    for (int c = 0; c < table->width; c++) {
        for (at[c] = 0; at[c] < header->count && strcmp(header->at[at[c]], headings[c]) != 0;)
            at[c]++;
        if (at[c] == header->count)
            return fail(error, "the header lacks the column '%s'", headings[c]);
    }
    return true;
}

static bool add_row(ResultTable *table, const Texts *pieces, int width, const int *at, size_t line,
                    Error *error)
{
    if (pieces->count != width)
        return fail(error, "the row has %d cells, and the header %d", pieces->count, width);
    if (table->lines.count == MOST_ROWS)
        return fail(error, "more than %d rows", MOST_ROWS);
    for (int c = 0; c < table->width; c++)
        PUSH(table->cells, text_copy(pieces->at[at[c]]));
    PUSH(table->lines, (int)line);
    return true;
}

static bool read_lines(ResultTable *table, Source *source, const char *const *headings, Error *error)
{
    int *at = NEW(int, table->width), width = 0;
    Texts pieces = {0};
    Line line;
    bool ok;
    while ((ok = source_line(source, &line, error)) && line.text) {
        size_t number = source_line_number(source);
        if (!text_is_utf8(line.text, line.length) || strlen(line.text) != line.length) {
            ok = fail(error, "the line is not UTF-8 text");
        } else if (*line.text == '#' && table->notes.count < MOST_NOTES) {
            PUSH(table->notes, text_copy(line.text + strspn(line.text, "# ")));
        } else if (*line.text && *line.text != '#') {
            split(line.text, &pieces);
            ok = width ? add_row(table, &pieces, width, at, number, error)
                       : find_columns(table, &pieces, headings, at, error);
            width = width ? width : pieces.count;
        }
        if (!ok) {
            error_locate(error, table->name, number);
            break;
        }
    }
    free(at);
    free(pieces.at);
    return ok;
}

bool result_table_read(ResultTable *table, const char *path, const char *const *headings, Error *error)
{
    *table = (ResultTable){0};
    while (headings[table->width])
        table->width++;
    Source *source = source_open(path, error);
    if (!source)
        return false;
    table->name = text_copy(source_name(source));
    bool ok = read_lines(table, source, headings, error);
    source_close(source);
    return ok && (table->lines.count || fail_at(error, table->name, 0, "the table has no rows"));
}

void result_table_free(ResultTable *table)
{
    free(table->name);
    texts_free(&table->notes);
    texts_free(&table->cells);
    free(table->lines.at);
}

const char *result_text(const ResultTable *table, int row, int column)
{
    const char *text = table->cells.at[row * table->width + column];
    return strcmp(text, "-") == 0 ? "" : text;
}

double result_number(const ResultTable *table, int row, int column)
{
    double value;
    return number_parse(result_text(table, row, column), &value) ? value : NAN;
}

bool result_table_check_numbers(const ResultTable *table, int first, Error *error)
{
    for (int row = 0; row < table->lines.count; row++)
        for (int column = first; column < table->width; column++) {
            const char *text = result_text(table, row, column);
            double value;
            if (*text && !number_parse(text, &value))
                return fail_at(error, table->name, (size_t)table->lines.at[row], "'%.60s' is not a number",
                               text);
        }
    return true;
}

void result_table_notes(Buffer *page, const ResultTable *table)
{
    html(page, "<p class='quiet'>");
    for (int i = 0; i < table->notes.count; i++) {
        html_prose(page, table->notes.at[i]);
        html(page, "\n");
    }
    html(page, "</p>\n");
}

void cell_cost(Buffer *page, double cost)
{
    html(page, "<td class='n'>%s</td>", isnan(cost) ? "–" : figure_text(cost, 4).text);
}
