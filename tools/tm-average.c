/* tm-average: the typical day or week of a series, or the series in longer steps. */
#include "base/message.h"
#include "series/average.h"
#include "series/clock.h"

static const char *const period_names[] = {"day", "week", "none", NULL};
static const int periods[] = {DAY, WEEK, NO_PERIOD};

typedef struct {
    int period;
    const char *slot, *statistic;
    double offset; /* hours */
} Settings;

static bool check_settings(const Settings *settings, Averaging *averaging, Error *error)
{
    *averaging =
        (Averaging){.period = periods[settings->period], .offset = (int)lround(settings->offset * HOUR)};
    if (!statistic_parse(settings->statistic, &averaging->statistic))
        return fail(error,
                    "--stat: '%s' is not one of mean, min, median, max, or a percentile from p0 to p100",
                    settings->statistic);
    if (!duration_parse(settings->slot, &averaging->slot))
        return fail(error, "--slot: '%s' is not a length of time such as 15min or 1h", settings->slot);
    return averaging->period % averaging->slot == 0 ||
           fail(error, "--slot: %s does not divide a %s", settings->slot, period_names[settings->period]);
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0};
    Averaging averaging;
    bool ok = check_settings(settings, &averaging, error) && stream_read(&stream, tool, error);
    int count = stream.matrices.count;
    if (ok && averaging.period == NO_PERIOD && averaging.offset % averaging.slot == 0)
        tool_no_effect(tool, "--utc-offset", "with --period none, where it is a whole number of slots");
    ok = ok && average_slots(&stream, averaging, error) && stream_write(&stream, tool, error);
    if (ok && averaging.period == NO_PERIOD)
        summary("%d %s into %d, each the %s of %s", count, plural(count, "matrix", "matrices"),
                stream.matrices.count, settings->statistic, settings->slot);
    else if (ok)
        summary("%d %s into a %s %s of %d", count, plural(count, "matrix", "matrices"), settings->statistic,
                period_names[settings->period], stream.matrices.count);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {.period = 1, .statistic = "mean", .slot = "1h"};
    Option options[] = {
        {"--period", NULL, "what repeats; none only makes the steps longer", .choice = &settings.period,
         .choices = period_names},
        {"--slot", "LENGTH", "time that one matrix stands for, such as 15min", .text = &settings.slot},
        {"--stat", "mean|max|min|median|p95",
         "of each pair's values in a slot; pNN is any percentile (default mean)",
         .text = &settings.statistic},
        {"--utc-offset", "HOURS", "add this to each time, so that slots are in local time",
         .real = &settings.offset, .least = -14, .most = 14},
        {0},
    };
    Tool tool = {
        .name = "tm-average",
        .about = "Folds a series into its typical day or week, or resamples it in longer steps.\n"
                 "A missing interval does not count as zero.\n",
        .example = "  tm-gen --nodes 6 --count 672 | tm-average --period week --slot 1h | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
