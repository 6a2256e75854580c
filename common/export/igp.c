/* The tables of routing by metrics: what to configure, the paths that follow, and the link counters. */
#include "export/tables.h"

#include "base/message.h"
#include "igp/shares.h"

/* The most paths that are listed for one pair. Their number can double with every hop. */
#define MOST_PATHS 1e6

static double or_empty(double metric)
{
    return metric > 0 ? metric : (double)NAN;
}

static void put_metric(Sheet *sheet, const Network *network, const Link *link, bool back, double old,
                       double new)
{
    put_ends(sheet, network, back ? link->b : link->a, back ? link->a : link->b);
    sheet_text(sheet, link->id);
    sheet_number(sheet, or_empty(old));
    sheet_number(sheet, or_empty(new));
}

bool put_metrics(const Stream *stream, Sheet *sheet, Error *error)
{
    const Network *network = &stream->network;
    bool planned = plan_routes_by_metrics(&stream->plan);
    LinkMetric *chosen = NEW(LinkMetric, network->links.count);
    bool ok = !planned || plan_metrics(&stream->plan, network, chosen, error);
    sheet_columns(sheet, "router,neighbour,link,old,new");
    for (int e = 0; ok && e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        LinkMetric old;
        Error ignored;
        if (!link_metric(link, &old, &ignored))
            old = (LinkMetric){0, 0};
        LinkMetric new = planned ? chosen[e] : old;
        if (old.forward == 0 && new.forward == 0)
            continue;
        put_metric(sheet, network, link, false, old.forward, new.forward);
        if (network->link_model != LINKS_DIRECTED)
            put_metric(sheet, network, link, true, old.backward, new.backward);
    }
    free(chosen);
    return ok;
}

bool put_segments(const Stream *stream, Sheet *sheet, Error *error)
{
    (void)error;
    sheet_columns(sheet, "source,target,fraction,waypoints");
    for (int i = 0; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        if (!text_equal(record->kind, "segments"))
            continue;
        sheet_text(sheet, record->fields.at[0]);
        sheet_text(sheet, record->fields.at[1]);
        sheet_number(sheet, record_number(record, 2));
        sheet_texts(sheet, (const char *const *)record->fields.at + 3, record->fields.count - 3);
    }
    return true;
}

/* ---- Paths ---- */

typedef struct {
    const Stream *stream;
    Sheet *sheet;
    Adjacency adjacency;
    IgpRouting routing;
    double **distance, **paths; /* by target, then by node; made when first needed */
    int pair;
    Ints stops, links; /* the waypoints visited and the target; the path so far */
} PathLister;

static const double *distances_to(PathLister *lister, int target)
{
    const Adjacency *adjacency = &lister->adjacency;
    if (lister->distance[target])
        return lister->distance[target];
    int nodes = adjacency->graph->node_count, *order = NEW(int, nodes);
    double *distance = lister->distance[target] = NEW(double, nodes);
    double *paths = lister->paths[target] = NEW(double, nodes);
    HeapEntry *room = NEW(HeapEntry, adjacency->graph->arc_count + 2);
    int reached = equal_cost_distances(adjacency, lister->routing.metric, target, distance, order, room);
    paths[target] = 1;
    for (int i = 1; i < reached; i++)
        for (int j = adjacency->out_start[order[i]]; j < adjacency->out_start[order[i] + 1]; j++)
            if (is_next_hop(lister->routing.metric, distance, order[i], adjacency->out[j]))
                paths[order[i]] += paths[adjacency->out[j].node];
    free(order);
    free(room);
    return distance;
}

