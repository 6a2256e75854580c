/* tm-normalize: scales the traffic, or converts the unit. */
#include "base/message.h"
#include "base/number.h"
#include "series/scale.h"

/* A number is 0 where it was not given. */
typedef struct {
    double load, capacity, scale;
    const char *unit;
} Settings;

static bool check_settings(const Settings *settings, Error *error)
{
    if (settings->load == 0 && settings->capacity == 0 && settings->scale == 0 && !settings->unit)
        return fail(error, "nothing to do: give --load with --capacity, --scale or --unit (see --help)");
    if ((settings->load > 0) != (settings->capacity > 0))
        return fail(error, "--load and --capacity go together: the load is a share of that capacity");
    return settings->load == 0 || settings->scale == 0 || fail(error, "give --load or --scale, not both");
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0};
    double factor = settings->scale > 0 ? settings->scale : 1;
    bool ok =
        check_settings(settings, error) && stream_read(&stream, tool, error) &&
        (!settings->unit || scale_to_unit(&stream, settings->unit, error)) &&
        (settings->load > 0 ? stream_has_matrices(&stream, error) &&
                                  scale_to_load(&stream, settings->load, settings->capacity, &factor, error)
                            : scale_traffic(&stream, factor, error)) &&
        stream_write(&stream, tool, error);
    int count = stream.matrices.count;
    if (ok && (settings->load > 0 || settings->scale > 0))
        summary("%d %s scaled by %s", count, plural(count, "matrix", "matrices"), number_brief(factor).text);
    else if (ok)
        summary("%d %s in %s", count, plural(count, "matrix", "matrices"),
                property_get(&stream.meta, "unit"));
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Option options[] = {
        {"--load", "RHO", "scale until the mean demand of the largest matrix is RHO times the capacity",
         .real = &settings.load, .positive = true},
        {"--capacity", "C", "the capacity that --load refers to", .real = &settings.capacity,
         .positive = true},
        {"--scale", "F", "multiply the traffic by F", .real = &settings.scale, .positive = true},
        {"--unit", "U", "first convert traffic and capacities to this unit, such as Gbit/s",
         .text = &settings.unit},
        {0},
    };
    Tool tool = {
        .name = "tm-normalize",
        .about = "Scales the traffic of a stream to a load or by a factor, or converts its unit.\n",
        .example = "  tm-gen --nodes 6 | tm-normalize --load 1 --capacity 1000 | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
