#include "import/topology.h"

#include <math.h>

#include "base/limits.h"
#include "base/number.h"
#include "import/formats.h"

/* The first spelling is the one kept. The Topology Zoo's LinkSpeedRaw is in bit/s. */
static const char *const node_keys[] = {"id",           "label", "name", "x", "y", "longitude|lon|lng",
                                        "latitude|lat", NULL};
static const char *const edge_keys[] = {
    "id",           "source",     "target",          "capacity|bandwidth",   "LinkSpeedRaw",
    "routing cost", "setup cost", (METRIC_HEADINGS), (METRIC_BACK_HEADINGS), NULL};

bool topology_begin(Topology *topology, const Draft *draft, bool is_edge, Error *error)
{
    Items *items = is_edge ? &topology->edges : &topology->nodes;
    int limit = is_edge ? MAX_LINKS : MAX_NODES;
    if (items->count == limit)
        return draft_fail(draft, error, "more %s than the limit of %d", is_edge ? "links" : "nodes", limit);
    PUSH(*items, (Item){.line = input_line_number(draft->input)});
    return true;
}

void topology_set(Topology *topology, bool is_edge, const char *key, const char *value)
{
    Items *items = is_edge ? &topology->edges : &topology->nodes;
    for (const char *const *known = is_edge ? edge_keys : node_keys; *known; known++) {
        if (!heading_is(key, *known))
            continue;
        char *spelling = text_format("%.*s", (int)strcspn(*known, "|"), *known), *text = text_copy(value),
             *to = text;
        for (const char *c = value; *c; c++) /* a label may run over several lines */
            if ((unsigned char)*c > ' ' || (to > text && to[-1] != ' '))
                *to++ = (unsigned char)*c > ' ' ? *c : ' ';
        to[to > text && to[-1] == ' ' ? -1 : 0] = '\0';
        if (*text)
            property_set(&items->at[items->count - 1].attributes, spelling, text);
        free(spelling);
        free(text);
    }
}

static const char *label_of(const Item *node)
{
    const char *label = property_get(&node->attributes, "label"),
               *name = property_get(&node->attributes, "name");
    return label ? label : name ? name : property_get(&node->attributes, "id");
}

/* Geographic coordinates, where any node has them, and else those of the drawing. */
static void place_nodes(const Items *nodes, Network *network)
{
    bool geographic = false;
    for (int v = 0; v < nodes->count; v++)
        geographic |= property_get(&nodes->at[v].attributes, "longitude") != NULL;
    for (int v = 0; v < nodes->count; v++) {
        double x = property_number(&nodes->at[v].attributes, geographic ? "longitude" : "x", NAN);
        double y = property_number(&nodes->at[v].attributes, geographic ? "latitude" : "y", NAN);
        network->nodes.at[v].x = isnan(y) ? y : x;
        network->nodes.at[v].y = isnan(x) ? x : y;
    }
}

/* Fills `ids` with each node's position, and `shared` with the labels that several have. */
static bool index_nodes(const Items *nodes, const char *file, Index *ids, Index *shared, Error *error)
{
    Index labels = {0};
    bool ok = true;
    for (int v = 0; ok && v < nodes->count; v++) {
        const char *id = property_get(&nodes->at[v].attributes, "id");
        if (!id)
            ok = fail_at(error, file, nodes->at[v].line, "the node has no id");
        else if (index_add_text(ids, id, v) != v)
            ok = fail_at(error, file, nodes->at[v].line, "two nodes have the id '%.60s'", id);
        else if (index_add_text(&labels, label_of(&nodes->at[v]), v) != v)
            index_add_text(shared, label_of(&nodes->at[v]), v);
    }
    index_free(&labels);
    return ok;
}

