/* Where a table starts, below any title, and in which format. */
#include "import/formats.h"

#include "base/limits.h"
#include "base/number.h"

static bool names_positions(const Table *row)
{
    int position;
    for (int n = 0; row->counts_columns && n < row->named->count; n++)
        if (number_parse_int(row->named->at[n].heading, &position))
            return true;
    return false;
}

/* A row of data may have nodes called a and b, but a header does not end in a number. */
RowKind row_kind(const Table *row, Column *columns, int count)
{
    bool by_position = names_positions(row), is_data = cell_is_amount(row->cells.at[row->cells.count - 1]);
    for (int c = 0; by_position && c < row->cells.count; c++)
        is_data |= cell_is_amount(row->cells.at[c]);
    if ((is_data && !by_position) || !table_find_columns(row, columns, count))
        return ROW_OTHER;
    return is_data ? ROW_PLACED : ROW_HEADER;
}

bool row_take(Table *table, RowKind kind, Column *columns, int count, Error *error)
{
    if (kind == ROW_HEADER)
        return table_take_header(table, columns, count, error);
    int position;
    for (int n = 0; kind == ROW_PLACED && n < table->named->count; n++)
        table->named->at[n].used |= number_parse_int(table->named->at[n].heading, &position) &&
                                    position >= 1 && position <= table->cells.count;
    table_number_columns(table, table->width);
    return true;
}

/* A title may look like a header, but the row below a true one is as wide. A row of units may come between.
 */
static bool has_body(const Table *row)
{
    Preview preview = table_preview(row);
    bool has_value = false, has_unit = true;
    for (int tries = 0; tries < 2 && has_unit && !has_value && table_preview_data(&preview) &&
                        preview.table.width >= row->cells.count;
         tries++) {
        has_unit = false;
        for (int c = 0; c < row->cells.count && !has_value; c++) {
            const char *cell = table_text(&preview.table, c);
            has_value = cell_is_amount(cell) || (c > 1 && *row->cells.at[c] && cell_is_missing(cell));
            has_unit |= strchr(cell, '/') && unit_read(cell).kind == UNIT_RATE;
        }
    }
    table_preview_end(&preview);
    return has_value;
}

typedef struct {
    const Format *format;
    size_t line;
    Fit fit;
} TableStart;

static TableStart find_start(const Table *table, const char *name, bool networks_only)
{
    TableStart best = {0};
    Preview preview = table_preview(table);
    bool sure = false;
    for (int row = 0; !sure && row <= TITLE_ROWS && table_preview_next(&preview); row++)
        for (const Format *const *format = import_formats; !sure && *format; format++) {
            if (!(*format)->fit ||
                (name ? strcmp(name, (*format)->name) != 0 : networks_only && !(*format)->is_network))
                continue;
            Fit fit = (*format)->fit(&preview.table);
            if (preview.table.commented && (fit != FIT_HEADER || preview.table.cells.count < 2))
                continue;
            sure = fit == FIT_HEADER && has_body(&preview.table);
            if (sure || fit > best.fit)
                best = (TableStart){*format, preview.table.line, fit};
        }
    table_preview_end(&preview);
    return best;
}

/* What the row would be the header of, if that is a file for another tool; or NULL. */
static const char *side_file_of(const Table *row)
{
    static const char *const kinds[][3] = {
        {"out|egress", "in|ingress", "a hose file, which is read by route-vo --hose"},
        {"kind", "slots|ports", "a hardware catalogue, which is read by nd-branchcut --hardware"},
        {"group|srlg", "link|node", "a file of failure groups, which is read by --failures of the solvers"}};
    for (int i = 0; i < LENGTH(kinds); i++) {
        Column columns[] = {{kinds[i][0], true, -1}, {kinds[i][1], true, -1}};
        if (table_find_columns(row, columns, LENGTH(columns)))
            return kinds[i][2];
    }
    return NULL;
}

/* The likeliest causes that no format fits: a file for another tool, or a heading of --columns that is
 * missing. */
static bool check_first_rows(Table *table, Error *error)
{
    Names cells = {0};
    bool ok = true;
    for (int row = 0; ok && row <= TITLE_ROWS && table_next(table, &ok, error); row++) {
        if (side_file_of(table))
            ok = fail_at(error, table->name, 0, "this is %s", side_file_of(table));
        for (int c = 0; c < table->cells.count && c < MAX_KEYS && table->named->count; c++)
            if (names_find(&cells, table->cells.at[c]) < 0)
                names_add(&cells, table->cells.at[c]);
    }
    for (int n = 0, position; ok && n < table->named->count; n++) {
        const NamedColumn *named = &table->named->at[n];
        if (*named->heading && !named->used && names_find(&cells, named->heading) < 0 &&
            !number_parse_int(named->heading, &position))
            ok =
                fail_at(error, table->name, 0, "no column is headed '%.100s', which --columns makes the %s%s",
                        named->heading, named->role, names_near(&cells, named->heading).text);
    }
    names_free(&cells);
    return ok;
}

