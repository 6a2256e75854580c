/* Square CSV: one matrix, a row for each source and a column for each target, with or without their names. */
#include "import/formats.h"

#include <math.h>

#include "import/amounts.h"
#include "import/labels.h"

static bool is_remark(const char *heading)
{
    return heading_is(heading, "remark|remarks|note|notes|comment|comments");
}

/* The column in which a row of the matrix has its name: its one word, or else its first cell. -1 for none. */
static int name_column(const Table *header, const Table *row)
{
    int word = -1, first = -1;
    for (int c = 0; c < row->cells.count; c++) {
        const char *cell = row->cells.at[c];
        first = first < 0 && *cell ? c : first;
        if (cell_is_amount(cell) || cell_is_missing(cell) || (c > first && heading_is(cell, "x")) ||
            (c > first && is_remark(table_text(header, c))))
            continue;
        if (word >= 0)
            return -1;
        word = c;
    }
    return word >= 0 && cell_is_number(row->cells.at[first]) ? word : first;
}

static bool names_a_column(const Table *header, const char *name, int own_column)
{
    char *folded = name_folded(name);
    bool named = false;
    for (int c = 0; c < header->cells.count && !named; c++) {
        char *heading = name_folded(header->cells.at[c]);
        named = c != own_column && strcmp(heading, folded) == 0;
        free(heading);
    }
    free(folded);
    return named;
}

/* Where the names stand, as the row below the header shows. */
typedef struct {
    int names; /* the column of the rows' names; -1 where this is no header */
    int shift; /* 1 where the header lacks its corner cell, as R writes it */
} SquareLayout;

static SquareLayout layout_of(const Table *row)
{
    SquareLayout layout = {.names = -1};
    Preview preview = table_preview(row);
    const Table *below = &preview.table;
    for (int tries = 0; tries < 3 && layout.names < 0 && table_preview_data(&preview); tries++) {
        int names = name_column(row, below),
            shift = below->cells.count == row->width + 1 && *row->cells.at[0];
        if (below->width < row->cells.count || row->cells.count + shift < 3)
            break;
        if (names >= 0 && !cell_is_number(table_text(row, names)) &&
            names_a_column(row, below->cells.at[names], names - shift))
            layout = (SquareLayout){names, shift};
    }
    table_preview_end(&preview);
    return layout;
}

static bool is_zero(const char *cell)
{
    return *cell && !cell[strspn(cell, "0.,eE+-")];
}

/* Whether the file has just as many rows as this one has cells; and if asked, zeros on its diagonal alone. */
static bool is_bare_square(const Table *row, bool needs_diagonal)
{
    Preview preview = table_preview(row);
    int rows = 1;
    bool zero_diagonal = is_zero(row->cells.at[0]), zero_column = true;
    for (; rows <= row->cells.count && table_preview_data(&preview); rows++) {
        zero_diagonal &= is_zero(table_text(&preview.table, rows));
        zero_column &= is_zero(table_text(&preview.table, 0));
    }
    table_preview_end(&preview);
    return rows == row->cells.count && (!needs_diagonal || (zero_diagonal && !zero_column));
}

static Fit fit(const Table *row)
{
    if (layout_of(row).names >= 0)
        return FIT_HEADER;
    int count = row->cells.count, root = (int)lround(sqrt(count));
    for (int c = 0; c < count; c++)
        if (!cell_is_number(row->cells.at[c]) && (c > 0 || strlen(row->cells.at[0]) > 1))
            return FIT_NONE;
    /*
     * Three or four columns may be a list of demands, and a square number of them, or a time, a flat matrix.
     */
    bool distinct = count > 4 && root * root != count &&
                    date_from_number(row->cells.at[0], DATES_AUTO).kind != DATE_KNOWN;
    return count < 2 ? FIT_NONE
           : count > 2 && (distinct || is_zero(row->cells.at[0])) && is_bare_square(row, !distinct)
               ? FIT_BARE
               : FIT_IF_TOLD;
}

typedef struct {
    Draft *draft;
    Table *table;
    int names;     /* the column of the rows' names */
    int *columns;  /* of each node */
    int count;     /* of nodes */
    bool reversed; /* the rows are the targets */
    bool *seen;    /* for each node: its row has come */
} SquareReader;

