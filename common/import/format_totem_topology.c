/* A domain of the TOTEM toolbox: nodes, one-way links with their bandwidth, and IGP metrics. */
#include "import/formats.h"

#include <math.h>

#include "import/xml.h"

typedef struct {
    Draft *draft;
    int node;
    char *id; /* of the link being read */
    int ends[2];
    double capacity;
    bool in_topology;
} Reader;

static bool recognise(const char *head)
{
    return xml_root_is(head, "domain");
}

/* An anonymised file puts every node at 0, 0. */
static bool read_location(Reader *reader, const Element *element, Error *error)
{
    Node *node = &reader->draft->stream.network.nodes.at[reader->node];
    bool ok = draft_coordinate(reader->draft, xml_attribute(element, "longitude"), &node->x, error) &&
              draft_coordinate(reader->draft, xml_attribute(element, "latitude"), &node->y, error);
    if (node->x == 0 && node->y == 0)
        node->x = node->y = NAN;
    return ok;
}

static bool on_start(void *context, const Element *element, Error *error)
{
    Reader *reader = context;
    Draft *draft = reader->draft;
    if (xml_is(element, "units", "unit") && strcmp(xml_attribute(element, "type"), "bandwidth") == 0)
        return draft_unit(draft, xml_attribute(element, "value"), error);
    if (xml_is(element, "links", "link")) {
        text_replace(&reader->id, xml_attribute(element, "id"));
        reader->ends[0] = reader->ends[1] = -1;
        reader->capacity = 0;
    }
    reader->in_topology |= xml_is(element, "domain", "topology");
    if (!reader->in_topology)
        return true;
    if (xml_is(element, "nodes", "node"))
        return draft_node(draft, xml_attribute(element, "id"), &reader->node, error);
    if (xml_is(element, "node", "location") && reader->node >= 0)
        return read_location(reader, element, error);
    if (xml_is(element, "link", "from") || xml_is(element, "link", "to"))
        return draft_known_node(draft, xml_attribute(element, "node"), &reader->ends[*element->name == 't'],
                                error);
    return true;
}

static bool end_link(Reader *reader, Error *error)
{
    if (reader->ends[0] < 0 || reader->ends[1] < 0)
        return draft_fail(reader->draft, error, "the link lacks its from or its to");
    Link *link =
        draft_link(reader->draft, *reader->id ? reader->id : NULL, reader->ends[0], reader->ends[1], error);
    if (link)
        link->capacity = reader->capacity;
    return link != NULL;
}

/* The IGP's entry for a link. Its reservable bandwidth stands in where the topology gives none. */
static bool end_in_igp(Reader *reader, const Element *element, Error *error)
{
    Network *network = &reader->draft->stream.network;
    int e = reader->id ? network_find_link(network, reader->id) : -1;
    if (e >= 0 && xml_is(element, "static", "metric")) {
        Link *link = &network->links.at[e];
        if (!draft_amount(reader->draft, element->text, "metric", &link->routing_cost, error))
            return false;
        draft_metric(link, link->routing_cost, NAN);
    }
    if (e >= 0 && xml_is(element, "static", "mrbw") && network->links.at[e].capacity == 0)
        return draft_capacity(reader->draft, element->text, &network->links.at[e].capacity, error);
    return true;
}

static bool on_end(void *context, const Element *element, Error *error)
{
    Reader *reader = context;
    reader->in_topology = reader->in_topology && !xml_is(element, "domain", "topology");
    if (!reader->in_topology)
        return end_in_igp(reader, element, error);
    if (xml_is(element, "link", "bw"))
        return draft_capacity(reader->draft, element->text, &reader->capacity, error);
    return !xml_is(element, "links", "link") || end_link(reader, error);
}

static bool read_domain(Draft *draft, Error *error)
{
    Reader reader = {draft, .node = -1};
    draft->ways = WAYS_ONE;
    bool ok = xml_read(draft->input, on_start, on_end, &reader, error) &&
              (draft->stream.network.nodes.count || draft_fail(draft, error, "the file declares no nodes"));
    free(reader.id);
    return ok;
}

const Format format_totem_topology = {"totem-topology", true, recognise, .read = read_domain};
