/* A run: each file in turn, and then the steps that apply to the whole. */
#include "import/import.h"

#include "base/unit.h"
#include "import/attach.h"
#include "import/folder.h"
#include "import/formats.h"
#include "import/labels.h"
#include "series/aggregate.h"
#include "series/scale.h"

static bool make_undirected(Stream *stream, Error *error)
{
    Network *network = &stream->network;
    LinkModel model = network->link_model;
    network->link_model = LINKS_UNDIRECTED; /* check_models judges the links that are there in the end */
    bool ok = aggregate_pairs(stream, &(Texts){0}, true, error);
    network->link_model = model;
    return ok;
}

bool import_add(Import *import, Stream *part, Error *error)
{
    Network *network = &part->network;
    bool is_layout =
        import->for_layout || (!network->pairs.count && !part->matrices.count && !part->steps.count);
    if (is_layout) {
        if (part->matrices.count && !part->steps.count)
            note("only the nodes and links of --network are taken, not its demands");
        if (plan_exists(&part->plan))
            note("the plan in --network is dropped with its purchases: to keep them as installed capacity, "
                 "pass it through nd-apply first");
        store_free(&part->matrices);
        plan_free(&part->plan);
        network_clear_pairs(network);
        network->undirected_demands = false;
        return stream_append(&import->layout, part, error);
    }
    if (import->options->undirected == 0 && network->undirected_demands)
        return fail(error, "the demands are undirected, and --demands directed cannot part them again");
    if (import->options->undirected == 1 && !network->undirected_demands && !make_undirected(part, error))
        return false;
    return stream_append(import->stream, part, error);
}

/* Whether the first line that is no comment is that of a stream. */
static bool is_stream(const char *bytes, size_t length)
{
    const char *end = bytes + length;
    while (bytes && bytes < end && (*bytes == '#' || *bytes == '\n' || *bytes == '\r')) {
        bytes = memchr(bytes, '\n', (size_t)(end - bytes));
        bytes = bytes ? bytes + 1 : NULL;
    }
    return bytes && end - bytes > 4 && memcmp(bytes, "tms\t", 4) == 0 && bytes[4] >= '0' && bytes[4] <= '9';
}

static bool read_stream(Import *import, Source *source, Error *error)
{
    Stream part = {0};
    int links = import->options->links;
    bool ok = stream_read_source(&part, source, error);
    if (ok && links != AS_IN_FILE && part.network.links.count && (int)part.network.link_model != links) {
        stream_drop_plan(&part, "the link model has changed");
        part.network.link_model = (LinkModel)links;
    }
    ok = ok && (import_add(import, &part, error) || error_locate(error, source_name(source), 0));
    stream_free(&part);
    return ok;
}

static bool read_source(Import *import, Source *source, Error *error)
{
    const ImportOptions *options = import->options;
    const char *bytes;
    size_t length;
    if (!source_peek(source, 4096, &bytes, &length, error))
        return false;
    if (is_stream(bytes, length))
        return read_stream(import, source, error);
    Draft draft = {import, options, .input = input_open(source, options->encoding, error)};
    bool ok = draft.input && format_read(&draft, import->for_layout ? NULL : options->format, error) &&
              draft_finish(&draft, error);
    draft_free(&draft);
    input_close(draft.input);
    return ok;
}

static bool read_paths(Import *import, char *const *paths, int count, Error *error)
{
    Texts files = {0};
    Progress progress = progress_start();
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        bool folder = is_folder(paths[i]);
        import->by_time |= folder;
        if (folder)
            ok = folder_list(paths[i], &files, error);
        else
            PUSH(files, text_copy(paths[i]));
    }
    for (int i = 0; ok && i < files.count; i++) {
        progress_show(&progress, "reading file %d of %d", i + 1, files.count);
        Source *source = source_open(files.at[i], error);
        ok = source && read_source(import, source, error);
        source_close(source);
    }
    texts_free(&files);
    return ok;
}

static bool read_layout(Import *import, Error *error)
{
    char *path = text_copy(import->options->network);
    import->for_layout = true;
    bool ok =
        read_paths(import, &path, 1, error) &&
        (import->layout.network.nodes.count || fail_at(error, path, 0, "the file has no network in it"));
    if (ok && !import->layout.network.links.count)
        warning("%s has no links", path);
    free(path);
    return ok;
}

/* Names the unit where the stream has none, and converts where it has another. */
static bool impose_unit(Stream *stream, const char *unit, const char *what, Error *error)
{
    const char *own = property_get(&stream->meta, "unit");
    if (!own || strcmp(own, unit) == 0) {
        property_set(&stream->meta, "unit", unit);
        return true;
    }
    if (unit_rate(own) == 0 || unit_rate(unit) == 0)
        return fail(error, "%s is in %s, which cannot be converted to %s", what, own, unit);
    note("%s is converted from %s to %s", what, own, unit);
    return scale_to_unit(stream, unit, error);
}

