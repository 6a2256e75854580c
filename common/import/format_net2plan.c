/*
 * Net2Plan (.n2p): nodes, and layers of one-way links and demands, of which the default one is read. Files
 * without a version have no layers, and number their nodes by position.
 */
#include "import/formats.h"

#include "base/number.h"
#include "import/topology.h"
#include "import/xml.h"

typedef struct {
    Draft *draft;
    Topology topology;
    char *layer, *capacity_unit, *traffic_unit; /* of the layer that is kept */
    int layers;
    bool has_default, skips;
} PlanFileReader;

static bool recognise(const char *head)
{
    static const char *const children[] = {
        "<node>", "<layer>", "<physicalTopology>", "<demandSet>", "<attribute>", "<tag>", NULL};
    return xml_root_is(head, "network") && text_index(children, head + strlen("<network>")) >= 0;
}

/* The first layer is kept until the default one comes. */
static void begin_layer(PlanFileReader *reader, const XmlElement *element)
{
    bool is_default = strcmp(xml_attribute(element, "isDefaultLayer"), "true") == 0;
    reader->skips = reader->layers++ && (reader->has_default || !is_default);
    if (reader->skips)
        return;
    reader->has_default = is_default;
    Topology dropped = {0};
    for (GraphKind kind = GRAPH_EDGE; kind <= GRAPH_DEMAND; kind++) {
        dropped.items[kind] = reader->topology.items[kind];
        CLEAR(&reader->topology.items[kind], 1);
    }
    topology_free(&dropped);
    text_replace(&reader->layer, xml_attribute(element, "name"));
    text_replace(&reader->capacity_unit, xml_attribute(element, "linkCapacityUnitsName"));
    text_replace(&reader->traffic_unit, xml_attribute(element, "demandTrafficUnitsName"));
}

/* The amount under either of its names, with the layer's unit where that is a rate. */
static void set_amount(GraphItem *item, const char *key, const XmlElement *element, const char *const *names,
                       const char *unit)
{
    const char *amount = xml_attribute(element, names[!*xml_attribute(element, names[0])]);
    char *text =
        text_format("%s %s", amount, *amount && unit && unit_read(unit).kind == UNIT_RATE ? unit : "");
    graph_item_set(item, key, text);
    free(text);
}

static bool add_item(PlanFileReader *reader, const XmlElement *element, GraphKind kind, Error *error)
{
    static const char *const keys[GRAPH_KINDS][4][2] = {
        {{"id", "id"}, {"label", "name"}, {"x", "xCoord"}, {"y", "yCoord"}},
        {{"source", "originNodeId"}, {"target", "destinationNodeId"}},
        {{"source", "ingressNodeId"}, {"target", "egressNodeId"}}};
    if (!topology_begin(&reader->topology, reader->draft, kind, error))
        return false;
    GraphItem *item = topology_last(&reader->topology, kind);
    if (kind == GRAPH_NODE)
        graph_item_set(item, "id", number_exact(reader->topology.items[kind].count - 1).text);
    for (int i = 0; i < LENGTH(keys[kind]) && keys[kind][i][0]; i++)
        graph_item_set(item, keys[kind][i][0], xml_attribute(element, keys[kind][i][1]));
    graph_item_set(item, "status", xml_attribute(element, "isUp"));
    if (kind == GRAPH_EDGE)
        set_amount(item, "capacity", element, (const char *[]){"capacity", "linkCapacityInErlangs"},
                   reader->capacity_unit);
    if (kind == GRAPH_DEMAND)
        set_amount(item, "value", element, (const char *[]){"offeredTraffic", "offeredTrafficInErlangs"},
                   reader->traffic_unit);
    return true;
}

static bool on_start(void *context, const XmlElement *element, Error *error)
{
    PlanFileReader *reader = context;
    if (xml_is(element, "network", "layer"))
        begin_layer(reader, element);
    if (xml_is(element, "network", "node") || xml_is(element, "physicalTopology", "node"))
        return add_item(reader, element, GRAPH_NODE, error);
    if (reader->skips)
        return true;
    if (xml_is(element, "layer", "link") || xml_is(element, "physicalTopology", "link"))
        return add_item(reader, element, GRAPH_EDGE, error);
    if (xml_is(element, "layer", "demand") || xml_is(element, "demandSet", "demandEntry"))
        return add_item(reader, element, GRAPH_DEMAND, error);
    if (xml_is(element, "layer", "multicastDemand") && draft_first(reader->draft, "multicast"))
        warning("%s: the multicast demands are left out", input_name(reader->draft->input));
    return true;
}

static bool on_end(void *context, const XmlElement *element, Error *error)
{
    (void)context, (void)element, (void)error;
    return true;
}

/* Rates are converted. Any other unit must be the same for the links and the demands. */
static bool settle_units(PlanFileReader *reader, Error *error)
{
    const char *names[] = {reader->capacity_unit, reader->traffic_unit};
    Unit units[2];
    for (int i = 0; i < 2; i++)
        units[i] = names[i] && reader->topology.items[GRAPH_EDGE + i].count ? unit_read(names[i]) : (Unit){0};
    if (units[0].kind && units[1].kind && !unit_converts(&units[0], &units[1]))
        return fail_at(error, input_name(reader->draft->input), 0,
                       "the links are in %s, and the demands in %s", units[0].name, units[1].name);
    reader->topology.unit = units[units[1].kind != UNIT_NONE];
    return true;
}

static bool read_net2plan(Draft *draft, Error *error)
{
    PlanFileReader reader = {draft, .topology.directed = true};
    bool ok = xml_read(draft->input, on_start, on_end, &reader, error) && settle_units(&reader, error) &&
              topology_build(&reader.topology, draft, error);
    if (ok && reader.layers > 1)
        warning("%s: of its %d layers only the default one, '%.60s', is read", input_name(draft->input),
                reader.layers, reader.layer);
    topology_free(&reader.topology);
    free(reader.layer);
    free(reader.capacity_unit);
    free(reader.traffic_unit);
    return ok;
}

const Format format_net2plan = {"net2plan", true, "the root network, with nodes or layers in it", recognise,
                                .read = read_net2plan};
