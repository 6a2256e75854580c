/* The steps that apply to the whole: bins, units, the network, and what the user should hear of. */
#include "import/run.h"

#include "import/amounts.h"
#include "import/attach.h"
#include "import/link_model.h"

enum { LOOKALIKES_SHOWN = 3 };

static void note_count(long long count, const char *one, const char *many)
{
    if (count)
        note("%lld %s", count, plural(count, one, many));
}

static void note_counts(const Import *import)
{
    note_count(import->self_demands, "demand from a node to itself is dropped",
               "demands from a node to itself are dropped");
    note_count(import->repeats, "demand is repeated within its matrix, and added",
               "demands are repeated within their matrix, and added");
    note_count(import->self_loops, "link from a node to itself is dropped",
               "links from a node to itself are dropped");
    note_count(import->down_links, "link that is down is left out", "links that are down are left out");
    note_count(import->skipped, "matrix with missing values is skipped",
               "matrices with missing values are skipped");
}

static void drop_installed(Stream *stream)
{
    if (stream->network.links.count)
        stream_drop_plan(stream, "the installed capacity is gone");
    for (int e = 0; e < stream->network.links.count; e++) {
        Link *link = &stream->network.links.at[e];
        link->capacity = link->capacity_cost = 0;
        property_set(&link->extra, NOTHING_INSTALLED, NULL);
    }
}

static bool check_models(Import *import, Error *error)
{
    Network *network = &import->stream->network;
    if (import->options->undirected == 1 && !network->pairs.count)
        network->undirected_demands = true;
    return !network->undirected_demands || !network->links.count || network->link_model == LINKS_UNDIRECTED ||
           fail(error, "undirected demands need undirected links, but these are %s: give --links undirected",
                link_model_names[network->link_model]);
}

static void warn_of_names(const Import *import)
{
    const Network *network = &import->stream->network;
    Names names = {0};
    for (int v = 0, shown = 0; v < network->nodes.count && shown < LOOKALIKES_SHOWN; v++) {
        const char *name = network->nodes.at[v].name;
        int twin = names_find(&names, name);
        shown += twin >= 0;
        if (twin >= 0)
            warning("'%s' and '%s' differ only in case or spaces, but stay two nodes (tm-aggregate --merge "
                    "joins them)",
                    network->nodes.at[twin].name, name);
        if (import->traffic_files &&
            (is_total(name) || heading_is(name, "all|any") || strcmp(name, "*") == 0))
            warning("'%s' is taken as a node: if it stands for totals, its traffic counts twice", name);
        names_add(&names, name);
    }
    names_free(&names);
}

static bool check_options(const Import *import, Error *error)
{
    for (int n = 0; n < import->columns.count; n++) {
        const NamedColumn *named = &import->columns.at[n];
        if (!named->used && *named->heading)
            return fail(error, "--columns %s=%s: no file has that column", named->role, named->heading);
        if (!named->used)
            warning("--columns %s= has no effect: no file is of a format with that role", named->role);
    }
    const ImportOptions *options = import->options;
    const bool *used = import->used;
    for (int i = 0; used[USED_SHEETS] && i < options->sheets.count; i++)
        if (index_find_text(&import->found_sheets, options->sheets.at[i]) < 0)
            return fail(error, "--sheet %s: no workbook has that sheet", options->sheets.at[i]);
    bool has_links = import->stream->network.links.count > 0;
    const struct {
        bool is_idle;
        const char *name, *when;
    } rows[] = {
        {options->format && !used[USED_FORMAT], "--format", "on a stream, or on --network"},
        {options->encoding && !used[USED_ENCODING], "--encoding",
         "on text that is Unicode or names its encoding"},
        {options->decimal && !used[USED_DECIMAL], "--decimal", "without a table"},
        {options->dates && !used[USED_DATES], "--dates", "without a column of times"},
        {options->empty && !used[USED_EMPTY], "--empty", "without a table of traffic"},
        {options->repeats && !used[USED_REPEATS], "--repeats", "without a long table or --interval"},
        {options->interval && !used[USED_INTERVAL], "--interval",
         "on a stream (see tm-average), or on rates without times"},
        {options->node_names && !used[USED_NODE_NAMES], "--node-names", "on files that name their nodes"},
        {options->hop_limits && !used[USED_HOP_LIMITS], "--hop-limits",
         "without SNDlib demands that have one"},
        {options->sheets.count && !used[USED_SHEETS], "--sheet", "without a workbook"},
        {options->greenfield && !has_links, "--greenfield", "without links"},
        {options->links != AS_IN_FILE && !has_links, "--links", "without links"},
    };
    for (int i = 0; i < LENGTH(rows); i++)
        if (rows[i].is_idle)
            warning("%s has no effect %s", rows[i].name, rows[i].when);
    return true;
}

bool import_finish(Import *import, Error *error)
{
    const ImportOptions *options = import->options;
    Stream *stream = import->stream, *layout = &import->layout;
    note_counts(import);
    if (import->skipped && !stream->matrices.count)
        return fail(error, "every matrix has missing values, so none is left");
    if (options->greenfield) {
        drop_installed(stream);
        drop_installed(layout);
    }
    bool ok =
        amounts_settle(import, error) &&
        (!layout->network.nodes.count || (node_ids_resolve(&import->ids, &stream->network, layout, error) &&
                                          attach_network(stream, layout, error)));
    for (int i = 0; ok && i < options->modules.count; i++)
        ok = attach_module(stream, options->modules.at[i], error);
    if (ok)
        warn_of_names(import);
    return ok && check_models(import, error) &&
           (!options->pair_limits || attach_pair_limits(import, error)) && check_options(import, error);
}
