/* tm-gen: made-up traffic, on the nodes of a stream or on new ones. */
#include "base/limits.h"
#include "base/message.h"
#include "series/clock.h"
#include "series/generate.h"

typedef struct {
    Recipe recipe;
    int model, nodes, seed;
    double degree;
    const char *start, *step;
} Settings;

static bool settle_recipe(const Tool *tool, Settings *settings, Error *error)
{
    Recipe *recipe = &settings->recipe;
    recipe->model = (TrafficModel)settings->model;
    recipe->seed = (uint64_t)settings->seed;
    if (!timestamp_parse(settings->start, &recipe->start, NULL))
        return fail(error, "--start: '%s' is not a time such as 2024-01-01T06:00", settings->start);
    if (settings->step && !duration_parse(settings->step, &recipe->step))
        return fail(error, "--step: '%s' is not a length of time such as 15min or 1h", settings->step);
    if (recipe->model == MODEL_SCENARIOS && (settings->step || tool_given(tool, "--start")))
        return fail(error, "scenarios have no times, so --start and --step do not apply");
    if (recipe->model != MODEL_GRAVITY && tool_given(tool, "--zones"))
        return fail(error, "--zones applies to --model gravity only");
    if (settings->nodes && tool->operand_count)
        return fail(error, "give --nodes or an input stream, not both");
    return settings->nodes || settings->degree == 0 || fail(error, "--degree needs --nodes");
}

static bool find_nodes(Stream *stream, const Tool *tool, const Settings *settings, Error *error)
{
    if (!settings->nodes)
        return stream_read(stream, tool, error);
    return generate_nodes(&stream->network, settings->nodes, settings->recipe.seed, error) &&
           (settings->degree == 0 || generate_links(&stream->network, settings->degree, error));
}

static void run(const Tool *tool, Settings *settings, Error *error)
{
    Stream stream = {0};
    if (settle_recipe(tool, settings, error) && find_nodes(&stream, tool, settings, error) &&
        generate_traffic(&stream, settings->recipe, error) && stream_write(&stream, tool, error))
        summary("%d %s of %s traffic on %d nodes", stream.matrices.count,
                plural(stream.matrices.count, "matrix", "matrices"), traffic_model_names[settings->model],
                stream.network.nodes.count);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {.recipe = {.count = -1, .step = -1, .demand = -1, .noise = -1, .zones = -1},
                         .model = MODEL_GRAVITY,
                         .seed = 1,
                         .start = "2024-01-01"};
    Recipe *recipe = &settings.recipe;
    Option options[] = {
        {"--model", NULL, "one daily curve, random scenarios, or gravity with time zones",
         .choice = &settings.model, .choices = traffic_model_names},
        {"--nodes", "N", "make N nodes, and read no input", .integer = &settings.nodes, .least = 2,
         .most = 1000},
        {"--degree", "D", "with --nodes: also make a two-connected network of this mean degree",
         .real = &settings.degree, .least = 2, .most = 100},
        {"--count", "T", "matrices to make (default 12 daily, 100 scenarios, 168 gravity)",
         .integer = &recipe->count, .least = 1, .most = MAX_MATRICES},
        {"--start", "TIME", "time of the first matrix", .text = &settings.start},
        {"--step", "LENGTH", "time between matrices (default 1h; daily: one day over T)",
         .text = &settings.step},
        {"--demand", "V", "size of a typical demand (default that of the input, or 100; daily: 1)",
         .real = &recipe->demand, .positive = true},
        {"--noise", "R", "vary each value by up to this share (default 0.2 daily, 0 scenarios, 0.1 gravity)",
         .real = &recipe->noise, .most = 1},
        {"--zones", "HOURS", "gravity: time between west and east (default by longitude, or 3)",
         .real = &recipe->zones, .most = 24},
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
