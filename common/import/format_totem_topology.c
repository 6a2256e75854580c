/* A domain of the TOTEM toolbox: nodes, one-way links with their bandwidth and status, and IGP metrics. */
#include "import/formats.h"

#include "base/number.h"
#include "import/amounts.h"
#include "import/topology.h"
#include "import/xml.h"

typedef struct {
    Draft *draft;
    Topology topology;
    Index link_ids;
    GraphKind kind;
    int item; /* the node or link that is being read, in the topology or the IGP; or -1 */
    bool in_topology;
} DomainReader;

static bool recognise(const char *head)
{
    return xml_root_is(head, "domain");
}

static GraphItem *open_item(const DomainReader *reader)
{
    return &reader->topology.items[reader->kind].at[reader->item];
}

static bool begin_item(DomainReader *reader, const XmlElement *element, GraphKind kind, Error *error)
{
    const char *id = xml_attribute(element, "id");
    reader->kind = kind;
    if (!reader->in_topology) {
        reader->item = kind == GRAPH_EDGE ? index_find_text(&reader->link_ids, id) : -1;
        return true;
    }
    reader->item = reader->topology.items[kind].count;
    if (kind == GRAPH_EDGE)
        index_add_text(&reader->link_ids, id, reader->item);
    if (!topology_begin(&reader->topology, reader->draft, kind, error))
        return false;
    graph_item_set(open_item(reader), "id", id);
    return true;
}

/* An anonymised file puts every node at 0, 0. */
static bool read_location(DomainReader *reader, const XmlElement *element, Error *error)
{
    const char *longitude = xml_attribute(element, "longitude"),
               *latitude = xml_attribute(element, "latitude");
    double x, y;
    if (!draft_coordinate(reader->draft, longitude, &x, error) ||
        !draft_coordinate(reader->draft, latitude, &y, error))
        return false;
    if (x != 0 || y != 0) {
        graph_item_set(open_item(reader), "longitude", longitude);
        graph_item_set(open_item(reader), "latitude", latitude);
    }
    return true;
}

static bool on_start(void *context, const XmlElement *element, Error *error)
{
    DomainReader *reader = context;
    if (xml_is(element, "units", "unit") && strcmp(xml_attribute(element, "type"), "bandwidth") == 0)
        return draft_unit(reader->draft, xml_attribute(element, "value"), error);
    reader->in_topology |= xml_is(element, "domain", "topology");
    if (xml_is(element, "links", "link") || xml_is(element, "nodes", "node"))
        return begin_item(reader, element, *element->name == 'l' ? GRAPH_EDGE : GRAPH_NODE, error);
    if (reader->item < 0 || !reader->in_topology)
        return true;
    if (xml_is(element, "link", "from") || xml_is(element, "link", "to"))
        graph_item_set(open_item(reader), *element->name == 'f' ? "source" : "target",
                       xml_attribute(element, "node"));
    return !xml_is(element, "node", "location") || read_location(reader, element, error);
}

static bool on_end(void *context, const XmlElement *element, Error *error)
{
    DomainReader *reader = context;
    reader->in_topology = reader->in_topology && !xml_is(element, "domain", "topology");
    if (xml_is(element, "links", "link") || xml_is(element, "nodes", "node"))
        reader->item = -1;
    if (reader->item < 0)
        return true;
    GraphItem *item = open_item(reader);
    if (xml_is(element, "link", "status") || xml_is(element, "node", "status"))
        graph_item_set(item, "status", element->text);
    /* The IGP's reservable bandwidth stands in where the topology gives none. */
    if (xml_is(element, "link", "bw") ||
        (xml_is(element, "static", "mrbw") && property_number(&item->attributes, "capacity", 0) == 0))
        graph_item_set(item, "capacity", element->text);
    if (!xml_is(element, "static", "metric"))
        return true;
    double metric;
    graph_item_set(item, "metric", element->text);
    return number_parse(element->text, &metric) ||
           draft_fail(reader->draft, error, "the metric '%.60s' is not a number", element->text);
}

static bool read_domain(Draft *draft, Error *error)
{
    DomainReader reader = {draft, {.directed = true, .metric_is_cost = true}, .item = -1};
    bool ok = xml_read(draft->input, on_start, on_end, &reader, error) &&
              topology_build(&reader.topology, draft, error);
    topology_free(&reader.topology);
    index_free(&reader.link_ids);
    return ok;
}

const Format format_totem_topology = {"totem-topology", true, "the root domain", recognise,
                                      .read = read_domain};
