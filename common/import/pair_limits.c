/* Each pair's own hop limit and diversification, from a CSV file. */
#include "import/attach.h"

#include "base/message.h"

enum { SOURCE, TARGET, HOPS, SHARE, COLUMNS };

/* An empty cell leaves the pair's limit as it is. */
static bool read_limits(Table *table, const Column *columns, Pair *pair, Error *error)
{
    if (*table_text(table, columns[HOPS].at)) {
        if (!table_count(table, columns[HOPS].at, &pair->hops, error))
            return false;
        if (pair->hops < 1)
            return table_fail(table, error, "a hop limit is 1 or more (leave the cell empty for none)");
    }
    if (!*table_text(table, columns[SHARE].at))
        return true;
    return table_amount(table, columns[SHARE].at, &pair->diversification, error) &&
           ((pair->diversification > 0 && pair->diversification <= 1) ||
            table_fail(table, error, "diversification is a share above 0 and at most 1, not %s",
                       table_text(table, columns[SHARE].at)));
}

static bool read_rows(Stream *stream, Table *table, Error *error)
{
    Column columns[] = {{SOURCE_HEADINGS, .required = true},
                        {TARGET_HEADINGS, .required = true},
                        {.names = "hops|hop limit|max hops|max path length"},
                        {.names = "diversification|diversity|max share|share"}};
    Network *network = &stream->network;
    Names nodes = names_of_nodes(network);
    bool *limited = NEW(bool, network->pairs.count), ok = table_header(table, columns, COLUMNS, error);
    if (ok && columns[HOPS].at < 0 && columns[SHARE].at < 0)
        ok = table_fail(table, error, "the header has neither a hops nor a diversification column");
    if (ok)
        table_note_unused(table, columns, COLUMNS);
    int idle = 0;
    while (ok && table_next(table, &ok, error)) {
        int source = 0, target = 0;
        ok = table_name(table, columns[SOURCE].at, &nodes, "node", &source, error) &&
             table_name(table, columns[TARGET].at, &nodes, "node", &target, error);
        int d = ok ? network_find_pair(network, source, target) : -1;
        Pair before = d < 0 ? (Pair){0} : network->pairs.at[d], after = before;
        ok = ok && read_limits(table, columns, &after, error);
        idle += d < 0;
        if (!ok || d < 0)
            continue;
        if (limited[d] && ((before.hops && before.hops != after.hops) ||
                           (before.diversification > 0 && before.diversification != after.diversification)))
            ok = table_fail(table, error, "an earlier row gives %s other limits", pair_text(network, d).text);
        limited[d] = true;
        network->pairs.at[d] = after;
    }
    if (ok && idle)
        note("%s: %d %s a pair without traffic", table->name, idle, plural(idle, "row names", "rows name"));
    if (ok)
        stream_drop_plan(stream, "the pairs' limits have changed");
    names_free(&nodes);
    free(limited);
    return ok;
}

bool attach_pair_limits(Import *import, Error *error)
{
    const char *encoding = import->options->encoding;
    Source *source = source_open(import->options->pair_limits, error);
    Input *input = source ? input_open(source, encoding, error) : NULL;
    Table table = {0};
    bool ok = input && table_start(&table, input, 0, error);
    table.decimal = (DecimalMark)import->options->decimal;
    table.named = &import->columns;
    import->used[USED_DECIMAL] = true;
    import->used[USED_ENCODING] |= input && text_equal(input_encoding(input), encoding);
    ok = ok && read_rows(import->stream, &table, error);
    table_close(&table);
    input_close(input);
    source_close(source);
    return ok;
}
