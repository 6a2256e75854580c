#include "import/draft.h"

#include <math.h>
#include <strings.h>

#include "base/number.h"
#include "base/unit.h"
#include "import/attach.h"

bool draft_locate(const Draft *draft, Error *error)
{
    error_locate(error, input_name(draft->input), input_line_number(draft->input));
    return false;
}

bool draft_first(Draft *draft, const char *topic)
{
    bool first = index_find_text(&draft->import->said, topic) < 0;
    index_add_text(&draft->import->said, topic, 0);
    return first;
}

bool draft_node(Draft *draft, const char *name, int *node, Error *error)
{
    *node = network_add_node(&draft->stream.network, name, error);
    return *node >= 0 || draft_locate(draft, error);
}

bool draft_known_node(Draft *draft, const char *name, int *node, Error *error)
{
    *node = network_find_node(&draft->stream.network, name);
    if (*node >= 0)
        return true;
    Names names = names_of_nodes(&draft->stream.network);
    NearText near = names_near(&names, name);
    names_free(&names);
    return draft_fail(draft, error, "the node '%.100s' is not declared%s", name, near.text);
}

bool draft_unnamed_nodes(Draft *draft, int count, Error *error)
{
    const char *names = draft->options->node_names;
    if (!names)
        draft->import->ids.traffic = NODES_UNNAMED;
    if (!names && draft_first(draft, "unnamed"))
        note("%s names no nodes: they are called 1 to %d (see --node-names), and each matrix is read row by "
             "row, "
             "a row for each source",
             input_name(draft->input), count);
    bool ok = true;
    for (int v = 0, node; ok && (names ? *names : v < count); v++) {
        size_t length = names ? strcspn(names, ",") : 0;
        char *name = names ? text_format("%.*s", (int)length, names) : text_format("%d", v + 1);
        ok = draft_node(draft, name, &node, error) &&
             (node == v || fail(error, "--node-names: %s comes twice", name));
        free(name);
        if (names)
            names += length + strspn(names + length, ", ");
    }
    int named = draft->stream.network.nodes.count;
    return ok &&
           (named == count ||
            draft_fail(draft, error, "the matrices have %d nodes, but --node-names has %d", count, named));
}

Link *draft_link(Draft *draft, const char *id, int a, int b, Error *error)
{
    Network *network = &draft->stream.network;
    if (a == b) {
        draft->import->self_loops++;
        link_free(&draft->loop);
        draft->loop = (Link){.id = text_copy(id ? id : network->nodes.at[a].name), .a = a, .b = b};
        return &draft->loop;
    }
    int e = id ? network_add_link(network, id, a, b, error) : network_add_unnamed_link(network, a, b, error);
    if (e < 0)
        draft_locate(draft, error);
    return e < 0 ? NULL : &network->links.at[e];
}

void draft_metric(Link *link, double forward, double backward)
{
    if (isnan(forward))
        return;
    property_set_number(&link->extra, "metric", forward);
    if (!isnan(backward) && backward != forward)
        property_set_number(&link->extra, "metric-back", backward);
}

bool draft_pair(Draft *draft, int source, int target, int *pair, Error *error)
{
    *pair = source == target ? SELF : network_add_pair(&draft->stream.network, source, target, error);
    if (source != target && *pair < 0)
        return draft_locate(draft, error);
    if (*pair == draft->values.count)
        PUSH(draft->values, -1);
    return true;
}

void draft_demand(Draft *draft, int pair, double value)
{
    draft->has_demands = true;
    if (pair == SELF) {
        draft->import->self_demands += value > 0;
    } else if (draft->values.at[pair] < 0) {
        draft->values.at[pair] = value;
    } else {
        draft->values.at[pair] += value;
        draft->import->repeats++;
    }
}

bool draft_cell(Draft *draft, Table *table, int column, int pair, double *value, Error *error)
{
    const char *text = table_text(table, column);
    if ((*text >= '0' && *text <= '9') ||
        !(cell_is_missing(text) || (pair == SELF && strcasecmp(text, "x") == 0)))
        return table_amount(table, column, value, error);
    *value = 0;
    if (pair == SELF)
        return true;
    draft->has_gap |= draft->options->empty == EMPTY_SKIP;
    return draft->options->empty != EMPTY_REFUSE ||
           table_fail(
               table, error,
               "the value of %s is %s%s%s: --empty zero takes that for no traffic, and --empty skip drops "
               "the matrix",
               pair_text(&draft->stream.network, pair).text, *text ? "'" : "empty", text,
               *text ? "', not a number" : "");
}

char *draft_file_label(const Draft *draft)
{
    const char *path = input_name(draft->input), *slash = strrchr(path, '/');
    char *stem = text_copy(slash ? slash + 1 : path);
    for (char *dot; (dot = strrchr(stem, '.')) && dot > stem && (dot[1] < '0' || dot[1] > '9');)
        *dot = '\0';
    Date date = draft->options->dates == DATES_TEXT ? (Date){0} : date_in_name(stem);
    bool is_pipe = strcmp(path, "standard input") == 0 || strncmp(path, "/dev/", strlen("/dev/")) == 0;
    if (date.kind == DATE_KNOWN)
        text_replace(&stem, date.label.text);
    else if (is_pipe || text_name_fault(stem))
        text_replace(&stem, number_exact(draft->import->stream->matrices.count + 1).text);
    return stem;
}

