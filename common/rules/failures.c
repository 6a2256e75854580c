#include "rules/failures.h"

#include "foreign/table.h"

static bool add_member(Groups *groups, Names *known, const Table *table, const char *name, int link,
                       Error *error)
{
    const char *fault = text_name_fault(name);
    if (fault)
        return table_fail(table, error, "the group '%.60s' %s", name, fault);
    if (names_find(known, name) < 0) {
        names_add(known, name);
        PUSH(*groups, (Group){.name = text_copy(name)});
    }
    Ints *links = &groups->at[names_match(known, name, "group", error)].links;
    for (int i = 0; i < links->count; i++)
        if (links->at[i] == link)
            return true;
    PUSH(*links, link);
    return true;
}

bool failures_read(Groups *groups, const char *path, const Network *network, Error *error)
{
    Column columns[] = {{"group|srlg|riskgroup|sharedriskgroup|failure|risk|duct|name", .required = true},
                        {"link|linkid|id|edge", .required = true}};
    Names links = names_of_links(network), known = {0};
    Table table;
    int link;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    if (ok)
        table_note_unused(&table, columns, LENGTH(columns));
    while (ok && table_next(&table, &ok, error))
        ok = table_name(&table, columns[1].at, &links, "link", &link, error) &&
             add_member(groups, &known, &table, table_text(&table, columns[0].at), link, error);
    ok = ok && (groups->count || fail_at(error, table.name, 0, "the file names no group"));
    table_close(&table);
    names_free(&links);
    names_free(&known);
    return ok;
}
