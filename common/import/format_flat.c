/* A whole matrix on each line, row by row with its diagonal, perhaps after a label. No node is named. */
#include "import/formats.h"

#include "import/amounts.h"
#include "import/labels.h"

/* The count of nodes that gives this many values, or 0. */
static int side_of(int values)
{
    int side = 2;
    while (side * side < values)
        side++;
    return side * side == values ? side : 0;
}

static bool has_label(const Table *row)
{
    return !side_of(row->cells.count) || !cell_is_number(row->cells.at[0]);
}

/* Whether the cells just count the columns from 0, as those of a table without a header of its own do. */
static bool counts_columns(const Table *row)
{
    int first = *row->cells.at[0] == '\0';
    for (int c = first; c < row->cells.count; c++) {
        char *end;
        if (strtol(row->cells.at[c], &end, 10) != c - first || *end)
            return false;
    }
    return true;
}

static Fit fit(const Table *row)
{
    int first = has_label(row), side = side_of(row->cells.count - first);
    for (int c = first; side && c < row->cells.count; c++)
        if (!cell_is_number(row->cells.at[c]))
            return FIT_NONE;
    /* One number too many is a label only if it is a time, or starts a count. */
    const char *label = row->cells.at[0];
    bool labelled = !first || !cell_is_number(label) || !strcmp(label, "0") || !strcmp(label, "1") ||
                    date_from_number(label, DATES_AUTO).kind == DATE_KNOWN;
    return !side ? FIT_NONE : side > 2 && labelled ? FIT_BARE : FIT_IF_TOLD;
}

static bool read_row(Draft *draft, Table *table, int first, const int *pairs, Labeller *labeller,
                     Error *error)
{
    const char *label;
    if (table->width < table->header.count)
        return table_fail(table, error, "the row has %d cells, but the first has %d", table->width,
                          table->header.count);
    if (!labeller_read(labeller, draft, table, &label, error))
        return false;
    for (int c = first; c < table->header.count; c++) {
        double value;
        if (!draft_traffic_cell(draft, table, c, pairs[c - first], &value, error))
            return false;
        draft_demand(draft, pairs[c - first], value);
    }
    Preview preview = table_preview(table);
    bool alone = !first && labeller->rows == 1 && !table_preview_data(&preview);
    table_preview_end(&preview);
    return draft_matrix(draft, alone ? NULL : label, error);
}

static bool read_flat(Draft *draft, Table *table, Error *error)
{
    int first = has_label(table), values = table->cells.count - first, side = side_of(values);
    Column labels[LABEL_COLUMNS];
    label_columns(labels);
    labels[LABEL_TIME].at = first - 1;
    Labeller labeller = {.columns = labels};
    int *pairs = NEW(int, values);
    bool ok = draft_unnamed_nodes(draft, side, error), more = true;
    for (int source = 0; source < side; source++)
        for (int target = 0; ok && target < side; target++)
            ok = draft_pair(draft, source, target, &pairs[source * side + target], error);
    bool is_header = counts_columns(table);
    table_number_columns(table, first + values);
    if (ok && is_header)
        more = table_next(table, &ok, error);
    for (; ok && more; more = ok && table_next(table, &ok, error))
        ok = read_row(draft, table, first, pairs, &labeller, error);
    if (ok && !labeller.rows)
        ok = table_fail(table, error, "there is a header, but no matrix below it");
    if (ok && !first && labeller.rows == values && !draft->options->format)
        ok = fail_at(error, table->name, 0,
                     "this could be one matrix of %d nodes, or %d matrices of %d: give --format square or "
                     "--format flat",
                     values, values, side);
    labeller_free(&labeller);
    free(pairs);
    return ok;
}

const Format format_flat = {"flat", false, "a square number of values", .fit = fit, .read_table = read_flat};
