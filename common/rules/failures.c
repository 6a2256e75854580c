#include "rules/failures.h"

#include "foreign/table.h"

enum { GROUP, LINK, NODE, COLUMNS };

typedef struct {
    Groups *groups;
    Table table;
    Column columns[COLUMNS];
    Names links, nodes, known;
} GroupReader;

static void add_once(Ints *members, int member)
{
    for (int i = 0; i < members->count; i++)
        if (members->at[i] == member)
            return;
    PUSH(*members, member);
}

/* The link column may also hold "link:ID" and "node:NAME", as a plan's records do, or a name that only a node
 * has. */
static bool add_member(GroupReader *reader, Group *group, const char *name, bool is_node, Error *error)
{
    enum { PREFIX = sizeof "node:" - 1 };
    if (!*name)
        return true;
    if (!is_node && names_find(&reader->links, name) < 0) {
        bool has_prefix = strncmp(name, "node:", PREFIX) == 0 || strncmp(name, "link:", PREFIX) == 0;
        is_node = has_prefix ? *name == 'n' : names_find(&reader->nodes, name) >= 0;
        name += has_prefix ? PREFIX : 0;
    }
    int member =
        names_match(is_node ? &reader->nodes : &reader->links, name, is_node ? "node" : "link", error);
    if (member < 0)
        return error_locate(error, reader->table.name, reader->table.line);
    add_once(is_node ? &group->nodes : &group->links, member);
    return true;
}

static bool read_row(GroupReader *reader, Error *error)
{
    const Table *table = &reader->table;
    const char *name = table_text(table, reader->columns[GROUP].at), *fault = text_name_fault(name);
    const char *link = table_text(table, reader->columns[LINK].at),
               *node = table_text(table, reader->columns[NODE].at);
    if (fault)
        return table_fail(table, error, "the group '%.60s' %s", name, fault);
    if (!*link && !*node)
        return table_fail(table, error, "the cell for the group's link or node is empty");
    if (names_find(&reader->known, name) < 0) {
        names_add(&reader->known, name);
        PUSH(*reader->groups, (Group){.name = text_copy(name)});
    }
    Group *group = &reader->groups->at[names_match(&reader->known, name, "group", error)];
    return add_member(reader, group, link, false, error) && add_member(reader, group, node, true, error);
}

bool failures_read(Groups *groups, const char *path, const Network *network, Error *error)
{
    GroupReader reader = {
        groups, .links = names_of_links(network), .nodes = names_of_nodes(network),
        .columns = {
            [GROUP] = {"group|srlg|risk group|shared risk group|failure|risk|duct|name", .required = true},
            [LINK] = {.names = "link|link id|member|element|id|edge"},
            [NODE] = {.names = "node|router|site|pop|~node|~router|~site|~device"}}};
    Table *table = &reader.table;
    bool ok = table_open(table, path, error) && table_header(table, reader.columns, COLUMNS, error);
    if (ok && reader.columns[LINK].at < 0 && reader.columns[NODE].at < 0)
        ok = table_fail(table, error, "the header has no link column and no node column");
    if (ok)
        table_note_unused(table, reader.columns, COLUMNS);
    while (ok && table_next(table, &ok, error))
        ok = read_row(&reader, error);
    ok = ok && (groups->count || fail_at(error, table->name, 0, "the file names no group"));
    table_close(table);
    names_free(&reader.links);
    names_free(&reader.nodes);
    names_free(&reader.known);
    return ok;
}