bool draft_matrix(Draft *draft, const char *label, Error *error)
{
    Reals *values = &draft->values;
    char *own = label ? NULL : draft_file_label(draft);
    const char *fault = label ? text_name_fault(label) : NULL;
    for (int d = 0; d < values->count; d++)
        values->at[d] = values->at[d] < 0 ? 0 : values->at[d];
    Matrix matrix = {label ? label : own, NO_CLUSTER, values->count, values->at};
    bool ok = fault ? draft_fail(draft, error, "the label '%.60s' %s", label, fault)
                    : draft->has_gap || store_add(&draft->stream.matrices, &matrix, error);
    draft->import->skipped += draft->has_gap;
    draft->has_gap = draft->has_demands = false;
    for (int d = 0; d < values->count; d++)
        values->at[d] = -1;
    free(own);
    return ok;
}

bool draft_unit(Draft *draft, const char *unit, Error *error)
{
    if (!unit || !*unit)
        return true;
    const char *known = property_get(&draft->stream.meta, "unit"), *fault = text_name_fault(unit);
    unit = unit_spelling(unit);
    if (fault)
        return draft_fail(draft, error, "the unit '%.60s' %s", unit, fault);
    if (known && strcmp(known, unit) != 0)
        return draft_fail(draft, error, "the file has two units, %s and %s", known, unit);
    property_set(&draft->stream.meta, "unit", unit);
    return true;
}

bool draft_amount(const Draft *draft, const char *text, const char *what, double *value, Error *error)
{
    const char *fault = number_parse_amount(text, value);
    return !fault || draft_fail(draft, error, "the %s '%.60s' %s", what, text, fault);
}

bool draft_capacity(const Draft *draft, const char *text, double *value, Error *error)
{
    *value = INFINITY;
    return strcasecmp(text, "unlimited") == 0 || draft_amount(draft, text, "capacity", value, error);
}

bool draft_coordinate(const Draft *draft, const char *text, double *value, Error *error)
{
    *value = NAN;
    return !*text || strcasecmp(text, "nan") == 0 || number_parse(text, value) ||
           draft_fail(draft, error, "the coordinate '%.60s' is not a number", text);
}

/* A table that has a row for each direction would double every capacity if each row were a two-way link. */
static bool settle_mirrored_rows(Draft *draft, Error *error)
{
    Network *network = &draft->stream.network;
    Mirrors mirrors = network_mirrors(network);
    const char *file = input_name(draft->input);
    int rows = network->links.count;
    if (!mirrors.couples)
        return true;
    if (2 * mirrors.couples == rows && !mirrors.unequal && draft->ways == WAYS_ROWS &&
        draft->options->links == AS_IN_FILE) {
        warning("%s: every row has its mirror, so each couple is taken as one two-way link (--links directed "
                "makes each row a one-way link, --links bidirected a two-way link of its own)",
                file);
        return network_join_opposites(network, error);
    }
    warning("%s: %d of the %d rows mirror another, and each stays a two-way link of its own, so that their "
            "capacities add up (if a row is one direction, give --links directed)",
            file, 2 * mirrors.couples, rows);
    return true;
}

static bool settle_links(Draft *draft, Error *error)
{
    Network *network = &draft->stream.network;
    const ImportOptions *options = draft->options;
    if (options->links != AS_IN_FILE) {
        network->link_model = (LinkModel)options->links;
    } else if (options->undirected == 1 || draft->import->stream->network.undirected_demands) {
        network->link_model = LINKS_UNDIRECTED;
        if (network->links.count && draft_first(draft, "undirected"))
            note("the links are taken as undirected, like the demands");
    } else if (!draft->has_link_model) {
        network->link_model = draft->ways == WAYS_ONE ? LINKS_DIRECTED : LINKS_BIDIRECTED;
    }
    if (draft->ways >= WAYS_ROWS && network->link_model != LINKS_DIRECTED)
        return settle_mirrored_rows(draft, error);
    if (draft->ways == WAYS_ONE && network->link_model != LINKS_DIRECTED)
        return network_join_opposites(network, error);
    return draft->ways != WAYS_BOTH || network->link_model != LINKS_DIRECTED ||
           network_add_opposites(network, error);
}

bool draft_finish(Draft *draft, Error *error)
{
    bool ok = settle_links(draft, error) && import_add(draft->import, &draft->stream, error);
    draft_free(draft);
    return ok || error_locate(error, input_name(draft->input), 0);
}

void draft_free(Draft *draft)
{
    stream_free(&draft->stream);
    free(draft->values.at);
    link_free(&draft->loop);
    *draft = (Draft){.import = draft->import, .options = draft->options, .input = draft->input};
}
