#include "import/topology.h"

#include <math.h>
#include <strings.h>

#include "base/limits.h"
#include "base/number.h"
#include "import/amounts.h"
#include "import/link_table.h"

static const char *const own_keys[] = {"id", "source", "target", NULL};

bool topology_begin(Topology *topology, const Draft *draft, GraphKind kind, Error *error)
{
    static const int limits[] = {MAX_NODES, MAX_LINKS, MAX_PAIRS};
    static const char *const names[] = {"nodes", "links", "demands"};
    if (topology->items[kind].count == limits[kind])
        return draft_fail(draft, error, "more %s than the limit of %d", names[kind], limits[kind]);
    PUSH(topology->items[kind], (GraphItem){.line = input_line_number(draft->input)});
    return true;
}

GraphItem *topology_last(Topology *topology, GraphKind kind)
{
    return &topology->items[kind].at[topology->items[kind].count - 1];
}

void graph_item_set(GraphItem *item, const char *key, const char *value)
{
    char *text = text_copy(value), *to = text;
    for (const char *c = value; *c; c++) /* a label may run over several lines */
        if ((unsigned char)*c > ' ' || (to > text && to[-1] != ' '))
            *to++ = (unsigned char)*c > ' ' ? *c : ' ';
    to[to > text && to[-1] == ' ' ? -1 : 0] = '\0';
    for (const char *const *own = own_keys; *own; own++)
        key = strcasecmp(key, *own) == 0 ? *own : key;
    if (*text && *key && item->attributes.count <= MAX_KEYS)
        property_set(&item->attributes, key, text);
    free(text);
}

void topology_describe(Topology *topology, const char *key, const char *value)
{
    if (heading_is(key, "directed"))
        topology->directed = status_is_up(value) == 1;
    if (heading_is(key, UNIT_HEADINGS "|demand unit|rate unit|bw unit|link capacity unit"))
        topology->unit = unit_read(value);
}

/* The attribute with the best of these names, or NULL. */
static const char *attribute(const GraphItem *item, const char *names)
{
    const char *value = NULL;
    for (int i = 0, best = 0; i < item->attributes.count; i++) {
        HeadingKey key = heading_key(item->attributes.at[i].key);
        int rank = heading_rank(&key, names);
        if (rank >= 0 && (!value || rank <= best)) {
            value = item->attributes.at[i].value;
            best = rank;
        }
    }
    return value;
}

static bool is_set(const GraphItem *item, const char *names)
{
    const char *value = attribute(item, names);
    return value && status_is_up(value) == 1;
}

/* What the graph's nodes became. */
typedef struct {
    Topology *topology;
    Draft *draft;
    const char *file;
    Index ids;  /* into the graph's nodes */
    int *nodes; /* by node of the graph: its position in the network, or -1 for a group */
    bool *down;
} GraphBuilder;

static bool find_ends(const GraphBuilder *builder, const GraphItem *item, const char *kind, int *ends,
                      Error *error)
{
    for (int end = 0; end < 2; end++) {
        const char *key = end ? "target" : "source", *id = property_get(&item->attributes, key);
        if (!id)
            return fail_at(error, builder->file, item->line, "the %s has no %s", kind, key);
        ends[end] = index_find_text(&builder->ids, id);
        if (ends[end] < 0)
            return fail_at(error, builder->file, item->line, "the %s's %s '%.60s' is no node's id", kind, key,
                           id);
    }
    return true;
}