static bool add_nodes(const Items *nodes, const Index *shared, const char *file, Network *network,
                      Error *error)
{
    int renamed = 0;
    for (int v = 0; v < nodes->count; v++) {
        const char *label = label_of(&nodes->at[v]), *id = property_get(&nodes->at[v].attributes, "id");
        Buffer name = {0};
        buffer_text(&name, label);
        if (index_find_text(shared, label) >= 0)
            buffer_format(&name, "_%s", id);
        while (network_find_node(network, name.bytes) >= 0)
            buffer_format(&name, "_%s", id);
        renamed += name.length > strlen(label);
        int added = network_add_node(network, name.bytes, error);
        free(name.bytes);
        if (added < 0)
            return error_locate(error, file, nodes->at[v].line);
    }
    if (renamed)
        note("%s: %d nodes share a label with another, so their ids are added to their names", file, renamed);
    place_nodes(nodes, network);
    return true;
}

static bool all_have_ids(const Items *edges)
{
    Index ids = {0};
    bool all = true;
    for (int e = 0; all && e < edges->count; e++) {
        const char *id = property_get(&edges->at[e].attributes, "id");
        all = id && index_add_text(&ids, id, e) == e;
    }
    index_free(&ids);
    return all;
}

static bool read_amount(const Item *edge, const char *key, double *value, Error *error)
{
    const char *text = property_get(&edge->attributes, key),
               *fault = text ? number_parse_amount(text, value) : NULL;
    return !fault || fail(error, "the %s '%.60s' %s", key, text, fault);
}

static bool read_amounts(const Item *edge, Draft *draft, Link *link, Error *error)
{
    double speed = 0;
    if (!read_amount(edge, "capacity", &link->capacity, error) ||
        !read_amount(edge, "LinkSpeedRaw", &speed, error) ||
        !read_amount(edge, "routing cost", &link->routing_cost, error) ||
        !read_amount(edge, "setup cost", &link->setup_cost, error))
        return false;
    draft_metric(link, property_number(&edge->attributes, "metric", NAN),
                 property_number(&edge->attributes, "metric back", NAN));
    if (speed > 0 && link->capacity == 0) {
        link->capacity = speed / 1e6;
        property_set(&draft->stream.meta, "unit", "Mbit/s");
        if (!draft->options->greenfield && draft_first(draft, "speeds"))
            note("%s: link speeds are taken as installed capacity (--greenfield drops it)",
                 input_name(draft->input));
    }
    return true;
}

static bool add_link(const Item *edge, bool has_id, const Index *ids, Draft *draft, Error *error)
{
    const char *file = input_name(draft->input);
    int ends[2];
    for (int end = 0; end < 2; end++) {
        const char *key = end ? "target" : "source", *id = property_get(&edge->attributes, key);
        if (!id)
            return fail_at(error, file, edge->line, "the edge has no %s", key);
        ends[end] = index_find_text(ids, id);
        if (ends[end] < 0)
            return fail_at(error, file, edge->line, "the edge's %s '%.60s' is no node's id", key, id);
    }
    Link *link =
        draft_link(draft, has_id ? property_get(&edge->attributes, "id") : NULL, ends[0], ends[1], error);
    return link && (read_amounts(edge, draft, link, error) || error_locate(error, file, edge->line));
}

bool topology_build(const Topology *topology, Draft *draft, Error *error)
{
    const char *file = input_name(draft->input);
    Index ids = {0}, shared = {0};
    bool has_ids = all_have_ids(&topology->edges);
    bool ok = (topology->nodes.count || fail_at(error, file, 0, "the graph has no nodes")) &&
              index_nodes(&topology->nodes, file, &ids, &shared, error) &&
              add_nodes(&topology->nodes, &shared, file, &draft->stream.network, error);
    for (int v = 0; ok && v < topology->nodes.count; v++)
        node_ids_add(&draft->import->ids, property_get(&topology->nodes.at[v].attributes, "id"),
                     draft->stream.network.nodes.at[v].name);
    for (int e = 0; ok && e < topology->edges.count; e++)
        ok = add_link(&topology->edges.at[e], has_ids, &ids, draft, error);
    draft->ways = topology->directed ? WAYS_ONE : WAYS_BOTH;
    index_free(&ids);
    index_free(&shared);
    return ok;
}

static void items_free(Items *items)
{
    for (int i = 0; i < items->count; i++)
        properties_free(&items->at[i].attributes);
    free(items->at);
}

void topology_free(Topology *topology)
{
    items_free(&topology->nodes);
    items_free(&topology->edges);
}