static bool read_values(SquareReader *reader, int node, Error *error)
{
    Table *table = reader->table;
    if (reader->seen[node])
        return table_fail(table, error, "%s has a second row (a square file holds one matrix)",
                          reader->draft->stream.network.nodes.at[node].name);
    reader->seen[node] = true;
    for (int v = 0; v < reader->count; v++) {
        int pair;
        double value;
        if (!draft_pair(reader->draft, reader->reversed ? v : node, reader->reversed ? node : v, &pair,
                        error) ||
            !draft_traffic_cell(reader->draft, table, reader->columns[v], pair, &value, error))
            return false;
        draft_demand(reader->draft, pair, value);
    }
    return true;
}

static bool read_header(SquareReader *reader, SquareLayout layout, Error *error)
{
    Table *table = reader->table;
    const char *corner = layout.shift ? "" : table_text(table, layout.names);
    reader->reversed =
        heading_is(corner, "to from|target source|destination source|dst src|destination origin");
    if (heading_is(corner, "to|target|destination|dst"))
        warning("%s: the corner says '%s', but the rows are read as sources (write to\\from there if they "
                "are targets)",
                table->name, corner);
    Unit unit = heading_find_unit(corner);
    if (unit.kind == UNIT_RATE || unit.kind == UNIT_VOLUME)
        table->unit = unit;
    draft_explain(reader->draft, "each row is a %s, and each column a %s",
                  reader->reversed ? "target" : "source", reader->reversed ? "source" : "target");
    table_number_columns(table, layout.shift);
    bool ok = table_take_header(table, NULL, 0, error);
    reader->names = layout.names;
    reader->count = 0;
    for (int c = 0, node; ok && c < table->header.count; c++) {
        const char *heading = table->header.at[c];
        if (c == layout.names || (c < layout.names && !*heading))
            continue;
        if (is_total(heading) || is_remark(heading)) {
            if (draft_first(reader->draft, heading))
                note("%s: the column '%s' is no traffic, and is left out", table->name, heading);
            continue;
        }
        ok = draft_node(reader->draft, heading, &node, error) &&
             (node == reader->count || table_fail(table, error, "%s heads two columns", heading));
        reader->columns[reader->count++] = c;
    }
    return ok && (reader->count > 1 || table_fail(table, error, "a matrix needs two nodes or more"));
}

static bool read_named_rows(SquareReader *reader, Error *error)
{
    Table *table = reader->table;
    Names nodes = names_of_nodes(&reader->draft->stream.network);
    bool ok = true;
    for (int node; ok && table_next(table, &ok, error);)
        ok = row_is_total(reader->draft, table) ||
             (table_name(table, reader->names, &nodes, "node", &node, error) &&
              read_values(reader, node, error));
    for (int v = 0; ok && v < reader->count; v++)
        if (!reader->seen[v] && reader->draft->options->empty != EMPTY_ZERO)
            ok = fail_at(error, table->name, 0,
                         "%s has a column but no row: --empty zero takes that for no traffic",
                         nodes.names.at[v]);
    names_free(&nodes);
    return ok;
}

static bool read_bare_rows(SquareReader *reader, Error *error)
{
    Table *table = reader->table;
    table_number_columns(table, reader->count);
    for (int v = 0; v < reader->count; v++)
        reader->columns[v] = v;
    bool ok = draft_unnamed_nodes(reader->draft, reader->count, error);
    int rows = 0;
    for (bool more = true; ok && more; more = ok && table_next(table, &ok, error))
        ok = rows++ >= reader->count || read_values(reader, rows - 1, error);
    return ok && (rows == reader->count ||
                  fail_at(error, table->name, 0, "a square matrix with %d columns has %d rows", reader->count,
                          rows));
}

static bool read_square(Draft *draft, Table *table, Error *error)
{
    SquareLayout layout = layout_of(table);
    SquareReader reader = {draft, table, .count = table->cells.count, .columns = NEW(int, table->cells.count),
                           .seen = NEW(bool, table->cells.count)};
    bool ok = layout.names < 0 ? read_bare_rows(&reader, error)
                               : read_header(&reader, layout, error) && read_named_rows(&reader, error);
    free(reader.columns);
    free(reader.seen);
    return ok && draft_matrix(draft, NULL, error);
}

const Format format_square = {"square", false, "the names that the rows start with", .fit = fit,
                              .read_table = read_square};