static bool fail_unknown(const Draft *draft, const Table *table, const char *name, Error *error)
{
    if (name)
        return fail_at(
            error, table->name, 0,
            "no row starts a table in the %s format (--columns names the columns; see tm-import(1))", name);
    if (draft->import->for_layout)
        return fail_at(
            error, table->name, 0,
            "this is no network in a format of tm-import(1): a table needs source and target columns, "
            "which --columns source=HEADING,target=HEADING can name");
    return fail_at(error, table->name, 0,
                   "the format is not recognised. A table needs a header: time,A>B,A>C,... or "
                   "time,source,target,value, or node names above a square matrix. For other headings give "
                   "--columns source=HEADING,target=HEADING,value=HEADING, and for none --format long, "
                   "links, square or flat");
}

static bool is_wordy(const Table *row)
{
    for (int c = 0; c < row->cells.count; c++)
        if (cell_is_amount(row->cells.at[c]))
            return false;
    return true;
}

/*
 * Above a header anything is a title. Above bare data, a row of numbers is data that does not fit, and a row
 * of as many words is a header that is not understood, past which no column is guessed by its position.
 */
static bool skip_title(Table *table, TableStart start, Error *error)
{
    bool ok = true, headed = start.fit == FIT_HEADER || start.fit == FIT_HEADER_IF_TOLD;
    bool has_roles = start.format == &format_long || start.format == &format_links;
    size_t header_line = 0;
    int header_width = 0;
    while (table_next(table, &ok, error) && table->line < start.line) {
        int last = table->cells.count - 1;
        if (!headed && !table->commented && last > 0 && cell_is_number(table->cells.at[last]) &&
            cell_is_number(table->cells.at[last - 1]))
            return table_fail(table, error, "this row does not fit the %s format of line %zu",
                              start.format->name, start.line);
        table_read_title(table);
        if (last > 0 && is_wordy(table) && (!table->commented || table->delimiter != ' ')) {
            header_line = table->line;
            header_width = table->cells.count;
        }
    }
    if (ok && !headed && has_roles && header_width >= table->cells.count && !names_positions(table) &&
        (header_width == table->cells.count || table->delimiter != ' '))
        return fail_at(error, table->name, header_line,
                       "the headings of this row are not understood: name them, as in --columns "
                       "source=HEADING,target=HEADING,%s=HEADING",
                       start.format == &format_long ? "value" : "capacity");
    return ok;
}

static bool read_rows(Draft *draft, Table *table, const char *name, Error *error)
{
    TableStart start = find_start(table, name, draft->import->for_layout);
    bool told = name || draft->import->for_layout;
    if (!start.format || (!told && start.fit == FIT_IF_TOLD))
        return check_first_rows(table, error) && fail_unknown(draft, table, name, error);
    if (!told && start.fit == FIT_HEADER_IF_TOLD)
        return check_first_rows(table, error) &&
               fail_at(
                   error, table->name, start.line,
                   "the header could be that of demands or of links: give --format long or --format links");
    if (format_told(draft))
        draft_explain(draft, "format: %s, by --format", start.format->name);
    else
        draft_explain(draft, "format: %s, as line %zu has %s", start.format->name, start.line,
                      start.fit == FIT_HEADER || start.fit == FIT_HEADER_IF_TOLD
                          ? start.format->sign
                          : "data of that shape, and no header");
    return skip_title(table, start, error) && start.format->read_table(draft, table, error);
}

static bool start_table(Draft *draft, Table *table, char delimiter, Error *error)
{
    bool ok = table_start(table, draft->input, delimiter, error);
    table->decimal = (DecimalMark)draft->options->decimal;
    table->named = &draft->import->columns;
    table->counts_columns = !draft->import->for_layout;
    return ok;
}

bool format_read_table(Draft *draft, const char *name, char delimiter, Error *error)
{
    Table table;
    draft->import->used[USED_DECIMAL] = true;
    bool ok = start_table(draft, &table, delimiter, error) && read_rows(draft, &table, name, error);
    table_close(&table);
    return ok;
}

const Format *format_of_table(Draft *draft, char delimiter)
{
    Table table;
    Error ignored; /* the reading will meet it */
    TableStart start = {0};
    if (start_table(draft, &table, delimiter, &ignored))
        start = find_start(&table, format_told(draft), false);
    table_close(&table);
    if (start.fit == FIT_HEADER_IF_TOLD && draft->import->for_layout)
        return &format_links;
    return start.fit > FIT_IF_TOLD ? start.format : NULL;
}

void render_text(Buffer *table, const char *text)
{
    bool quoted = strchr(text, '"') || (*text == '#' && text[1] != ' ');
    buffer_text(table, quoted ? "\"" : "");
    for (size_t length; *text; text += length) {
        length = strcspn(text, "\"\t\r\n");
        buffer_add(table, text, length);
        if (text[length])
            buffer_text(table, text[length++] == '"' ? "\"\"" : " ");
    }
    buffer_text(table, quoted ? "\"" : "");
}

/* A fourth decimal keeps 1.234 from being read as a thousand. */
void render_number(Buffer *table, const char *digits)
{
    const char *point = strchr(digits, '.');
    render_text(table, digits);
    if (point && strlen(point + 1) == 3 && strspn(point + 1, "0123456789") == 3)
        buffer_text(table, "0");
}