/* Marks the groups with -1, but for those that an edge or a demand ends at. */
static bool index_nodes(GraphBuilder *builder, Error *error)
{
    const Topology *topology = builder->topology;
    for (int v = 0; v < topology->items[GRAPH_NODE].count; v++) {
        const GraphItem *node = &topology->items[GRAPH_NODE].at[v];
        const char *id = property_get(&node->attributes, "id"),
                   *status = attribute(node, "status|is up|up|enabled|active");
        if (!id)
            return fail_at(error, builder->file, node->line, "the node has no id");
        if (index_add_text(&builder->ids, id, v) != v)
            return fail_at(error, builder->file, node->line, "two nodes have the id '%.60s'", id);
        builder->nodes[v] = is_set(node, "is group") ? -1 : 0;
        builder->down[v] = (status && status_is_up(status) == 0) || is_set(node, "down|disabled|failed");
    }
    for (GraphKind kind = GRAPH_EDGE; kind <= GRAPH_DEMAND; kind++)
        for (int i = 0, ends[2]; i < topology->items[kind].count; i++) {
            if (!find_ends(builder, &topology->items[kind].at[i], kind == GRAPH_EDGE ? "edge" : "demand",
                           ends, error))
                return false;
            builder->nodes[ends[0]] = builder->nodes[ends[1]] = 0;
        }
    return true;
}

static double number_of(const GraphItem *item, const char *names)
{
    const char *text = attribute(item, names);
    double value;
    return text && number_parse(text, &value) ? value : (double)NAN;
}

/* Geographic coordinates, where any node has them, and else those of the drawing. */
static void place_nodes(const GraphBuilder *builder)
{
    const GraphItem *items = builder->topology->items[GRAPH_NODE].at;
    int count = builder->topology->items[GRAPH_NODE].count;
    bool geographic = false;
    for (int v = 0; v < count; v++)
        geographic |= attribute(&items[v], "longitude|lon|lng|long") != NULL;
    for (int v = 0; v < count; v++) {
        double x = number_of(&items[v], geographic ? "longitude|lon|lng|long" : "x");
        double y = number_of(&items[v], geographic ? "latitude|lat" : "y");
        if (builder->nodes[v] < 0 || isnan(x) || isnan(y))
            continue;
        builder->draft->stream.network.nodes.at[builder->nodes[v]].x = x;
        builder->draft->stream.network.nodes.at[builder->nodes[v]].y = y;
        if (!geographic && builder->topology->drawn)
            draft_drawn(builder->draft);
    }
}

static bool add_node(GraphBuilder *builder, int v, const char *label, bool is_shared, int *renamed,
                     Error *error)
{
    const GraphItem *item = &builder->topology->items[GRAPH_NODE].at[v];
    Network *network = &builder->draft->stream.network;
    const char *id = property_get(&item->attributes, "id");
    Buffer name = {0};
    buffer_text(&name, label);
    if (is_shared)
        buffer_format(&name, "_%s", id);
    while (network_find_node(network, name.bytes) >= 0)
        buffer_format(&name, "_%s", id);
    *renamed += name.length > strlen(label);
    input_blame_line(builder->draft->input, item->line);
    bool ok = draft_node(builder->draft, name.bytes, &builder->nodes[v], error);
    free(name.bytes);
    if (!ok)
        return false;
    Node *node = &network->nodes.at[builder->nodes[v]];
    node_ids_add(&builder->draft->import->ids, id, node->name);
    if (is_set(item, "hyperedge|junction"))
        property_set(&node->extra, "junction", "yes");
    if (builder->down[v] && draft_first(builder->draft, "node down"))
        note("%s: the node %s is down, and so are its links", builder->file, node->name);
    return true;
}

static bool add_nodes(GraphBuilder *builder, Error *error)
{
    int count = builder->topology->items[GRAPH_NODE].count, renamed = 0;
    Texts labels = {0};
    Index firsts = {0}, shared = {0};
    for (int v = 0; v < count; v++) {
        PUSH(labels, name_composed(attribute(&builder->topology->items[GRAPH_NODE].at[v], "label|name|id")));
        if (builder->nodes[v] >= 0 && index_add_text(&firsts, labels.at[v], v) != v)
            index_add_text(&shared, labels.at[v], v);
    }
    bool ok = true;
    for (int v = 0; ok && v < count; v++)
        ok = builder->nodes[v] < 0 ||
             add_node(builder, v, labels.at[v], index_find_text(&shared, labels.at[v]) >= 0, &renamed, error);
    if (ok && renamed)
        note("%s: %d nodes share a label with another, so their ids are added to their names", builder->file,
             renamed);
    if (ok)
        place_nodes(builder);
    texts_free(&labels);
    index_free(&firsts);
    index_free(&shared);
    return ok;
}

