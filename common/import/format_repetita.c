/*
 * REPETITA: a .graph file of nodes and one-way edges, and a .demands file of one matrix. Each section is a
 * line with its name and count, a header, and rows. Nodes are referred to by position, from 0.
 */
#include "import/formats.h"

#include "base/number.h"
#include "import/amounts.h"
#include "import/topology.h"

static const char unit[] = "kbit/s";

typedef struct {
    Draft *draft;
    Buffer line;
    Texts words; /* within `line`; none at the end of the file */
    Topology topology;
} RepetitaReader;

/* Whether the head starts with this word and a count, above a header that starts with "label". */
static bool opens_section(const char *head, const char *name)
{
    if (strncmp(head, name, strlen(name)) != 0)
        return false;
    head += strlen(name);
    return strncmp(head + strspn(head, " \t0123456789"), "\nlabel", strlen("\nlabel")) == 0;
}

static bool recognise_graph(const char *head)
{
    return opens_section(head, "NODES");
}

static bool recognise_demands(const char *head)
{
    return opens_section(head, "DEMANDS");
}

static bool next_row(RepetitaReader *reader, Error *error)
{
    return input_words(reader->draft->input, &reader->line, &reader->words, error);
}

static bool row_starts(const RepetitaReader *reader, const char *word)
{
    return reader->words.count && strcmp(reader->words.at[0], word) == 0;
}

typedef bool RepetitaRow(RepetitaReader *reader, char **words, Error *error);

/* From the section's first line up to that of the edges, or to the end. `header` has `width` words. */
static bool read_section(RepetitaReader *reader, const char *name, const char *const *header, int width,
                         RepetitaRow *read_row, Error *error)
{
    Draft *draft = reader->draft;
    int stated = -1, rows = 0;
    if (!row_starts(reader, name) || reader->words.count > 2 ||
        (reader->words.count == 2 && !number_parse_int(reader->words.at[1], &stated)))
        return draft_fail(draft, error, "expected the line '%s' with their count", name);
    bool ok = next_row(reader, error);
    for (int i = 0; ok && i < width; i++)
        if (i >= reader->words.count || strcmp(reader->words.at[i], header[i]) != 0)
            return draft_fail(draft, error, "column %d of %s should be headed '%s'", i + 1, name, header[i]);
    int columns = reader->words.count;
    for (; ok && (ok = next_row(reader, error)) && reader->words.count; rows++) {
        if (row_starts(reader, "EDGES") && reader->words.count <= 2)
            break;
        ok = reader->words.count == columns
                 ? read_row(reader, reader->words.at, error)
                 : draft_fail(draft, error, "the row has %d fields, but the header has %d",
                              reader->words.count, columns);
    }
    return ok && (stated < 0 || rows == stated ||
                  draft_fail(draft, error, "%s announces %d rows, but has %d (is the file cut short?)", name,
                             stated, rows));
}

static bool read_node(RepetitaReader *reader, char **words, Error *error)
{
    Topology *topology = &reader->topology;
    if (!topology_begin(topology, reader->draft, GRAPH_NODE, error))
        return false;
    GraphItem *node = topology_last(topology, GRAPH_NODE);
    graph_item_set(node, "id", number_exact(topology->items[GRAPH_NODE].count - 1).text);
    graph_item_set(node, "label", words[0]);
    graph_item_set(node, "x", words[1]);
    graph_item_set(node, "y", words[2]);
    return true;
}

static bool read_edge(RepetitaReader *reader, char **words, Error *error)
{
    static const char *const keys[] = {"id", "source", "target", "metric", "capacity"};
    if (!topology_begin(&reader->topology, reader->draft, GRAPH_EDGE, error))
        return false;
    for (int i = 0; i < LENGTH(keys); i++)
        graph_item_set(topology_last(&reader->topology, GRAPH_EDGE), keys[i], words[i]);
    return true;
}

static bool read_demand(RepetitaReader *reader, char **words, Error *error)
{
    Draft *draft = reader->draft;
    int ends[2], pair;
    double value;
    for (int end = 0, position; end < 2; end++) {
        if (!number_parse_int(words[1 + end], &position) || position < 0)
            return draft_fail(draft, error, "'%.60s' is no position of a node", words[1 + end]);
        if (!draft_node(draft, number_exact(position).text, &ends[end], error))
            return false;
    }
    if (!draft_amount(draft, words[3], "demand", &value, error) ||
        !draft_pair(draft, ends[0], ends[1], &pair, error))
        return false;
    draft_demand(draft, pair, value);
    return true;
}

static bool finish(RepetitaReader *reader, bool ok, Error *error)
{
    ok = ok &&
         (!reader->words.count || draft_fail(reader->draft, error, "the file should end before this line"));
    topology_free(&reader->topology);
    free(reader->line.bytes);
    free(reader->words.at);
    return ok;
}

static bool read_graph(Draft *draft, Error *error)
{
    static const char *const nodes[] = {"label", "x", "y"}, *const edges[] = {"label", "src", "dest",
                                                                              "weight", "bw"};
    RepetitaReader reader = {draft, .topology.directed = true};
    bool ok = draft_unit(draft, unit, error) && next_row(&reader, error) &&
              read_section(&reader, "NODES", nodes, LENGTH(nodes), read_node, error) &&
              read_section(&reader, "EDGES", edges, LENGTH(edges), read_edge, error) &&
              topology_build(&reader.topology, draft, error);
    return finish(&reader, ok, error);
}

static bool read_demands(Draft *draft, Error *error)
{
    static const char *const header[] = {"label", "src", "dest", "bw"};
    RepetitaReader reader = {.draft = draft};
    draft->import->ids.traffic = NODES_BY_ID;
    bool ok = draft_unit(draft, unit, error) && next_row(&reader, error) &&
              read_section(&reader, "DEMANDS", header, LENGTH(header), read_demand, error) &&
              (draft->has_demands || draft_fail(draft, error, "there is a header, but no demand below it")) &&
              draft_matrix(draft, NULL, error);
    return finish(&reader, ok, error);
}

const Format format_repetita = {"repetita", true, "NODES above a header", recognise_graph,
                                .read = read_graph};
const Format format_repetita_demands = {"repetita-demands", false, "DEMANDS above a header",
                                        recognise_demands, .read = read_demands};