static bool has_capacities(const Network *network)
{
    for (int e = 0; e < network->links.count; e++)
        if (network->links.at[e].capacity > 0 || network->links.at[e].modules.count)
            return true;
    return false;
}

static bool settle_units(Import *import, Error *error)
{
    Stream *stream = import->stream, *layout = &import->layout;
    const char *given = import->options->unit;
    if (given && text_name_fault(given))
        return fail(error, "--unit: the name %s", text_name_fault(given));
    if (given && !impose_unit(stream, unit_spelling(given), "the input", error))
        return false;
    const char *unit = property_get(&stream->meta, "unit"), *own = property_get(&layout->meta, "unit");
    if (!own || !has_capacities(&layout->network))
        return true;
    if (unit)
        return impose_unit(layout, unit, "the network", error);
    if (stream->matrices.count)
        warning("the traffic names no unit, and is taken to be in %s like the network (see --unit)", own);
    property_set(&stream->meta, "unit", own);
    return true;
}

static void drop_installed(Stream *stream)
{
    if (stream->network.links.count)
        stream_drop_plan(stream, "the installed capacity is gone");
    for (int e = 0; e < stream->network.links.count; e++)
        stream->network.links.at[e].capacity = stream->network.links.at[e].capacity_cost = 0;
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

static bool read_pair_limits(Import *import, Error *error)
{
    Table table;
    bool ok = table_open(&table, import->options->pair_limits, error);
    table.decimal = (DecimalMark)import->options->decimal;
    table.named = &(NamedColumns){0};
    ok = ok && attach_pair_limits(import->stream, &table, error);
    table_close(&table);
    return ok;
}

static void warn_of_lookalikes(const Network *network)
{
    Names names = {0};
    for (int v = 0, shown = 0; v < network->nodes.count && shown < 3; v++) {
        const char *name = network->nodes.at[v].name;
        int twin = names_find(&names, name);
        shown += twin >= 0;
        if (twin >= 0)
            warning("'%s' and '%s' differ only in case or spaces, but stay two nodes (tm-aggregate --merge "
                    "joins them)",
                    network->nodes.at[twin].name, name);
        names_add(&names, name);
    }
    names_free(&names);
}

static void note_count(long long count, const char *one, const char *many)
{
    if (count)
        note("%lld %s", count, plural(count, one, many));
}

static bool finish(Import *import, Error *error)
{
    const ImportOptions *options = import->options;
    Stream *stream = import->stream;
    if (!labels_settle(import, error) || (options->network && !read_layout(import, error)))
        return false;
    note_count(import->self_demands, "demand from a node to itself is dropped",
               "demands from a node to itself are dropped");
    note_count(import->repeats, "demand is repeated within its matrix, and added",
               "demands are repeated within their matrix, and added");
    note_count(import->self_loops, "link from a node to itself is dropped",
               "links from a node to itself are dropped");
    note_count(import->skipped, "matrix with missing values is skipped",
               "matrices with missing values are skipped");
    if (import->skipped && !stream->matrices.count)
        return fail(error, "every matrix has missing values, so none is left");
    if (options->greenfield) {
        drop_installed(stream);
        drop_installed(&import->layout);
    }
    bool ok = settle_units(import, error) &&
              (!import->layout.network.nodes.count ||
               (node_ids_resolve(&import->ids, &stream->network, &import->layout, error) &&
                attach_network(stream, &import->layout, error)));
    for (int i = 0; ok && i < options->modules.count; i++)
        ok = attach_module(stream, options->modules.at[i], error);
    if (ok)
        warn_of_lookalikes(&stream->network);
    return ok && check_models(import, error) && (!options->pair_limits || read_pair_limits(import, error));
}

static bool conclude(Import *import, bool ok, Error *error)
{
    ok = ok && finish(import, error);
    stream_free(&import->layout);
    index_free(&import->said);
    node_ids_free(&import->ids);
    free(import->doubt);
    return ok;
}

bool import_paths(Stream *stream, char *const *paths, int count, const ImportOptions *options, Error *error)
{
    Import import = {options, stream, .orders = ANY_ORDER};
    return conclude(&import, read_paths(&import, paths, count, error), error);
}

bool import_source(Stream *stream, Source *source, const ImportOptions *options, Error *error)
{
    Import import = {options, stream, .orders = ANY_ORDER};
    return conclude(&import, read_source(&import, source, error), error);
}
