/* Telling the formats apart. */
#include "import/formats.h"

/* Where two fit alike, the earlier wins. */
static const Format *const formats[] = {
    &format_sndlib,  &format_sndlib_xml, &format_totem,    &format_totem_topology,
    &format_graphml, &format_gml,        &format_repetita, &format_repetita_demands,
    &format_square,  &format_wide,       &format_long,     &format_links,
    &format_nodes,   &format_flat,
};

enum { HEAD_BYTES = 4096 };

const char **import_format_names(void)
{
    const char **names = NEW(const char *, LENGTH(formats) + 1);
    for (int i = 0; i < LENGTH(formats); i++)
        names[i] = formats[i]->name;
    return names;
}

static bool is_candidate(const Draft *draft, const Format *format, const char *name)
{
    return name ? strcmp(name, format->name) == 0 : format->is_network || !draft->import->for_layout;
}

/* *blank tells whether there is nothing at all, not even a comment. */
static bool read_head(Input *input, Buffer *head, bool *blank, Error *error)
{
    InputMark mark = input_mark(input);
    const char *line;
    size_t length;
    bool ok = true;
    *blank = true;
    buffer_clear(head);
    while (head->length < HEAD_BYTES && !input_far_from(input, mark) &&
           (ok = input_line(input, &line, &length, error)) && line) {
        line += strspn(line, " \t");
        *blank = *blank && !*line;
        if (*line && *line != '#') {
            buffer_add(head, line, strnlen(line, HEAD_BYTES));
            buffer_text(head, "\n");
        }
    }
    input_rewind(input, mark);
    return ok;
}

/* A title may look like a header, but the row below a true one is as wide. */
static bool has_body(const Table *row)
{
    Preview preview = table_preview(row);
    bool as_wide = table_preview_data(&preview) && preview.table.width >= row->cells.count, has_value = false;
    for (int c = 0; as_wide && c < row->cells.count && !has_value; c++) {
        const char *cell = table_text(&preview.table, c);
        has_value = cell_is_number(cell) || (c > 1 && *row->cells.at[c] && cell_is_missing(cell));
    }
    table_preview_end(&preview);
    return has_value;
}

typedef struct {
    const Format *format;
    size_t line;
    Fit fit;
} Start;

static Start find_start(const Draft *draft, const Table *table, const char *name)
{
    Start best = {0};
    Preview preview = table_preview(table);
    bool sure = false;
    for (int row = 0; !sure && row <= TITLE_ROWS && table_preview_next(&preview); row++)
        for (int i = 0; !sure && i < LENGTH(formats); i++) {
            if (!formats[i]->fit || !is_candidate(draft, formats[i], name))
                continue;
            Fit fit = formats[i]->fit(&preview.table);
            if (preview.table.commented && (fit != FIT_HEADER || preview.table.cells.count < 2))
                continue;
            sure = fit == FIT_HEADER && has_body(&preview.table);
            if (sure || fit > best.fit)
                best = (Start){formats[i], preview.table.line, fit};
        }
    table_preview_end(&preview);
    return best;
}

static bool fail_unknown(const Draft *draft, Table *table, const char *name, Error *error)
{
    bool ok = true;
    for (int row = 0; row <= TITLE_ROWS && table_next(table, &ok, error); row++)
        continue;
    if (!ok)
        return false;
    const char *file = input_name(draft->input);
    if (name)
        return fail_at(error, file, 0, "no row starts a table in the %s format (see tm-import(1))", name);
    if (draft->import->for_layout)
        return fail_at(
            error, file, 0,
            "this is no network: SNDlib, TOTEM, GML, GraphML, or CSV with source and target columns");
    return fail_at(error, file, 0,
                   "the format is not recognised. A CSV file needs a header: time,A>B,A>C,... or "
                   "time,source,target,value, or node names above a square matrix. For one without, give "
                   "--format long, links, square or flat");
}

/* Above a header anything is a title, but above bare data a row of numbers is data that does not fit. */
static bool skip_title(Table *table, Start start, Error *error)
{
    bool ok = true, headed = start.fit == FIT_HEADER || start.fit == FIT_HEADER_IF_TOLD;
    while (table_next(table, &ok, error) && table->line < start.line) {
        int last = table->cells.count - 1;
        if (!headed && !table->commented && last > 0 && cell_is_number(table->cells.at[last]) &&
            cell_is_number(table->cells.at[last - 1]))
            return table_fail(table, error, "this row does not fit the %s format of line %zu",
                              start.format->name, start.line);
    }
    return ok;
}

static bool read_rows(Draft *draft, Table *table, const char *name, Error *error)
{
    Start start = find_start(draft, table, name);
    bool told = name || draft->import->for_layout;
    if (!start.format || (!told && start.fit == FIT_IF_TOLD))
        return fail_unknown(draft, table, name, error);
    if (!told && start.fit == FIT_HEADER_IF_TOLD)
        return fail_at(
            error, table->name, start.line,
            "the header could be that of demands or of links: give --format long or --format links");
    return skip_title(table, start, error) && start.format->read_table(draft, table, error);
}

static bool read_table(Draft *draft, const char *name, Error *error)
{
    Table table;
    bool ok = table_start(&table, draft->input, 0, error);
    table.decimal = (DecimalMark)draft->options->decimal;
    table.named = &(NamedColumns){0};
    ok = ok && read_rows(draft, &table, name, error);
    table_close(&table);
    return ok;
}

bool format_read(Draft *draft, const char *name, Error *error)
{
    Buffer head = {0};
    bool blank, ok = read_head(draft->input, &head, &blank, error);
    const Format *format = NULL;
    for (int i = 0; ok && !format && i < LENGTH(formats); i++)
        if (formats[i]->read && is_candidate(draft, formats[i], name) &&
            (name || formats[i]->recognise(head.bytes)))
            format = formats[i];
    bool is_markup = strncmp(head.bytes, "<?xml", 5) == 0 || strncmp(head.bytes, "<!", 2) == 0;
    free(head.bytes);
    if (!ok)
        return false;
    if (blank)
        return fail_at(error, input_name(draft->input), 0,
                       "empty, with nothing to read (did an earlier tool fail?)");
    if (format)
        return format->read(draft, error);
    if (is_markup)
        return fail_at(error, input_name(draft->input), 0, "this XML is no %s of SNDlib, TOTEM or GraphML",
                       draft->import->for_layout ? "network" : "file");
    return read_table(draft, name, error);
}
