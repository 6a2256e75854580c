/*
 * Node-link JSON, as networkx writes it. TopoHub adds demands to the graph, by source and target. ROADEF 2026
 * has them in a second file, with a value for each time slot.
 */
#include "import/formats.h"

#include "base/limits.h"
#include "base/number.h"
#include "import/amounts.h"
#include "import/json.h"
#include "import/topology.h"

typedef struct {
    Draft *draft;
    Topology topology;
    Buffer text;
    Ints pairs;   /* of the demands with time slots */
    Reals values; /* theirs, one demand after the other */
    int slots;
} NodeLinkReader;

static bool recognise(const char *head)
{
    return *head == '{' && strchr("\"}", head[1 + strspn(head + 1, " \t\n")]);
}

/* An id may be a list, as networkx writes a tuple. */
static void set_member(NodeLinkReader *reader, GraphItem *item, const char *key, const json_t *value)
{
    bool is_id = strcmp(key, "id") == 0 || strcmp(key, "source") == 0 || strcmp(key, "target") == 0;
    Buffer joined = {0};
    buffer_text(&joined, json_scalar(value, &reader->text));
    for (size_t i = 0; is_id && i < json_array_size(value); i++)
        buffer_format(&joined, "%s%s", i ? "_" : "", json_scalar(json_array_get(value, i), &reader->text));
    graph_item_set(item, key, joined.bytes);
    free(joined.bytes);
}

static const char *own_key(const char *key, GraphKind kind, const json_t *object)
{
    if (kind == GRAPH_NODE)
        return key;
    if (!json_object_get(object, "source") && heading_is(key, "from|src|s|origin"))
        return "source";
    if (!json_object_get(object, "target") && heading_is(key, "to|dst|dest|destination|t"))
        return "target";
    return kind == GRAPH_DEMAND && !json_object_get(object, "value") &&
                   heading_is(key, VALUE_HEADINGS "|v|bandwidth|bw")
               ? "value"
               : key;
}

static bool add_item(NodeLinkReader *reader, GraphKind kind, json_t *object, Error *error)
{
    if (!topology_begin(&reader->topology, reader->draft, kind, error))
        return false;
    GraphItem *item = topology_last(&reader->topology, kind);
    if (kind == GRAPH_NODE) /* without ids, the edges give positions */
        graph_item_set(item, "id", number_exact(reader->topology.items[kind].count - 1).text);
    if (kind == GRAPH_NODE && !json_is_object(object))
        set_member(reader, item, "id", object);
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *name = json_object_iter_key(at), *key = own_key(name, kind, object);
        const json_t *value = json_object_iter_value(at);
        if (kind == GRAPH_NODE && heading_is(key, "pos|position") && json_array_size(value) == 2) {
            set_member(reader, item, "x", json_array_get(value, 0));
            set_member(reader, item, "y", json_array_get(value, 1));
        } else if (key != name && *key == 'v' && heading_unit(name, NULL)) {
            char *amount = text_format("%s %s", json_scalar(value, &reader->text), heading_unit(name, NULL));
            graph_item_set(item, key, amount);
            free(amount);
        } else if (strcmp(key, "key") != 0) {
            set_member(reader, item, key, value);
        }
    }
    return true;
}

static bool add_slots(NodeLinkReader *reader, const json_t *demand, Error *error)
{
    Draft *draft = reader->draft;
    const json_t *values = json_object_get(demand, "v");
    int source, target, pair, slots = (int)json_array_size(values);
    if (reader->pairs.count && slots != reader->slots)
        return draft_fail(draft, error, "the demand has %d values, and those before it %d", slots,
                          reader->slots);
    if (reader->values.count > MAX_MATRICES - slots)
        return draft_fail(draft, error, "more values than the limit of %d", MAX_MATRICES);
    reader->slots = slots;
    if (!draft_node(draft, json_scalar(json_object_get(demand, "s"), &reader->text), &source, error) ||
        !draft_node(draft, json_scalar(json_object_get(demand, "t"), &reader->text), &target, error) ||
        !draft_pair(draft, source, target, &pair, error))
        return false;
    PUSH(reader->pairs, pair);
    for (int slot = 0; slot < slots; slot++) {
        double value;
        if (!draft_amount(draft, json_scalar(json_array_get(values, (size_t)slot), &reader->text), "demand",
                          &value, error))
            return false;
        PUSH(reader->values, value);
    }
    return true;
}

