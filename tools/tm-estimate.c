/* tm-estimate: traffic matrices from link counters. */
#include "base/file.h"
#include "base/limits.h"
#include "base/message.h"
#include "base/vector.h"
#include "estimate/misfit.h"
#include "export/sheet.h"
#include "series/clock.h"
#include "series/rounding.h"

typedef struct {
    const char *loads, *prior, *misfit, *interval;
    int method, metrics;
} Settings;

typedef struct {
    Stream stream;
    Graph graph;
    IgpRouting routing;
    RoutingMatrix shares;
    Counters counters;
    Series prior;
    Incidence incidence;
    Misfits misfits;
    OutputFile misfit_file;
} Job;

static bool check_settings(const Settings *settings, int *interval, Error *error)
{
    if (!settings->loads)
        return fail(error, "give the counters with --loads (see --help)");
    return !settings->interval || duration_parse(settings->interval, interval) ||
           fail(error, "--interval: '%s' is not a length of time such as 5min", settings->interval);
}

static bool find_routing(Job *job, const Tool *tool, MetricSource source, Error *error)
{
    const Network *network = &job->stream.network;
    job->graph = graph_of_links(network);
    if (!network->links.count)
        return fail(error, "the stream has no links (import the network with tm-import)");
    if (plan_routes_by_metrics(&job->stream.plan))
        tool_no_effect(tool, "--metrics", "on a plan with metrics of its own");
    if (source == METRICS_GIVEN || plan_routes_by_metrics(&job->stream.plan))
        return igp_routing_read(&job->routing, network, &job->stream.plan, &job->graph, error);
    double *capacity = igp_link_capacities(network, &job->stream.plan);
    bool any = vector_max(capacity, network->links.count) > 0;
    job->routing.metric = NEW(double, job->graph.arc_count);
    bool ok =
        (any || source == METRICS_HOPS ||
         fail(error, "--metrics inverse-capacity needs links with capacity")) &&
        igp_metrics_from(source, network, &job->graph, any ? capacity : NULL, job->routing.metric, error);
    free(capacity);
    return ok;
}

static bool read_prior(Job *job, const char *path, Error *error)
{
    Stream prior = {0};
    bool ok = stream_read_file(&prior, path, error) &&
              stream_align(&job->stream, &prior, path, NULL, &job->prior, error);
    stream_free(&prior);
    return ok;
}

static bool estimate(Job *job, const Tool *tool, EstimateMethod method, Error *error)
{
    Stream *stream = &job->stream;
    job->shares = routing_matrix_new(&stream->network, &job->graph, &job->routing);
    job->incidence = incidence_new(&stream->network, &job->graph, &job->shares, &job->counters);
    EstimateProblem problem = {&job->incidence, &job->counters.readings, &job->prior, method, tool->threads};
    Store matrices = {0};
    bool ok = estimate_matrices(&problem, &matrices, &job->misfits, error);
    if (ok) {
        misfits_tell(&job->misfits, &job->counters, &stream->network, &job->shares, &job->incidence);
        stream_start_over(stream, &matrices);
        char *text = text_format("from link counters, with a misfit of %.2f%%",
                                 100 * misfit_share(job->misfits.whole));
        property_set(&stream->meta, "estimated", text);
        free(text);
    }
    store_free(&matrices);
    return ok;
}

static bool put_misfits(Job *job, Error *error)
{
    const Network *network = &job->stream.network;
    Sheet sheet = {.sink = sink_open(fileno(job->misfit_file.file), job->misfit_file.path, false)};
    sheet_columns(&sheet, "source,target,link,readings,mean,misfit");
    for (int c = 0; c < job->counters.list.count; c++) {
        Counter counter = job->counters.list.at[c];
        Misfit own = job->misfits.by_counter[c];
        sheet_text(&sheet, counter.source == ALL_NODES ? "*" : network->nodes.at[counter.source].name);
        sheet_text(&sheet, counter.target == ALL_NODES ? "*" : network->nodes.at[counter.target].name);
        sheet_text(&sheet, counter.link == ALL_LINKS ? NULL : network->links.at[counter.link].id);
        sheet_number(&sheet, (double)own.count);
        sheet_number(&sheet, own.count ? round_to_digits(own.read / (double)own.count, 6) : (double)NAN);
        sheet_number(&sheet, own.count ? round_to_digits(own.misfit / (double)own.count, 3) : (double)NAN);
    }
    sheet_end(&sheet);
    return sink_close(sheet.sink, error);
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Job job = {0};
    Stream *stream = &job.stream;
    int interval = 0;
    if (check_settings(settings, &interval, error) &&
        (!settings->misfit || output_open(&job.misfit_file, settings->misfit, error)) &&
        stream_read(stream, tool, error) &&
        find_routing(&job, tool, (MetricSource)settings->metrics, error) &&
        counters_read(&job.counters, settings->loads, stream, &job.graph, interval, error) &&
        network_add_all_pairs(&stream->network, error) &&
        (!settings->prior || read_prior(&job, settings->prior, error)) &&
        estimate(&job, tool, (EstimateMethod)settings->method, error) &&
        (!settings->misfit || put_misfits(&job, error)) && stream_write(stream, tool, error) &&
        (!settings->misfit || output_commit(&job.misfit_file, error)))
        summary("%d %s from %d %s, with a misfit of %.2g%%", stream->matrices.count,
                plural(stream->matrices.count, "matrix", "matrices"), job.counters.list.count,
                plural(job.counters.list.count, "counter", "counters"),
                100 * misfit_share(job.misfits.whole));
    output_discard(&job.misfit_file);
    misfits_free(&job.misfits);
    incidence_free(&job.incidence);
    series_free(&job.prior);
    counters_free(&job.counters);
    routing_matrix_free(&job.shares);
    igp_routing_free(&job.routing);
    graph_free(&job.graph);
    stream_free(stream);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Tool tool = {
        .name = "tm-estimate",
        .about = "Estimates traffic matrices from link counters, on the network and metrics of a stream.\n",
        .example = "  tm-import links.csv | tm-estimate --loads counters.csv | tm-info\n",
        .writes_stream = true,
    };
    Option options[] = {
        {"--loads", "FILE", "the counters, as CSV: time, source, target, value", .text = &settings.loads},
        {"--prior", "FILE", "a stream of what the traffic is thought to be like", .text = &settings.prior},
        {"--metrics", NULL, "by which the network routes", .choice = &settings.metrics,
         .choices = (const char *const[]){"given", "hops", "inverse-capacity", NULL}},
        {"--method", NULL, "also learn from how the counters vary, or maximum entropy alone",
         .choice = &settings.method, .choices = estimate_method_names},
        {"--interval", "LENGTH", "average the readings within each such interval, such as 5min",
         .text = &settings.interval},
        {"--misfit", "FILE", "write each counter's mean reading and misfit, as CSV", .text = &settings.misfit,
         .unrecorded = true},
        {"--threads", "N", "threads to use", .integer = &tool.threads, .least = 1, .most = MAX_THREADS,
         .unrecorded = true},
        {0},
    };
    tool.options = options;
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
