#include "import/draft.h"

#include <math.h>

#include "base/number.h"
#include "import/amounts.h"
#include "import/link_model.h"

bool draft_open(Draft *draft, Import *import, Source *source, Error *error)
{
    const char *encoding = import->options->encoding;
    *draft = (Draft){import, import->options, .input = input_open(source, encoding, error)};
    import->used[USED_ENCODING] |= draft->input && text_equal(input_encoding(draft->input), encoding);
    return draft->input != NULL;
}

static void start_afresh(Draft *draft)
{
    stream_free(&draft->stream);
    free(draft->link_ways.at);
    free(draft->values.at);
    free(draft->series.at);
    link_free(&draft->loop);
    *draft = (Draft){.import = draft->import, .options = draft->options, .input = draft->input};
}

bool draft_finish(Draft *draft, Error *error)
{
    const char *unit = property_get(&draft->stream.meta, "unit");
    draft_explain(draft, "unit: %s%s", unit ? unit : "none is named", unit ? ", as the file names it" : "");
    bool ok = link_model_settle(draft, error) && import_add(draft->import, &draft->stream, error);
    start_afresh(draft);
    return ok || error_locate(error, input_name(draft->input), 0);
}

void draft_close(Draft *draft)
{
    start_afresh(draft);
    input_close(draft->input);
}

bool draft_locate(const Draft *draft, Error *error)
{
    error_locate(error, input_name(draft->input), input_line_number(draft->input));
    return false;
}

bool draft_first(Draft *draft, const char *topic)
{
    return import_first(draft->import, topic);
}

void draft_report_columns(Draft *draft, const Table *table, const Column *columns, int count)
{
    Buffer topic = {0};
    buffer_text(&topic, "columns");
    for (int c = 0; c < table->header.count; c++) {
        const char *heading = table->header.at[c];
        const Column *column =
            column_of(columns, count, c) < 0 ? NULL : &columns[column_of(columns, count, c)];
        if (!column)
            buffer_format(&topic, "|%s", heading);
        if (!column && *heading)
            draft_explain(draft, "'%.60s': unread, as no role has that heading", heading);
        else if (column && !*heading)
            draft_explain(draft, "column %d: %.*s, by its position", c + 1, column_name_length(column),
                          column->names);
        else if (column)
            draft_explain(draft, "'%.60s': %.*s, by %s", heading, column_name_length(column), column->names,
                          table_is_named(table, column)        ? "--columns"
                          : heading_is(heading, column->names) ? "its heading"
                                                               : "its heading and its cells");
    }
    if (draft_first(draft, topic.bytes))
        table_note_unused(table, columns, count);
    free(topic.bytes);
}

bool draft_node(Draft *draft, const char *name, int *node, Error *error)
{
    Network *network = &draft->stream.network;
    *node = network_find_node(network, name);
    if (*node >= 0)
        return true;
    char *composed = name_composed(name);
    *node = network_add_node(network, composed, error);
    free(composed);
    return *node >= 0 || draft_locate(draft, error);
}