static bool write_slots(NodeLinkReader *reader, const json_t *whole, Error *error)
{
    Draft *draft = reader->draft;
    const json_t *stated = json_object_get(whole, "num_time_slots");
    if (!reader->slots || (stated && json_number_value(stated) != reader->slots))
        return draft_fail(draft, error, "the demands have %d values each, which is not num_time_slots",
                          reader->slots);
    if (reader->topology.items[GRAPH_NODE].count)
        return draft_fail(draft, error, "demands with time slots belong in a file of their own");
    draft->import->ids.traffic = NODES_BY_ID;
    bool ok = true;
    for (int slot = 0; ok && slot < reader->slots; slot++) {
        for (int d = 0; d < reader->pairs.count; d++)
            draft_demand(draft, reader->pairs.at[d], reader->values.at[d * reader->slots + slot]);
        ok = draft_matrix(draft, number_exact(slot + 1).text, error);
    }
    return ok;
}

static bool add_demand_table(NodeLinkReader *reader, json_t *sources, Error *error)
{
    for (void *source = json_object_iter(sources); source; source = json_object_iter_next(sources, source)) {
        json_t *targets = json_object_iter_value(source);
        if (!json_is_object(targets))
            return draft_fail(reader->draft, error, "the demands of '%.60s' are no object of targets",
                              json_object_iter_key(source));
        for (void *target = json_object_iter(targets); target;
             target = json_object_iter_next(targets, target)) {
            if (!topology_begin(&reader->topology, reader->draft, GRAPH_DEMAND, error))
                return false;
            GraphItem *item = topology_last(&reader->topology, GRAPH_DEMAND);
            graph_item_set(item, "source", json_object_iter_key(source));
            graph_item_set(item, "target", json_object_iter_key(target));
            set_member(reader, item, "value", json_object_iter_value(target));
        }
    }
    return true;
}

static void describe(NodeLinkReader *reader, json_t *object)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        topology_describe(&reader->topology, json_object_iter_key(at),
                          json_scalar(json_object_iter_value(at), &reader->text));
}

static bool finish(NodeLinkReader *reader, json_t *whole, Error *error)
{
    const char *file = input_name(reader->draft->input);
    if (reader->pairs.count)
        return write_slots(reader, whole, error);
    if (!json_is_array(json_object_get(whole, "nodes")) || json_object_get(whole, "adjacency"))
        return fail_at(error, file, 0,
                       "this JSON is no node-link graph with lists of nodes and links, no list of rows, and "
                       "not that of tm-export");
    json_t *graph = json_object_get(whole, "graph"), *listed = json_object_get(graph, "demands");
    describe(reader, graph);
    describe(reader, whole);
    bool ok = add_demand_table(reader, listed, error) &&
              add_demand_table(reader, json_object_get(whole, "demands"), error);
    for (size_t i = 0; ok && i < json_array_size(listed); i++)
        ok = add_item(reader, GRAPH_DEMAND, json_array_get(listed, i), error);
    if (ok && !reader->topology.directed && reader->topology.items[GRAPH_DEMAND].count &&
        reader->draft->options->undirected == AS_IN_FILE && !reader->draft->import->for_layout)
        note("%s: the graph is undirected, but each demand is taken from its source to its target (see "
             "--demands)",
             file);
    return ok && topology_build(&reader->topology, reader->draft, error);
}

static bool take_piece(void *context, const char *key, json_t *value, Error *error)
{
    NodeLinkReader *reader = context;
    if (!key)
        return finish(reader, value, error);
    if (strcmp(key, "demands") == 0)
        return json_is_array(json_object_get(value, "v")) ? add_slots(reader, value, error)
                                                          : add_item(reader, GRAPH_DEMAND, value, error);
    if (strcmp(key, "links") == 0 || strcmp(key, "edges") == 0)
        return add_item(reader, GRAPH_EDGE, value, error);
    return strcmp(key, "nodes") != 0 || add_item(reader, GRAPH_NODE, value, error);
}

static bool read_node_link(Draft *draft, Error *error)
{
    NodeLinkReader reader = {.draft = draft};
    bool ok = json_read(draft->input, take_piece, &reader, error);
    topology_free(&reader.topology);
    free(reader.text.bytes);
    free(reader.pairs.at);
    free(reader.values.at);
    return ok;
}

const Format format_node_link = {"node-link", true, "a JSON object", recognise, .read = read_node_link};
