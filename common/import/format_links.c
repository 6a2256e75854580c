/* A table with a link a row. Rows with the same id are one link with several modules. */
#include "import/formats.h"

#include "import/labels.h"
#include "import/link_table.h"

static RowKind kind_of(const Table *row, Column *columns)
{
    link_columns(columns);
    bool short_names =
        row->cells.count == 2 && strlen(row->cells.at[0]) == 1 && strcmp(row->cells.at[0], "u") != 0;
    RowKind kind = row_kind(row, columns, LINK_COLUMNS);
    return short_names && kind == ROW_HEADER && !(row->named && row->named->count) ? ROW_OTHER : kind;
}

bool header_shows_links(const Table *row)
{
    Column columns[LINK_COLUMNS];
    link_columns(columns);
    table_find_columns(row, columns, LINK_COLUMNS);
    for (int c = 0; c < row->cells.count; c++) {
        int role = column_of(columns, LINK_COLUMNS, c);
        const char *heading = row->cells.at[c];
        if (role < 0 ? heading_is(heading, LINK_HINTS)
                     : role >= LINK_CAPACITY && role < LINK_ONE_WAY &&
                           (!heading_is(heading, columns[role].names) ||
                            !heading_is(heading, "bandwidth|bw|rate|bitrate|weight|id|name")))
            return true;
    }
    return false;
}

/* A weight or a bandwidth between two nodes could as well be their traffic, and so could an unknown column.
 */
static Fit fit(const Table *row)
{
    Column columns[LINK_COLUMNS];
    int count = row->cells.count, known = 0;
    RowKind kind = kind_of(row, columns);
    if (kind == ROW_OTHER)
        return count == 2 || (count >= 3 && count <= 4 && cell_is_amount(row->cells.at[count - 1]))
                   ? FIT_IF_TOLD
                   : FIT_NONE;
    if (kind == ROW_PLACED)
        return header_shows_links(row) ? FIT_BARE : FIT_IF_TOLD;
    for (int role = 0; role < LINK_COLUMNS; role++)
        known += columns[role].at >= 0 && role != LINK_CAPACITY && role != LINK_METRIC;
    return header_shows_links(row) || known == count ? FIT_HEADER : FIT_HEADER_IF_TOLD;
}

static bool read_row(LinkTable *links, Error *error)
{
    const Table *table = links->table;
    const char *id = table_text(table, links->columns[LINK_ID].at);
    int a, b;
    if (*id)
        links->draft->ways = WAYS_NAMED_ROWS;
    return draft_node(links->draft, table_text(table, links->columns[LINK_SOURCE].at), &a, error) &&
           draft_node(links->draft, table_text(table, links->columns[LINK_TARGET].at), &b, error) &&
           link_table_row(links, *id ? id : NULL, a, b, error);
}

/* Without ids, a row that was pasted twice cannot be told from a parallel link. */
static void warn_of_copy(Draft *draft, const Table *table, Index *rows)
{
    Buffer row = {0};
    for (int c = 0; c < table->cells.count; c++)
        buffer_add(&row, table->cells.at[c], strlen(table->cells.at[c]) + 1);
    if (index_find(rows, row.bytes, row.length) >= 0 && draft_first(draft, "copied link"))
        warning("%s:%zu: the row repeats an earlier one, and is taken as a parallel link", table->name,
                table->line);
    index_add(rows, row.bytes, row.length, 0);
    free(row.bytes);
}

/* Two names that no other row has may be headings that are not known. */
static void warn_of_lone_first_row(const Draft *draft)
{
    const Network *network = &draft->stream.network;
    for (int e = 1; e < network->links.count; e++)
        if (network->links.at[e].a < 2 || network->links.at[e].b < 2)
            return;
    if (network->links.count > 1)
        warning(
            "%s: '%.60s' and '%.60s' are taken as nodes, though no other row has them: if they are headings, "
            "name them with --columns source=HEADING,target=HEADING",
            input_name(draft->input), network->nodes.at[0].name, network->nodes.at[1].name);
}

/* Rows that were meant as modules of one link would otherwise make two links unsaid. */
static void warn_of_like_ids(const Draft *draft)
{
    const Network *network = &draft->stream.network;
    Index folded = {0};
    for (int e = 0; e < network->links.count; e++) {
        char *id = name_folded(network->links.at[e].id);
        int first = index_add_text(&folded, id, e);
        free(id);
        if (first != e) {
            warning("%s: the ids '%s' and '%s' differ only in case or spaces, but stay two links",
                    input_name(draft->input), network->links.at[first].id, network->links.at[e].id);
            break;
        }
    }
    index_free(&folded);
}

static bool read_links(Draft *draft, Table *table, Error *error)
{
    LinkTable links = {draft, table, .metric_is_cost = true};
    draft->ways = WAYS_ROWS;
    RowKind kind = kind_of(table, links.columns);
    for (int i = 0; kind == ROW_OTHER && i < LINK_COLUMNS; i++)
        links.columns[i].at = i < table->cells.count ? i : -1;
    if (kind == ROW_OTHER && table->cells.count > 2 && draft_first(draft, "bare links"))
        note("%s has no header, so its columns are taken as source, target, capacity%s (see --columns)",
             table->name, table->cells.count > 3 ? " and cost" : "");
    bool ok = row_take(table, kind, links.columns, LINK_COLUMNS, error) && link_table_start(&links, error);
    Index rows = {0};
    for (bool is_data = kind != ROW_HEADER; ok && (is_data || table_next(table, &ok, error));
         is_data = false) {
        if (!*table_text(table, links.columns[LINK_TARGET].at) && row_is_total(draft, table))
            continue;
        ok = read_row(&links, error);
        if (ok)
            warn_of_copy(draft, table, &rows);
    }
    index_free(&rows);
    if (ok && draft->ways == WAYS_NAMED_ROWS)
        warn_of_like_ids(draft);
    if (ok && kind == ROW_OTHER && table->header.count == 2)
        warn_of_lone_first_row(draft);
    return ok && (draft->stream.network.nodes.count ||
                  table_fail(table, error, "there is a header, but no link below it"));
}

const Format format_links = {"links", true, "columns for a source and a target, and none for traffic",
                             .fit = fit, .read_table = read_links};