bool draft_known_node(Draft *draft, const char *name, int *node, Error *error)
{
    char *composed = name_composed(name);
    *node = network_find_node(&draft->stream.network, composed);
    free(composed);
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
    draft->import->used[USED_NODE_NAMES] = true;
    if (!names)
        draft->import->ids.traffic = NODES_UNNAMED;
    if (!names && draft_first(draft, "unnamed"))
        note("%s names no nodes: they are called 1 to %d (see --node-names), and each matrix is read row by "
             "row, a row for each source",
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

void draft_drawn(Draft *draft)
{
    property_set(&draft->stream.meta, "coordinates", "pixel");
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
    if (e < 0) {
        draft_locate(draft, error);
        return NULL;
    }
    PUSH(draft->link_ways, (LinkWays){WAYS_UNSAID, NAN});
    return &network->links.at[e];
}

bool draft_pair(Draft *draft, int source, int target, int *pair, Error *error)
{
    *pair = source == target ? SELF : network_add_pair(&draft->stream.network, source, target, error);
    if (source != target && *pair < 0)
        return draft_locate(draft, error);
    if (*pair == draft->values.count) {
        PUSH(draft->values, -1);
        PUSH(draft->series, -1);
    }
    return true;
}

void draft_demand(Draft *draft, int pair, double value)
{
    draft->has_demands = true;
    if (value == NO_POLL)
        return;
    if (pair == SELF) {
        draft->import->self_demands += value > 0;
    } else if (draft->values.at[pair] < 0) {
        draft->values.at[pair] = value;
    } else {
        draft->values.at[pair] += value;
        draft->import->repeats++;
    }
}

int draft_series(Draft *draft, SampleSet *samples, int pair, const char *part, Error *error)
{
    if (!part && draft->series.at[pair] >= 0)
        return draft->series.at[pair];
    const Network *network = &draft->stream.network;
    int series =
        samples_series(samples, network->nodes.at[network->pairs.at[pair].source].name,
                       network->nodes.at[network->pairs.at[pair].target].name, part ? part : "", error);
    if (series < 0)
        draft_locate(draft, error);
    if (!part)
        draft->series.at[pair] = series;
    return series;
}

char *draft_file_label(const Draft *draft)
{
    const char *path = input_name(draft->input), *slash = strrchr(path, '/');
    char *stem = text_copy(draft->sheet ? draft->sheet : slash ? slash + 1 : path);
    for (char *dot;
         !draft->sheet && (dot = strrchr(stem, '.')) && dot > stem && (dot[1] < '0' || dot[1] > '9');)
        *dot = '\0';
    Date date = draft->options->dates == DATES_TEXT ? (Date){0} : date_in_name(stem);
    draft->import->used[USED_DATES] |= draft->options->dates == DATES_TEXT;
    bool is_pipe = strncmp(path, "standard input", strlen("standard input")) == 0 ||
                   strncmp(path, "/dev/", strlen("/dev/")) == 0;
    if (date.kind == DATE_KNOWN)
        text_replace(&stem, date.label.text);
    else if ((is_pipe && !draft->sheet) || text_name_fault(stem))
        text_replace(&stem, number_exact(draft->import->stream->matrices.count + 1).text);
    return stem;
}

static bool add_samples(Draft *draft, const char *label, const double *values, Error *error)
{
    SampleSet *samples = &draft->import->samples;
    int poll = samples_poll(samples, label, "", draft->options);
    samples->polls.at[poll].has_gap |= draft->has_gap;
    bool ok = amounts_start_samples(draft, samples, error);
    for (int d = 0, series; ok && d < draft->values.count; d++)
        if (values[d] >= 0)
            ok = (series = draft_series(draft, samples, d, NULL, error)) >= 0 &&
                 samples_add(samples, poll, series, unit_convert(values[d], &draft->unit, &samples->unit),
                             error);
    return ok;
}

static bool is_binned(const Draft *draft)
{
    return draft->options->interval && !draft->import->for_layout;
}

bool draft_whole_matrix(Draft *draft, const char *label, double *values, Error *error)
{
    char *own = label ? NULL : draft_file_label(draft);
    const char *fault = label ? text_name_fault(label) : NULL;
    Matrix matrix = {label ? label : own, NO_CLUSTER, draft->values.count, values};
    bool ok = fault              ? draft_fail(draft, error, "the label '%.60s' %s", label, fault)
              : is_binned(draft) ? add_samples(draft, matrix.label, values, error)
                                 : draft->has_gap || store_add(&draft->stream.matrices, &matrix, error);
    draft->import->skipped += draft->has_gap && !is_binned(draft);
    draft->has_gap = draft->has_demands = false;
    free(own);
    return ok;
}

bool draft_matrix(Draft *draft, const char *label, Error *error)
{
    Reals *values = &draft->values;
    for (int d = 0; d < values->count && !is_binned(draft); d++)
        values->at[d] = values->at[d] < 0 ? 0 : values->at[d];
    bool ok = draft_whole_matrix(draft, label, values->at, error);
    for (int d = 0; d < values->count; d++)
        values->at[d] = -1;
    return ok;
}
