/* A CSV list of nodes with their coordinates. */
#include "import/formats.h"

#include "import/labels.h"

static Fit fit(const Table *row)
{
    Column columns[NODE_COLUMNS];
    node_columns(columns);
    return table_find_columns(row, columns, NODE_COLUMNS) ? FIT_HEADER : FIT_NONE;
}

static bool read_row(Draft *draft, Table *table, const Column *columns, Error *error)
{
    Network *network = &draft->stream.network;
    const char *name = table_text(table, columns[NODE_NAME].at);
    int v, known = network->nodes.count;
    if (!draft_node(draft, name, &v, error))
        return false;
    if (v < known)
        return table_fail(table, error, "the node %s comes twice", name);
    if (!*table_text(table, columns[NODE_X].at) && !*table_text(table, columns[NODE_Y].at))
        return true;
    return table_number(table, columns[NODE_X].at, &network->nodes.at[v].x, error) &&
           table_number(table, columns[NODE_Y].at, &network->nodes.at[v].y, error);
}

static bool read_nodes(Draft *draft, Table *table, Error *error)
{
    Column columns[NODE_COLUMNS];
    node_columns(columns);
    bool ok = table_take_header(table, columns, NODE_COLUMNS, error);
    if (ok)
        draft_report_columns(draft, table, columns, NODE_COLUMNS);
    while (ok && table_next(table, &ok, error))
        ok = row_is_total(draft, table) || read_row(draft, table, columns, error);
    return ok && (draft->stream.network.nodes.count ||
                  table_fail(table, error, "there is a header, but no node below it"));
}

const Format format_nodes = {"nodes", true, "columns for a node and its coordinates", .fit = fit,
                             .read_table = read_nodes};
