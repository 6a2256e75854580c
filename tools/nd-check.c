/* nd-check: verifies a plan from its records alone. */
#include "base/limits.h"
#include "base/message.h"
#include "export/findings.h"

static const char about[] =
    "Verifies a plan from its records alone: what it buys, its cost, its routes or metrics, and every\n"
    "constraint that it names. Prints the loads, the failures and a verdict. Where the plan has no routes "
    "for\n"
    "the traffic, it searches for some. Exit status: 0 the plan holds, 1 it does not, 2 bad input, 3 "
    "undecided.\n";

static const char example[] =
    "  nd-check --traffic next-month.tms plan.tms\n"
    "  route-igp --restore links today.tms | nd-check --format csv --table failures\n";

enum { FORMAT_TEXT, FORMAT_CSV, FORMAT_JSON };
static const char *const formats[] = {"text", "csv", "json", NULL};

typedef struct {
    const char *traffic;
    int format, topic;
} Settings;

static bool write_findings(const Check *check, const Settings *settings, Error *error)
{
    if (settings->format != FORMAT_TEXT)
        return findings_export(check, (FindingsTopic)settings->topic, settings->format == FORMAT_JSON, error);
    Buffer text = {0};
    check_print(check, (FindingsTopic)settings->topic, &text);
    fputs(text.bytes, stdout);
    free(text.bytes);
    return tool_flush(error);
}

static void sum_up(const Check *check)
{
    int count = check_carried(check);
    double fullest = check_peak(check)->utilisation;
    summary("the plan holds for %d %s%s%s%s", count, plural(count, "matrix", "matrices"),
            count < check->traffic->matrices.count ? ", and was not made for the rest" : "",
            fullest > 0 ? "; the fullest link is at " : "", fullest > 0 ? percent_phrase(fullest).text : "");
}

static void report(const Stream *stream, const CheckSettings *how, const Settings *settings, Error *error)
{
    Check check;
    bool holds = check_plan(stream, how, &check, error);
    if ((holds || error->status != STATUS_BAD) && write_findings(&check, settings, error) && holds)
        sum_up(&check);
    check_free(&check);
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Stream stream = {0}, traffic = {0};
    if (stream_read(&stream, tool, error) &&
        (!settings->traffic || stream_read_file(&traffic, settings->traffic, error))) {
        CheckSettings how = {.traffic = settings->traffic ? &traffic : NULL,
                             .traffic_name = settings->traffic,
                             .limits = tool_limits(tool)};
        report(&stream, &how, settings, error);
    }
    stream_free(&stream);
    stream_free(&traffic);
}

int main(int argc, char **argv)
{
    Settings settings = {.topic = EVERY_TOPIC};
    Tool tool = {.name = "nd-check", .about = about, .example = example};
    Option options[] = {
        {"--traffic", "FILE", "check against this stream, not the plan's own matrices",
         .text = &settings.traffic},
        {"--format", NULL, "of the output", .choice = &settings.format, .choices = formats},
        {"--table", NULL, "give this table in full, and no other", .choice = &settings.topic,
         .choices = findings_topics},
        {"--time-limit", "SECONDS", "give up a search for routings then", .real = &tool.time_limit,
         .positive = true},
        {"--threads", "N", "threads to use", .integer = &tool.threads, .least = 1, .most = MAX_THREADS},
        {0},
    };
    tool.options = options;
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
