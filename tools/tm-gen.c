/* tm-gen: made-up traffic, on the nodes of a stream or on new ones. */
#include "base/limits.h"
#include "base/message.h"
#include "series/clock.h"
#include "series/generate.h"

typedef struct {
    TrafficSettings traffic;
    int model, nodes, seed;
    double degree, capacity;
    bool metrics;
    const char *start, *step;
} Settings;

static bool check_settings(const Tool *tool, Settings *settings, Error *error)
{
    TrafficSettings *traffic = &settings->traffic;
    traffic->model = (TrafficModel)settings->model;
    traffic->seed = (uint64_t)settings->seed;
    if (!timestamp_parse(settings->start, &traffic->start, NULL))
        return fail(error, "--start: '%s' is not a time such as 2024-01-01T06:00", settings->start);
    if (settings->step && !duration_parse(settings->step, &traffic->step))
        return fail(error, "--step: '%s' is not a length of time such as 15min or 1h", settings->step);
    if (traffic->model == MODEL_SCENARIOS && (settings->step || tool_given(tool, "--start")))
        return fail(error, "scenarios have no times, so --start and --step do not apply");
    if (traffic->model != MODEL_GRAVITY && tool_given(tool, "--zones"))
        return fail(error, "--zones applies to --model gravity only");
    if (traffic->model != MODEL_SCENARIOS && tool_given(tool, "--least-factor"))
        return fail(error, "--least-factor applies to --model scenarios only");
    if (settings->nodes && tool->operand_count)
        return fail(error, "give --nodes or an input stream, not both");
    if (settings->degree == 0 && (settings->metrics || settings->capacity > 0))
        return fail(error, "%s needs --nodes and --degree", settings->metrics ? "--metrics" : "--capacity");
    return settings->nodes || settings->degree == 0 || fail(error, "--degree needs --nodes");
}

static bool find_nodes(Stream *stream, const Tool *tool, const Settings *settings, Error *error)
{
    if (!settings->nodes)
        return stream_read(stream, tool, error);
    Network *network = &stream->network;
    if (!generate_nodes(network, settings->nodes, settings->traffic.seed, error) ||
        (settings->degree > 0 && !generate_links(network, settings->degree, error)))
        return false;
    if (settings->metrics)
        generate_metrics(network);
    for (int e = 0; e < network->links.count; e++)
        network->links.at[e].capacity = settings->capacity;
    return true;
}

static void run(const Tool *tool, Settings *settings, Error *error)
{
    Stream stream = {0};
    if (check_settings(tool, settings, error) && find_nodes(&stream, tool, settings, error) &&
        generate_traffic(&stream, settings->traffic, error) && stream_write(&stream, tool, error))
        summary("%d %s of %s traffic on %d nodes", stream.matrices.count,
                plural(stream.matrices.count, "matrix", "matrices"), traffic_model_names[settings->model],
                stream.network.nodes.count);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {
        .traffic = {.count = -1, .step = -1, .demand = -1, .noise = -1, .zones = -1, .least_factor = 0.2},
        .model = MODEL_GRAVITY,
        .seed = 1,
        .start = "2024-01-01"};
    TrafficSettings *traffic = &settings.traffic;
    Option options[] = {
        {"--model", NULL, "one daily curve, random scenarios, or gravity with time zones",
         .choice = &settings.model, .choices = traffic_model_names},
        {"--nodes", "N", "make N nodes, and read no input", .integer = &settings.nodes, .least = 2,
         .most = 1000},
        {"--degree", "D", "with --nodes: also make a two-connected network of this mean degree",
         .real = &settings.degree, .least = 2, .most = 100},
        {"--metrics", NULL, "with --degree: give each link its length in km as its IGP metric",
         .flag = &settings.metrics},
        {"--capacity", "C", "with --degree: install this capacity on each link", .real = &settings.capacity,
         .positive = true},
        {"--count", "T", "matrices to make (default 12 daily, 100 scenarios, 168 gravity)",
         .integer = &traffic->count, .least = 1, .most = MAX_MATRICES},
        {"--start", "TIME", "time of the first matrix", .text = &settings.start},
        {"--step", "LENGTH", "time between matrices (default 1h; daily: one day over T)",
         .text = &settings.step},
        {"--demand", "V", "size of a typical demand (default that of the input, or 100; daily: 1)",
         .real = &traffic->demand, .positive = true},
        {"--noise", "R", "vary each value by up to this share (default 0.2 daily, 0 scenarios, 0.1 gravity)",
         .real = &traffic->noise, .most = 1},
        {"--zones", "HOURS", "gravity: time between west and east (default by longitude, or 3)",
         .real = &traffic->zones, .most = 24},
        {"--least-factor", "X", "scenarios: multiply each demand by a draw from X to 1.2",
         .real = &traffic->least_factor, .most = MOST_FACTOR},
        {"--seed", "N", "seed of the random draws", .integer = &settings.seed},
        {0},
    };
    Tool tool = {
        .name = "tm-gen",
        .about = "Makes up a series of traffic matrices, on the nodes of a stream or on --nodes new ones.\n",
        .example = "  tm-gen --model gravity --nodes 8 --degree 3 --count 168 | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
