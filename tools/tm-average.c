/* tm-average: the typical day or week of a series. */
#include "base/message.h"
#include "series/average.h"
#include "series/clock.h"

static const char *const period_names[] = {"day", "week", NULL};

typedef struct {
    int period, statistic;
    const char *slot;
    double offset; /* hours */
} Settings;

static bool settle(const Settings *settings, Averaging *averaging, Error *error)
{
    *averaging = (Averaging){.period = settings->period ? WEEK : DAY,
                             .offset = (int)lround(settings->offset * HOUR),
                             .statistic = (Statistic)settings->statistic};
    if (!duration_parse(settings->slot, &averaging->slot))
        return fail(error, "--slot: '%s' is not a length of time such as 15min or 1h", settings->slot);
    return averaging->period % averaging->slot == 0 ||
           fail(error, "--slot: %s does not divide a %s", settings->slot, period_names[settings->period]);
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0};
    Averaging averaging;
    bool ok = settle(settings, &averaging, error) && stream_read(&stream, tool, error);
    int count = stream.matrices.count;
    if (ok && average_period(&stream, averaging, error) && stream_write(&stream, tool, error))
        summary("%d %s into a %s %s of %d", count, plural(count, "matrix", "matrices"),
                statistic_names[settings->statistic], period_names[settings->period], stream.matrices.count);
    stream_free(&stream);
}

int main(int argc, char **argv)
{
    Settings settings = {.period = 1, .statistic = STATISTIC_MEAN, .slot = "1h"};
    Option options[] = {
        {"--period", NULL, "what repeats", .choice = &settings.period, .choices = period_names},
        {"--slot", "LENGTH", "time that one matrix stands for, such as 15min", .text = &settings.slot},
        {"--stat", NULL, "of each pair's values in a slot", .choice = &settings.statistic,
         .choices = statistic_names},
        {"--utc-offset", "HOURS", "add this to each time, so that slots are in local time",
         .real = &settings.offset, .least = -14, .most = 14},
        {0},
    };
    Tool tool = {
        .name = "tm-average",
        .about = "Folds a series into its typical day or week. A missing interval does not count as zero.\n",
        .example = "  tm-gen --nodes 6 --count 672 | tm-average --period week --slot 1h | tm-info\n",
        .options = options,
        .writes_stream = true,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