static void list_paths(PathLister *lister, int node, int stop, double fraction)
{
    const Adjacency *adjacency = &lister->adjacency;
    while (stop < lister->stops.count && lister->stops.at[stop] == node)
        stop++;
    if (stop == lister->stops.count) {
        Route route = {
            .scope = SCOPE_EVERY, .pair = lister->pair, .hops = lister->links.count, .fraction = fraction};
        put_route(lister->sheet, lister->stream, &route, lister->links.at, NULL);
        return;
    }
    const double *distance = lister->distance[lister->stops.at[stop]], *metric = lister->routing.metric;
    int ways = 0;
    for (int j = adjacency->out_start[node]; j < adjacency->out_start[node + 1]; j++)
        ways += is_next_hop(metric, distance, node, adjacency->out[j]);
    for (int j = adjacency->out_start[node]; j < adjacency->out_start[node + 1] && !lister->sheet->broken;
         j++)
        if (is_next_hop(metric, distance, node, adjacency->out[j])) {
            PUSH(lister->links, adjacency->graph->arcs[adjacency->out[j].arc].link);
            list_paths(lister, adjacency->out[j].node, stop, fraction / ways);
            lister->links.count--;
        }
}

/* Sets the stops, and returns the count of paths. */
static double find_stops(PathLister *lister, const SegmentList *list)
{
    const Pair *pair = &lister->stream->network.pairs.at[list->pair];
    const double *to_target = distances_to(lister, pair->target);
    double paths = 1;
    lister->pair = list->pair;
    lister->stops.count = 0;
    for (int i = 0, at = pair->source; i <= list->count; i++) {
        int stop = i < list->count ? segment_list_waypoints(&lister->routing, list)[i] : pair->target;
        if (!waypoint_is_visited(distances_to(lister, stop), to_target, at, stop))
            continue;
        PUSH(lister->stops, stop);
        paths *= lister->paths[stop][at];
        at = stop;
    }
    return lister->stops.count ? paths : 0;
}

/* A first pass only counts, so that a refusal leaves no output. */
static bool list_pairs(PathLister *lister, bool counting, Error *error)
{
    const Network *network = &lister->stream->network;
    const IgpRouting *routing = &lister->routing;
    for (int k = 0, i = 0; k < network->pairs.count; k++)
        do {
            bool steered = i < routing->lists.count && routing->lists.at[i].pair == k;
            SegmentList list = steered ? routing->lists.at[i++] : (SegmentList){k, 1, 0, 0};
            double paths = find_stops(lister, &list);
            if (paths > MOST_PATHS)
                return fail(error, "pair %s has over a million equal-cost paths, too many to list",
                            pair_text(network, k).text);
            if (!counting && paths > 0 && list.fraction > 0)
                list_paths(lister, network->pairs.at[k].source, 0, list.fraction);
        } while (i < routing->lists.count && routing->lists.at[i].pair == k);
    return true;
}

bool put_equal_cost_paths(const Stream *stream, Sheet *sheet, Error *error)
{
    Graph graph = graph_of_links(&stream->network);
    PathLister lister = {stream, sheet, adjacency_new(&graph), .distance = NEW(double *, graph.node_count),
                         .paths = NEW(double *, graph.node_count)};
    bool ok = igp_routing_read(&lister.routing, &stream->network, &stream->plan, &graph, error) &&
              list_pairs(&lister, true, error) && list_pairs(&lister, false, error);
    for (int v = 0; v < graph.node_count; v++) {
        free(lister.distance[v]);
        free(lister.paths[v]);
    }
    free(lister.distance);
    free(lister.paths);
    free(lister.stops.at);
    free(lister.links.at);
    igp_routing_free(&lister.routing);
    adjacency_free(&lister.adjacency);
    graph_free(&graph);
    return ok;
}

/* ---- Link counters ---- */

static bool has_parallel_arcs(const Graph *graph)
{
    Index seen = {0};
    bool parallel = false;
    for (int a = 0; a < graph->arc_count && !parallel; a++)
        parallel =
            index_add(&seen, (int[]){graph->arcs[a].tail, graph->arcs[a].head}, 2 * sizeof(int), a) != a;
    index_free(&seen);
    return parallel;
}

typedef struct {
    const Network *network;
    Graph graph;
    IgpRouting routing;
    RoutingMatrix matrix;
    bool parallel, numbered;
    double *loads, *sent, *received;
} CounterTable;