/* The Topology Zoo gives a speed three times: LinkSpeedRaw in bit/s, and LinkSpeed in LinkSpeedUnits. */
static void merge_speeds(const GraphBuilder *builder, Properties *edge)
{
    const char *raw = property_get(edge, "LinkSpeedRaw"), *speed = property_get(edge, "LinkSpeed"),
               *unit = property_get(edge, "LinkSpeedUnits");
    if (!raw && !unit && (!speed || cell_is_amount(speed)))
        return;
    char *capacity =
        raw ? text_format("%s bit/s", raw) : text_format("%s %s", speed ? speed : "", unit ? unit : "");
    if (!raw && !cell_is_amount(capacity)) { /* such as "34-45 M" */
        if (draft_first(builder->draft, "odd speed"))
            warning("%s: the link speed '%.60s' is no amount, and is left unread", builder->file, capacity);
        text_replace(&capacity, NULL);
    }
    if (capacity && property_number(edge, "capacity", 0) == 0 &&
        property_number(edge, "LinkSpeedRaw", 1) != 0) {
        property_set(edge, "capacity", capacity);
        if (!builder->draft->options->greenfield && draft_first(builder->draft, "speeds"))
            note("%s: link speeds are taken as installed capacity (--greenfield drops it)", builder->file);
    }
    free(capacity);
    property_set(edge, "LinkSpeedRaw", NULL);
    property_set(edge, "LinkSpeed", NULL);
    property_set(edge, "LinkSpeedUnits", NULL);
}

/* Fills the table's cells with the edges' keys, and `keys` with their columns. Says if all have ids. */
static bool gather_keys(const GraphBuilder *builder, Table *table, Index *keys, bool *has_ids, Error *error)
{
    Index ids = {0};
    *has_ids = true;
    for (int e = 0; e < builder->topology->items[GRAPH_EDGE].count && table->cells.count <= MAX_KEYS; e++) {
        Properties *edge = &builder->topology->items[GRAPH_EDGE].at[e].attributes;
        merge_speeds(builder, edge);
        const char *id = property_get(edge, "id");
        *has_ids = *has_ids && id && index_add_text(&ids, id, e) == e;
        for (int i = 0; i < edge->count; i++)
            if (text_index(own_keys, edge->at[i].key) < 0 &&
                index_add_text(keys, edge->at[i].key, table->cells.count) == table->cells.count)
                PUSH(table->cells, edge->at[i].key);
    }
    index_free(&ids);
    return table->cells.count <= MAX_KEYS ||
           fail_at(error, builder->file, 0, "the edges have more keys than the limit of %d", MAX_KEYS);
}

/* In a graph, a cost beside a capacity is seldom a module's price: only --columns makes it one. */
static bool start_links(LinkTable *links, Error *error)
{
    link_columns(links->columns);
    links->columns[LINK_PRICE].names = "module cost|module price";
    for (int n = 0; n < links->table->named->count; n++)
        if (heading_is(links->table->named->at[n].role, "cost|price"))
            link_columns(links->columns);
    links->columns[LINK_SOURCE].names = "source";
    links->columns[LINK_TARGET].names = "target";
    links->columns[LINK_ID].names = "id";
    return table_take_header(links->table, links->columns, LINK_COLUMNS, error) &&
           link_table_start(links, error);
}

