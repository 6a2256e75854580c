/* A traffic matrix of the TOTEM toolbox. */
#include "import/formats.h"

#include "import/amounts.h"
#include "import/labels.h"
#include "import/xml.h"

typedef struct {
    Draft *draft;
    char *label;
    int source, pair;
    bool in_matrix, in_demand, has_matrix;
} TotemReader;

static bool recognise(const char *head)
{
    return xml_root_is(head, "TrafficMatrixFile") || xml_root_is(head, "IntraTM");
}

static bool on_start(void *context, const XmlElement *element, Error *error)
{
    TotemReader *reader = context;
    Draft *draft = reader->draft;
    if (xml_is(element, "units", "unit") && strcmp(xml_attribute(element, "type"), "bandwidth") == 0)
        return draft_unit(draft, xml_attribute(element, "value"), error);
    if (strcmp(element->name, "IntraTM") == 0) {
        if (reader->has_matrix)
            return draft_fail(draft, error, "a second IntraTM: a file holds the matrix of one domain");
        reader->in_matrix = reader->has_matrix = true;
    }
    if (xml_is(element, "IntraTM", "src"))
        return draft_node(draft, xml_attribute(element, "id"), &reader->source, error);
    reader->in_demand = reader->in_matrix && reader->source >= 0 && xml_is(element, "src", "dst");
    int target;
    return !reader->in_demand || (draft_node(draft, xml_attribute(element, "id"), &target, error) &&
                                  draft_pair(draft, reader->source, target, &reader->pair, error));
}

static bool on_end(void *context, const XmlElement *element, Error *error)
{
    TotemReader *reader = context;
    if (xml_is(element, "info", "date") && *element->text) {
        free(reader->label);
        reader->label = label_of_time(reader->draft, element->text);
    }
    reader->in_matrix = reader->in_matrix && strcmp(element->name, "IntraTM") != 0;
    if (!reader->in_matrix || !xml_is(element, "src", "dst"))
        return true;
    double value;
    if (!reader->in_demand)
        return draft_fail(reader->draft, error, "a dst element holds a number, and stands in a src element");
    if (!draft_amount(reader->draft, element->text, "demand", &value, error))
        return false;
    draft_demand(reader->draft, reader->pair, value);
    reader->in_demand = false;
    return true;
}

static bool read_matrix(Draft *draft, Error *error)
{
    TotemReader reader = {draft, .source = -1};
    bool ok = xml_read(draft->input, on_start, on_end, &reader, error) &&
              (reader.has_matrix ||
               draft_fail(draft, error, "the file has no IntraTM, and so no traffic between nodes"));
    draft->has_gap = !draft->has_demands;
    ok = ok && draft_matrix(draft, reader.label, error);
    free(reader.label);
    return ok;
}

const Format format_totem = {"totem", false, "the root TrafficMatrixFile or IntraTM", recognise,
                             .read = read_matrix};
