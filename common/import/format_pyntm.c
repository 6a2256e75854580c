/* A model of pyNTM: tables of one-way interfaces, nodes and demands, each under its name and its header. */
#include "import/formats.h"

#include "import/topology.h"

static const struct {
    const char *name;
    GraphKind kind;
    const char *keys[5][2]; /* the file's heading, and the graph's key */
} sections[] = {
    {"INTERFACES_TABLE",
     GRAPH_EDGE,
     {{"node object name", "source"},
      {"remote node object name", "target"},
      {"name", "id"},
      {"cost", "metric"},
      {"capacity", "capacity"}}},
    {"NODES_TABLE", GRAPH_NODE, {{"name", "id"}, {"lon", "x"}, {"lat", "y"}}},
    {"DEMANDS_TABLE", GRAPH_DEMAND, {{"source", "source"}, {"dest", "target"}, {"traffic", "value"}}},
    {"RSVP_LSP_TABLE", GRAPH_KINDS, {{NULL}}},
};

typedef struct {
    Draft *draft;
    Table table;
    Topology topology;
    Index nodes;
    int section;
    Texts headings; /* of the section; none until its header has come */
} ModelReader;

static int section_named(const char *text, size_t length)
{
    for (int s = 0; s < LENGTH(sections); s++)
        if (length == strlen(sections[s].name) && strncmp(text, sections[s].name, length) == 0)
            return s;
    return -1;
}

static bool recognise(const char *head)
{
    return section_named(head, strcspn(head, " \t,;\n")) >= 0;
}

/* The interfaces declare their nodes too. */
static bool find_node(ModelReader *reader, const char *name, GraphItem **node, Error *error)
{
    Topology *topology = &reader->topology;
    int count = topology->items[GRAPH_NODE].count, v = index_add_text(&reader->nodes, name, count);
    if (v == count && !topology_begin(topology, reader->draft, GRAPH_NODE, error))
        return false;
    *node = &topology->items[GRAPH_NODE].at[v];
    graph_item_set(*node, "id", name);
    return true;
}

static const char *cell_under(const ModelReader *reader, const char *name)
{
    for (int c = 0; c < reader->headings.count; c++)
        if (heading_is(reader->headings.at[c], name))
            return table_text(&reader->table, c);
    return "";
}

static bool read_row(ModelReader *reader, Error *error)
{
    GraphKind kind = sections[reader->section].kind;
    if (kind == GRAPH_KINDS) {
        if (draft_first(reader->draft, "lsp"))
            warning("%s: the RSVP LSPs are left out, so that all traffic follows the metrics",
                    reader->table.name);
        return true;
    }
    if (reader->table.cells.count > reader->headings.count)
        return table_fail(&reader->table, error, "the row has %d cells, but the header has %d",
                          reader->table.cells.count, reader->headings.count);
    GraphItem *item, *end;
    if (kind == GRAPH_NODE ? !find_node(reader, cell_under(reader, "name"), &item, error)
                           : !topology_begin(&reader->topology, reader->draft, kind, error))
        return false;
    if (kind != GRAPH_NODE)
        item = topology_last(&reader->topology, kind);
    for (int i = 0; i < LENGTH(sections->keys) && sections[reader->section].keys[i][0]; i++) {
        const char *const *key = sections[reader->section].keys[i], *cell = cell_under(reader, key[0]);
        if (!*cell && kind != GRAPH_NODE)
            return table_fail(&reader->table, error, "the row has no %s", key[0]);
        graph_item_set(item, key[1], cell);
        if (kind == GRAPH_EDGE && i < 2 && !find_node(reader, cell, &end, error))
            return false;
    }
    return true;
}

static bool read_line(ModelReader *reader, Error *error)
{
    const Texts *cells = &reader->table.cells;
    int section = cells->count == 1 ? section_named(cells->at[0], strlen(cells->at[0])) : -1;
    if (section >= 0) {
        reader->section = section;
        texts_free(&reader->headings);
        reader->headings = (Texts){0};
        return true;
    }
    if (reader->section < 0)
        return table_fail(&reader->table, error, "expected the name of a table, such as INTERFACES_TABLE");
    if (reader->headings.count)
        return read_row(reader, error);
    for (int c = 0; c < cells->count; c++)
        PUSH(reader->headings, text_copy(cells->at[c]));
    return true;
}

static bool read_model(Draft *draft, Error *error)
{
    ModelReader reader = {draft, .topology.directed = true, .section = -1};
    bool ok = table_start(&reader.table, draft->input, 0, error);
    while (ok && table_next(&reader.table, &ok, error))
        ok = reader.table.commented || read_line(&reader, error);
    ok = ok && topology_build(&reader.topology, draft, error);
    table_close(&reader.table);
    topology_free(&reader.topology);
    index_free(&reader.nodes);
    texts_free(&reader.headings);
    return ok;
}

const Format format_pyntm = {"pyntm", true, "a first line such as INTERFACES_TABLE", recognise,
                             .read = read_model};
