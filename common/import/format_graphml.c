/* GraphML, with the labels and positions that yEd adds. */
#include "import/formats.h"

#include "base/limits.h"
#include "import/topology.h"
#include "import/xml.h"

/* An attribute that the file declares. */
typedef struct {
    char *name, *fallback; /* the latter may be NULL */
    bool for_nodes, for_edges;
} Key;

typedef struct {
    Draft *draft;
    Topology topology;
    LIST(Key) keys;
    Index key_ids;
    int key; /* of the data being read, or -1 */
    bool has_graph, in_node;
} Reader;

static bool recognise(const char *head)
{
    return xml_root_is(head, "graphml");
}

static void declare_key(Reader *reader, const Element *element)
{
    const char *id = xml_attribute(element, "id"), *name = xml_attribute(element, "attr.name");
    const char *owner = xml_attribute(element, "for");
    bool for_all = !*owner || strcmp(owner, "all") == 0;
    index_add_text(&reader->key_ids, id, reader->keys.count);
    PUSH(reader->keys, (Key){text_copy(*name ? name : id), NULL, for_all || strcmp(owner, "node") == 0,
                             for_all || strcmp(owner, "edge") == 0});
}

static bool begin_item(Reader *reader, const Element *element, bool is_edge, Error *error)
{
    static const char *const own[] = {"id", "source", "target"};
    const char *directed = xml_attribute(element, "directed");
    if (is_edge && *directed && (strcmp(directed, "true") == 0) != reader->topology.directed)
        return draft_fail(reader->draft, error, "the graph mixes directed and undirected edges");
    if (!topology_begin(&reader->topology, reader->draft, is_edge, error))
        return false;
    for (int k = 0; k < reader->keys.count; k++) {
        const Key *key = &reader->keys.at[k];
        if (key->fallback && (is_edge ? key->for_edges : key->for_nodes))
            topology_set(&reader->topology, is_edge, key->name, key->fallback);
    }
    for (int i = 0; i < LENGTH(own); i++)
        topology_set(&reader->topology, is_edge, own[i], xml_attribute(element, own[i]));
    reader->in_node = !is_edge;
    return true;
}

static bool on_start(void *context, const Element *element, Error *error)
{
    Reader *reader = context;
    if (strcmp(element->name, "graph") == 0) {
        if (reader->has_graph)
            return draft_fail(reader->draft, error,
                              "a second or nested graph: a file holds one flat network");
        reader->has_graph = true;
        reader->topology.directed = strcmp(xml_attribute(element, "edgedefault"), "directed") == 0;
    } else if (xml_is(element, "graphml", "key")) {
        if (reader->keys.count == MAX_KEYS)
            return draft_fail(reader->draft, error, "more keys than the limit of %d", MAX_KEYS);
        declare_key(reader, element);
    } else if (xml_is(element, "graph", "hyperedge")) {
        return draft_fail(reader->draft, error, "a hyperedge cannot be a link");
    } else if (xml_is(element, "graph", "node") || xml_is(element, "graph", "edge")) {
        return begin_item(reader, element, *element->name == 'e', error);
    } else if (strcmp(element->name, "data") == 0) {
        reader->key = index_find_text(&reader->key_ids, xml_attribute(element, "key"));
    } else if (reader->in_node && strcmp(element->name, "Geometry") == 0) {
        topology_set(&reader->topology, false, "x", xml_attribute(element, "x"));
        topology_set(&reader->topology, false, "y", xml_attribute(element, "y"));
    }
    return true;
}

/* Edges find their ends by the node's own id, so data of these names must not replace it. */
static void take_data(Reader *reader, bool is_edge, const char *text)
{
    const char *name = reader->keys.at[reader->key].name;
    if ((is_edge ? reader->topology.edges.count : reader->topology.nodes.count) &&
        !heading_is(name, is_edge ? "source|target" : "id"))
        topology_set(&reader->topology, is_edge, name, text);
}

static bool on_end(void *context, const Element *element, Error *error)
{
    (void)error;
    Reader *reader = context;
    if (reader->key >= 0 && (xml_is(element, "node", "data") || xml_is(element, "edge", "data")))
        take_data(reader, *element->parent == 'e', element->text);
    else if (reader->keys.count && xml_is(element, "key", "default"))
        text_replace(&reader->keys.at[reader->keys.count - 1].fallback, element->text);
    else if (reader->in_node && strcmp(element->name, "NodeLabel") == 0)
        topology_set(&reader->topology, false, "name", element->text);
    else if (xml_is(element, "graph", "node"))
        reader->in_node = false;
    return true;
}

static bool read_graphml(Draft *draft, Error *error)
{
    Reader reader = {draft, .key = -1};
    bool ok = xml_read(draft->input, on_start, on_end, &reader, error) &&
              topology_build(&reader.topology, draft, error);
    topology_free(&reader.topology);
    for (int k = 0; k < reader.keys.count; k++) {
        free(reader.keys.at[k].name);
        free(reader.keys.at[k].fallback);
    }
    free(reader.keys.at);
    index_free(&reader.key_ids);
    return ok;
}

const Format format_graphml = {"graphml", true, recognise, .read = read_graphml};