static bool add_links(GraphBuilder *builder, Table *table, Error *error)
{
    const Topology *topology = builder->topology;
    LinkTable links = {builder->draft, table, .metric_is_cost = topology->metric_is_cost};
    Index keys = {0};
    bool has_ids, ok = gather_keys(builder, table, &keys, &has_ids, error) && start_links(&links, error);
    char empty[] = "";
    for (int e = 0, ends[2]; ok && e < topology->items[GRAPH_EDGE].count; e++) {
        const GraphItem *edge = &topology->items[GRAPH_EDGE].at[e];
        for (int c = 0; c < table->cells.count; c++)
            table->cells.at[c] = empty;
        for (int i = 0, c; i < edge->attributes.count; i++)
            if ((c = index_find_text(&keys, edge->attributes.at[i].key)) >= 0)
                table->cells.at[c] = edge->attributes.at[i].value;
        input_blame_line(builder->draft->input, table->line = edge->line);
        ok = find_ends(builder, edge, "edge", ends, error);
        if (ok && (builder->down[ends[0]] || builder->down[ends[1]]))
            builder->draft->import->down_links++;
        else
            ok = ok && link_table_row(&links, has_ids ? property_get(&edge->attributes, "id") : NULL,
                                      builder->nodes[ends[0]], builder->nodes[ends[1]], error);
    }
    index_free(&keys);
    return ok;
}

static bool add_demands(GraphBuilder *builder, Table *table, Error *error)
{
    Draft *draft = builder->draft;
    const Topology *topology = builder->topology;
    char empty[] = "";
    PUSH(table->header, text_copy("demand"));
    PUSH(table->cells, empty);
    bool ok = true;
    for (int d = 0, ends[2], pair; ok && d < topology->items[GRAPH_DEMAND].count; d++) {
        const GraphItem *demand = &topology->items[GRAPH_DEMAND].at[d];
        table->cells.at[0] = empty;
        for (int i = 0; i < demand->attributes.count; i++)
            if (strcmp(demand->attributes.at[i].key, "value") == 0)
                table->cells.at[0] = demand->attributes.at[i].value;
        input_blame_line(draft->input, table->line = demand->line);
        double value;
        ok = find_ends(builder, demand, "demand", ends, error) &&
             draft_pair(draft, builder->nodes[ends[0]], builder->nodes[ends[1]], &pair, error) &&
             draft_traffic_cell(draft, table, 0, pair, &value, error);
        if (ok)
            draft_demand(draft, pair, value);
    }
    return ok && (!draft->has_demands || draft_matrix(draft, NULL, error));
}

static bool read_as_table(GraphBuilder *builder, bool (*read)(GraphBuilder *, Table *, Error *), Error *error)
{
    Table table = table_in_memory(builder->file);
    table.named = &builder->draft->import->columns;
    table.unit = builder->topology->unit;
    bool ok = read(builder, &table, error);
    table_close(&table);
    return ok;
}

bool topology_build(Topology *topology, Draft *draft, Error *error)
{
    int count = topology->items[GRAPH_NODE].count;
    GraphBuilder builder = {topology, draft, input_name(draft->input), .nodes = NEW(int, count),
                            .down = NEW(bool, count)};
    draft->ways = topology->directed ? WAYS_ONE : WAYS_BOTH;
    bool sets_unit = topology->items[GRAPH_DEMAND].count && topology->unit.kind == UNIT_RATE;
    bool ok = (!sets_unit || draft_unit(draft, topology->unit.name, error)) &&
              (count || fail_at(error, builder.file, 0, "the graph has no nodes")) &&
              index_nodes(&builder, error) && add_nodes(&builder, error) &&
              read_as_table(&builder, add_links, error) && read_as_table(&builder, add_demands, error);
    input_blame_line(draft->input, 0);
    index_free(&builder.ids);
    free(builder.nodes);
    free(builder.down);
    return ok;
}

void topology_free(Topology *topology)
{
    for (int kind = 0; kind < GRAPH_KINDS; kind++) {
        for (int i = 0; i < topology->items[kind].count; i++)
            properties_free(&topology->items[kind].at[i].attributes);
        free(topology->items[kind].at);
    }
}
