/* GraphML, with the labels, positions, arrows and groups that yEd adds. */
#include "import/formats.h"

#include "base/limits.h"
#include "import/topology.h"
#include "import/xml.h"

/* An attribute that the file declares. */
typedef struct {
    char *name, *fallback; /* the latter may be NULL */
    char *owner;           /* node, edge, graph or all */
} GraphmlKey;

typedef struct {
    Draft *draft;
    Topology topology;
    LIST(GraphmlKey) keys;
    Index key_ids;
    Ints open_nodes; /* the innermost is last */
    char *key;       /* the name of the data being read */
    int data_depth;  /* of that element, or 0 */
    bool has_graph, in_edge, has_label;
} GraphmlReader;

static bool recognise(const char *head)
{
    return xml_root_is(head, "graphml");
}

static bool declare_key(GraphmlReader *reader, const XmlElement *element, Error *error)
{
    if (reader->keys.count == MAX_KEYS)
        return draft_fail(reader->draft, error, "more keys than the limit of %d", MAX_KEYS);
    const char *id = xml_attribute(element, "id"), *name = xml_attribute(element, "attr.name");
    const char *owner = xml_attribute(element, "for");
    index_add_text(&reader->key_ids, id, reader->keys.count);
    PUSH(reader->keys, (GraphmlKey){text_copy(*name ? name : id), NULL, text_copy(*owner ? owner : "all")});
    return true;
}

/* The node or edge that is being read, or NULL. */
static GraphItem *open_item(GraphmlReader *reader)
{
    if (reader->in_edge)
        return topology_last(&reader->topology, GRAPH_EDGE);
    const Ints *open = &reader->open_nodes;
    return open->count ? &reader->topology.items[GRAPH_NODE].at[open->at[open->count - 1]] : NULL;
}

/* Edges find their ends by the node's own id, so data of these names must not replace it. */
static void take_data(GraphmlReader *reader, const char *owner, const char *name, const char *text)
{
    if (strncmp(owner, "graph", strlen("graph")) == 0) {
        if (!heading_is(name, "directed"))
            topology_describe(&reader->topology, name, text);
    } else if (open_item(reader) && !heading_is(name, reader->in_edge ? "source|target" : "id")) {
        graph_item_set(open_item(reader), name, text);
    }
}

static void take_defaults(GraphmlReader *reader, const char *owner)
{
    for (int k = 0; k < reader->keys.count; k++) {
        const GraphmlKey *key = &reader->keys.at[k];
        if (key->fallback && (strcmp(key->owner, "all") == 0 || strcmp(key->owner, owner) == 0))
            take_data(reader, owner, key->name, key->fallback);
    }
}

static bool begin_item(GraphmlReader *reader, const XmlElement *element, Error *error)
{
    static const char *const own[] = {"id", "source", "target", "directed"};
    reader->in_edge = *element->name == 'e';
    reader->has_label = false;
    if (!topology_begin(&reader->topology, reader->draft, reader->in_edge ? GRAPH_EDGE : GRAPH_NODE, error))
        return false;
    if (!reader->in_edge)
        PUSH(reader->open_nodes, reader->topology.items[GRAPH_NODE].count - 1);
    take_defaults(reader, element->name);
    for (int i = 0; i < LENGTH(own); i++)
        graph_item_set(open_item(reader), own[i], xml_attribute(element, own[i]));
    return true;
}

static bool begin_graph(GraphmlReader *reader, const XmlElement *element, Error *error)
{
    if (xml_is(element, "node", "graph") && open_item(reader)) {
        graph_item_set(open_item(reader), "is group", "true");
        return true;
    }
    if (reader->has_graph)
        return draft_fail(reader->draft, error, "a second graph: a file holds one network");
    reader->has_graph = true;
    reader->topology.directed = strcmp(xml_attribute(element, "edgedefault"), "directed") == 0;
    take_defaults(reader, "graph");
    return true;
}

/* yEd calls every edge directed, and draws a plain line where it is not. */
static void take_drawing(GraphmlReader *reader, const XmlElement *element)
{
    GraphItem *item = open_item(reader);
    if (item && !reader->in_edge && strcmp(element->name, "Geometry") == 0) {
        graph_item_set(item, "x", xml_attribute(element, "x"));
        graph_item_set(item, "y", xml_attribute(element, "y"));
        reader->topology.drawn = true;
    } else if (reader->in_edge && reader->topology.directed && strcmp(element->name, "Arrows") == 0) {
        bool back =
            strcmp(xml_attribute(element, "source"), "none") != 0 && *xml_attribute(element, "source");
        bool forward = strcmp(xml_attribute(element, "target"), "none") != 0;
        graph_item_set(item, "directed", back == forward ? "false" : back ? "reverse" : "true");
    }
}

static bool on_start(void *context, const XmlElement *element, Error *error)
{
    GraphmlReader *reader = context;
    if (reader->data_depth) {
        take_drawing(reader, element);
    } else if (strcmp(element->name, "data") == 0) {
        const char *id = xml_attribute(element, "key");
        int key = index_find_text(&reader->key_ids, id);
        text_replace(&reader->key, key < 0 ? id : reader->keys.at[key].name);
        reader->data_depth = element->depth;
    } else if (strcmp(element->name, "graph") == 0) {
        return begin_graph(reader, element, error);
    } else if (xml_is(element, "graphml", "key")) {
        return declare_key(reader, element, error);
    } else if (xml_is(element, "graph", "hyperedge")) {
        return draft_fail(reader->draft, error, "a hyperedge cannot be a link");
    } else if (xml_is(element, "graph", "node") || xml_is(element, "graph", "edge")) {
        return begin_item(reader, element, error);
    }
    return true;
}

static bool on_end(void *context, const XmlElement *element, Error *error)
{
    (void)error;
    GraphmlReader *reader = context;
    if (element->depth == reader->data_depth) {
        reader->data_depth = 0;
        if (strcmp(element->parent, "port") != 0)
            take_data(reader, element->parent, reader->key, element->text);
    } else if (reader->data_depth) {
        if (!reader->in_edge && !reader->has_label && *element->text &&
            strcmp(element->name, "NodeLabel") == 0) {
            take_data(reader, "node", "name", element->text);
            reader->has_label = true;
        }
    } else if (reader->keys.count && xml_is(element, "key", "default")) {
        text_replace(&reader->keys.at[reader->keys.count - 1].fallback, element->text);
    } else if (xml_is(element, "graph", "node")) {
        reader->open_nodes.count--;
    } else if (xml_is(element, "graph", "edge")) {
        reader->in_edge = false;
    }
    return true;
}

static bool read_graphml(Draft *draft, Error *error)
{
    GraphmlReader reader = {.draft = draft};
    bool ok = xml_read(draft->input, on_start, on_end, &reader, error) &&
              topology_build(&reader.topology, draft, error);
    topology_free(&reader.topology);
    for (int k = 0; k < reader.keys.count; k++) {
        free(reader.keys.at[k].name);
        free(reader.keys.at[k].fallback);
        free(reader.keys.at[k].owner);
    }
    free(reader.keys.at);
    free(reader.open_nodes.at);
    free(reader.key);
    index_free(&reader.key_ids);
    return ok;
}

const Format format_graphml = {"graphml", true, "the root graphml", recognise, .read = read_graphml};