/* `arc` is -1 for a node's total. */
static void put_counter(Sheet *sheet, const CounterTable *table, const Cursor *cursor, int arc, int source,
                        int target, double value)
{
    const Network *network = table->network;
    if (table->numbered)
        sheet_number(sheet, cursor->position + 1);
    sheet_text(sheet, cursor->matrix.label);
    sheet_text(sheet, source < 0 ? "*" : network->nodes.at[source].name);
    sheet_text(sheet, target < 0 ? "*" : network->nodes.at[target].name);
    if (table->parallel) {
        const Link *link = arc < 0 ? NULL : &network->links.at[table->graph.arcs[arc].link];
        sheet_text(sheet, link ? link->id : NULL);
        sheet_text(sheet, !link ? NULL : link->a == source ? "forward" : "backward");
    }
    sheet_number(sheet, value);
}

static void put_counters(Sheet *sheet, CounterTable *table, const Cursor *cursor)
{
    const Graph *graph = &table->graph;
    routing_matrix_loads(&table->matrix, cursor->matrix.values, table->loads);
    CLEAR(table->sent, graph->node_count);
    CLEAR(table->received, graph->node_count);
    for (int k = 0; k < table->network->pairs.count; k++) {
        table->sent[table->network->pairs.at[k].source] += cursor->matrix.values[k];
        table->received[table->network->pairs.at[k].target] += cursor->matrix.values[k];
    }
    for (int a = 0; a < graph->arc_count; a++)
        if (table->routing.metric[a] < INFINITY)
            put_counter(sheet, table, cursor, a, graph->arcs[a].tail, graph->arcs[a].head, table->loads[a]);
    for (int v = 0; v < graph->node_count; v++) {
        put_counter(sheet, table, cursor, -1, v, -1, table->sent[v]);
        put_counter(sheet, table, cursor, -1, -1, v, table->received[v]);
    }
}

static bool all_traffic_has_a_path(const Stream *stream, const RoutingMatrix *matrix, Error *error)
{
    double *peaks = NULL;
    bool ok = true;
    for (int k = 0; ok && k < matrix->pair_count; k++)
        if (matrix->start[k] == matrix->start[k + 1])
            ok = (peaks || stream_peaks(stream, &peaks, error)) &&
                 (peaks[k] == 0 || fail(error, "pair %s has traffic, and no path on the links of the IGP",
                                        pair_text(&stream->network, k).text));
    free(peaks);
    return ok;
}

bool put_loads(const Stream *stream, Sheet *sheet, Error *error)
{
    const Network *network = &stream->network;
    CounterTable table = {network, .graph = graph_of_links(network)};
    MatrixLabels labels;
    bool ok = igp_routing_read(&table.routing, network, &stream->plan, &table.graph, error) &&
              survey_labels(stream, true, &labels, error) &&
              (network_find_node(network, "*") < 0 ||
               fail(error, "a node is named *, which in link counters stands for all nodes"));
    if (ok) {
        table.matrix = routing_matrix_new(network, &table.graph, &table.routing);
        ok = all_traffic_has_a_path(stream, &table.matrix, error);
    }
    if (ok) {
        if (plan_exists(&stream->plan) && !plan_routes_by_metrics(&stream->plan))
            warning("the loads are those under the links' metrics, and not under the plan's routes");
        table.parallel = has_parallel_arcs(&table.graph);
        table.numbered = !labels.telling;
        table.loads = NEW(double, table.graph.arc_count + 2 * table.graph.node_count);
        table.sent = table.loads + table.graph.arc_count;
        table.received = table.sent + table.graph.node_count;
        sheet_columns(sheet, table.numbered ? "matrix" : "");
        sheet_columns(sheet, table.parallel ? "time,source,target,link,direction,value"
                                            : "time,source,target,value");
        Cursor cursor = stream_cursor(stream);
        while (!sheet->broken && cursor_next(&cursor))
            put_counters(sheet, &table, &cursor);
        ok = cursor_close(&cursor, error);
    }
    free(table.loads);
    routing_matrix_free(&table.matrix);
    igp_routing_free(&table.routing);
    graph_free(&table.graph);
    return ok;
}
