#include "import/run.h"

#include <stdarg.h>
#include <stdio.h>

#include "import/amounts.h"
#include "series/aggregate.h"

bool import_first(Import *import, const char *topic)
{
    bool first = index_find_text(&import->said, topic) < 0;
    index_add_text(&import->said, topic, 0);
    return first;
}

void import_explain(Import *import, const char *file, const char *format, ...)
{
    if (!import->options->explain)
        return;
    char text[1000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (import_first(import, text))
        complain("%s%s%s", file ? file : "", file ? ": " : "", text);
}

static bool make_undirected(Stream *stream, Error *error)
{
    Network *network = &stream->network;
    LinkModel model = network->link_model;
    network->link_model = LINKS_UNDIRECTED; /* import_finish judges the links that are there in the end */
    bool ok = aggregate_pairs(stream, &(Texts){0}, true, error);
    network->link_model = model;
    return ok;
}

static bool add_layout(Import *import, Stream *part, Error *error)
{
    if (part->matrices.count && !part->steps.count)
        note("only the nodes and links of --network are taken, not its demands");
    if (plan_exists(&part->plan))
        note("the plan in --network is dropped with its purchases: to keep them as installed capacity, "
             "pass it through nd-apply first");
    store_free(&part->matrices);
    plan_free(&part->plan);
    network_clear_pairs(&part->network);
    part->network.undirected_demands = false;
    return amounts_match(part, &import->layout, error) && stream_append(&import->layout, part, error);
}

bool import_add(Import *import, Stream *part, Error *error)
{
    Network *network = &part->network;
    if (import->for_layout || (!network->pairs.count && !part->matrices.count && !part->steps.count))
        return add_layout(import, part, error);
    if (import->options->undirected == 0 && network->undirected_demands)
        return fail(error, "the demands are undirected, and --demands directed cannot part them again");
    if (import->options->undirected == 1 && !network->undirected_demands && !make_undirected(part, error))
        return false;
    import->traffic_files += part->matrices.count && !part->steps.count;
    return amounts_match(part, import->stream, error) && stream_append(import->stream, part, error);
}
