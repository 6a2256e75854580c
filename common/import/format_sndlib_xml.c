/* SNDlib's XML format: a network, its demands, or both. */
#include "import/formats.h"

#include <math.h>

#include "import/amounts.h"
#include "import/sndlib.h"
#include "import/xml.h"

typedef struct {
    Draft *draft;
    char *label;
    int node;              /* the one being read */
    Link link;             /* likewise */
    SndlibDemand demand;   /* likewise; a link's ends come here too */
    double capacity, cost; /* of the module being read */
} SndlibXmlReader;

static bool recognise(const char *head)
{
    return xml_root_is(head, "network");
}

static bool on_start(void *context, const XmlElement *element, Error *error)
{
    SndlibXmlReader *reader = context;
    if (strcmp(element->name, "nodes") == 0 &&
        strcmp(xml_attribute(element, "coordinatesType"), "pixel") == 0)
        draft_drawn(reader->draft);
    if (xml_is(element, "nodes", "node")) {
        int known = reader->draft->stream.network.nodes.count;
        const char *id = xml_attribute(element, "id");
        return draft_node(reader->draft, id, &reader->node, error) &&
               (reader->node == known ||
                draft_fail(reader->draft, error, "the node %s is declared twice", id));
    }
    bool is_link = xml_is(element, "links", "link");
    if (is_link) {
        link_free(&reader->link);
        reader->link = (Link){.id = text_copy(xml_attribute(element, "id"))};
    }
    if (is_link || xml_is(element, "demands", "demand"))
        reader->demand = (SndlibDemand){.source = -1, .target = -1, .routing_unit = 1, .value = NAN};
    if (xml_is(element, "link", "preInstalledModule") || xml_is(element, "additionalModules", "addModule"))
        reader->capacity = reader->cost = NAN;
    return true;
}

static bool has_ends(const SndlibXmlReader *reader, const char *kind, Error *error)
{
    return (reader->demand.source >= 0 && reader->demand.target >= 0) ||
           draft_fail(reader->draft, error, "the %s lacks its source or its target", kind);
}

static bool end_link(SndlibXmlReader *reader, Error *error)
{
    Link *read = &reader->link;
    if (!has_ends(reader, "link", error))
        return false;
    Link *link = draft_link(reader->draft, read->id && *read->id ? read->id : NULL, reader->demand.source,
                            reader->demand.target, error);
    if (!link)
        return false;
    Link blank = *link;
    *link = *read;
    link->a = blank.a, link->b = blank.b, link->id = blank.id;
    free(read->id);
    *read = (Link){0};
    return true;
}

static bool end_module(SndlibXmlReader *reader, bool installed, Error *error)
{
    if (isnan(reader->capacity) || isnan(reader->cost) || !reader->link.id)
        return draft_fail(reader->draft, error, "the module lacks its link, its capacity or its cost");
    if (!installed)
        return link_add_module(&reader->link, reader->capacity, reader->cost, NULL, error) ||
               draft_locate(reader->draft, error);
    reader->link.capacity = reader->capacity;
    reader->link.capacity_cost = reader->cost;
    return true;
}

static bool end_in_demand(SndlibXmlReader *reader, const XmlElement *element, Error *error)
{
    Draft *draft = reader->draft;
    if (xml_is(element, "demand", "demandValue"))
        return draft_amount(draft, element->text, "demand", &reader->demand.value, error);
    if (xml_is(element, "demand", "routingUnit"))
        return draft_amount(draft, element->text, "routing unit", &reader->demand.routing_unit, error);
    if (xml_is(element, "demand", "maxPathLength"))
        return sndlib_hops(draft, element->text, &reader->demand.hops, error);
    if (xml_is(element, "demand", "admissiblePaths"))
        sndlib_skip_paths(draft);
    if (!xml_is(element, "demands", "demand"))
        return true;
    return has_ends(reader, "demand", error) &&
           (isnan(reader->demand.value) ? draft_fail(draft, error, "the demand lacks its demandValue")
                                        : sndlib_demand(draft, reader->demand, error));
}

static bool on_end(void *context, const XmlElement *element, Error *error)
{
    SndlibXmlReader *reader = context;
    Draft *draft = reader->draft;
    const char *name = element->name, *text = element->text;
    if (xml_is(element, "demand", "source") || xml_is(element, "link", "source"))
        return draft_known_node(draft, text, &reader->demand.source, error);
    if (xml_is(element, "demand", "target") || xml_is(element, "link", "target"))
        return draft_known_node(draft, text, &reader->demand.target, error);
    if (reader->node >= 0 && (xml_is(element, "coordinates", "x") || xml_is(element, "coordinates", "y"))) {
        Node *node = &draft->stream.network.nodes.at[reader->node];
        return draft_coordinate(draft, text, *name == 'x' ? &node->x : &node->y, error);
    }
    if (strcmp(element->parent, "meta") == 0)
        return sndlib_meta(draft, name, text, &reader->label, error);
    if (strcmp(name, "capacity") == 0)
        return draft_capacity(draft, text, &reader->capacity, error);
    if (strcmp(name, "cost") == 0)
        return draft_amount(draft, text, "cost", &reader->cost, error);
    if (xml_is(element, "link", "routingCost"))
        return draft_amount(draft, text, "routing cost", &reader->link.routing_cost, error);
    if (xml_is(element, "link", "setupCost"))
        return draft_amount(draft, text, "setup cost", &reader->link.setup_cost, error);
    if (xml_is(element, "link", "preInstalledModule") || xml_is(element, "additionalModules", "addModule"))
        return end_module(reader, *name == 'p', error);
    return xml_is(element, "links", "link") ? end_link(reader, error) : end_in_demand(reader, element, error);
}

static bool read_xml(Draft *draft, Error *error)
{
    SndlibXmlReader reader = {draft, .node = -1};
    bool ok =
        xml_read(draft->input, on_start, on_end, &reader, error) && sndlib_end(draft, reader.label, error);
    link_free(&reader.link);
    free(reader.label);
    return ok;
}

const Format format_sndlib_xml = {"sndlib-xml", true, "the root network", recognise, .read = read_xml};
