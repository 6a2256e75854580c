#include "series/generate.h"

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "graph/graph.h"
#include "series/clock.h"
#include "series/rounding.h"

enum { GENERATED_DIGITS = 6 };

const char *const traffic_model_names[] = {"daily", "scenarios", "gravity", NULL};

static const struct {
    int count;
    int step; /* 0 spreads the matrices over one day */
    double noise;
    bool timed;
    void (*prepare)(Generator *generator);
    void (*fill)(Generator *generator, int64_t time, double *values);
} models[] = {
    [MODEL_DAILY] = {12, 0, 0.2, true, daily_prepare, daily_fill},
    [MODEL_SCENARIOS] = {100, 0, 0, false, scenarios_prepare, scenarios_fill},
    [MODEL_GRAVITY] = {168, HOUR, 0.1, true, gravity_prepare, gravity_fill},
};

static bool fill_in_defaults(TrafficSettings *settings, Error *error)
{
    if (settings->count < 0)
        settings->count = models[settings->model].count;
    if (settings->step < 0)
        settings->step = models[settings->model].step;
    if (settings->step == 0)
        settings->step = settings->count < DAY ? DAY / settings->count : 1;
    if (settings->noise < 0)
        settings->noise = models[settings->model].noise;
    int64_t last;
    civil_to_seconds((Civil){9999, 12, 31, 23, 59, 59}, &last);
    return settings->start + (int64_t)(settings->count - 1) * settings->step <= last ||
           fail(error, "the series would run past the year 9999 (give a shorter --step)");
}

static bool declare_pairs(Network *network, Error *error)
{
    int nodes = network->nodes.count;
    if (nodes < 2)
        return fail(error, "traffic needs two nodes, and the stream has %d (give a network, or --nodes)",
                    nodes);
    return network_add_all_pairs(network, error);
}

static void note_silent_nodes(const Network *network)
{
    bool *linked = NEW(bool, network->nodes.count);
    for (int e = 0; e < network->links.count; e++)
        linked[network->links.at[e].a] = linked[network->links.at[e].b] = true;
    int unlinked = 0, junctions = 0;
    for (int v = 0; v < network->nodes.count; v++) {
        unlinked += network->links.count && !linked[v];
        junctions += node_is_junction(&network->nodes.at[v]);
    }
    if (unlinked)
        note("%d %s no traffic", unlinked,
             plural(unlinked, "node without links gets", "nodes without links get"));
    if (junctions)
        note("%d %s no traffic", junctions, plural(junctions, "junction gets", "junctions get"));
    free(linked);
}

/* Marks the nodes that a path from `source` leads to. */
static void mark_reachable(const Graph *graph, int source, bool *reached)
{
    int *queue = NEW(int, graph->node_count), count = 1;
    queue[0] = source;
    reached[source] = true;
    for (int i = 0; i < count; i++)
        for (int out = graph->out_start[queue[i]]; out < graph->out_start[queue[i] + 1]; out++) {
            int head = graph->arcs[graph->out[out]].head;
            if (!reached[head])
                queue[count++] = head;
            reached[head] = true;
        }
    free(queue);
}

/* A junction is no router, and no design could carry traffic that has no path. */
static void clear_impossible_pairs(Generator *generator)
{
    const Network *network = generator->network;
    size_t nodes = (size_t)network->nodes.count;
    Graph graph = graph_of_links(network);
    bool *reached = NEW(bool, nodes *nodes);
    for (int v = 0; v < graph.node_count; v++)
        mark_reachable(&graph, v, reached + (size_t)v * nodes);
    int pathless = 0;
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        bool has_path = !network->links.count || reached[(size_t)pair->source * nodes + (size_t)pair->target];
        pathless += !has_path;
        if (!has_path || node_is_junction(&network->nodes.at[pair->source]) ||
            node_is_junction(&network->nodes.at[pair->target]))
            generator->base[d] = 0;
    }
    note_silent_nodes(network);
    if (pathless)
        note("%d %s no traffic", pathless,
             plural(pathless, "pair without a path gets", "pairs without a path get"));
    free(reached);
    graph_free(&graph);
}

static bool make_matrices(Generator *generator, Store *store, Error *error)
{
    const TrafficSettings *settings = &generator->settings;
    int width = generator->network->pairs.count;
    double *values = NEW(double, width);
    Progress progress = progress_start();
    bool ok = true;
    for (int t = 0; ok && t < settings->count; t++) {
        int64_t time = settings->start + (int64_t)t * settings->step;
        models[settings->model].fill(generator, time, values);
        for (int d = 0; d < width; d++) {
            double factor = 1 + settings->noise * (2 * random_real(&generator->random) - 1);
            values[d] = round_to_digits(values[d] * factor, GENERATED_DIGITS);
        }
        TimeText moment = timestamp_text(time);
        NumberText number = number_exact(t + 1);
        Matrix matrix = {models[settings->model].timed ? moment.text : number.text, NO_CLUSTER, width,
                         values};
        ok = store_add(store, &matrix, error);
        progress_show(&progress, "%d of %d matrices", t + 1, settings->count);
    }
    free(values);
    return ok;
}

bool generate_traffic(Stream *stream, TrafficSettings settings, Error *error)
{
    if (!fill_in_defaults(&settings, error) || !declare_pairs(&stream->network, error))
        return false;
    Generator generator = {
        &stream->network, settings, {settings.seed}, NULL, NEW(DailyProfile, stream->network.nodes.count)};
    Store matrices = {0};
    bool ok = stream_peaks(stream, &generator.base, error);
    if (ok) {
        models[settings.model].prepare(&generator);
        clear_impossible_pairs(&generator);
        ok = make_matrices(&generator, &matrices, error);
    }
    if (ok)
        stream_start_over(stream, &matrices);
    store_free(&matrices);
    free(generator.base);
    free(generator.profiles);
    return ok;
}
