/* nd-check: verifies a plan from its records alone. */
#include "base/limits.h"
#include "base/message.h"
#include "check/check.h"

static const char about[] =
    "Verifies a plan from its records alone: what it buys, its cost, its routes, and every constraint that\n"
    "it names. Prints each link's worst load and a verdict. Where the plan has no routes for the traffic,\n"
    "it searches for some. Exit status: 0 the plan holds, 1 it does not, 2 bad input, 3 undecided.\n";

static const char example[] = "  nd-check --traffic next-month.tms plan.tms\n";

static bool report(const Stream *stream, const CheckSettings *settings, Error *error)
{
    Check check;
    bool holds = check_plan(stream, settings, &check, error);
    if (holds || error->status != STATUS_BAD) {
        Buffer text = {0};
        check_print(&check, &text);
        fputs(text.bytes, stdout);
        free(text.bytes);
        holds &= tool_flush(error);
    }
    if (holds) {
        int count = check.traffic->matrices.count - check.excused, lane = check_fullest_lane(&check);
        double fullest = lane < 0 ? 0 : check_utilisation(&check, lane);
        summary("the plan holds for %d %s%s%s%s", count, plural(count, "matrix", "matrices"),
                check.excused ? ", and was not made for the rest" : "",
                fullest > 0 ? "; the fullest link is at " : "",
                fullest > 0 ? percent_phrase(fullest).text : "");
    }
    check_free(&check);
    return holds;
}

static bool run(const Tool *tool, const char *traffic_path, Error *error)
{
    Stream stream = {0}, traffic = {0};
    bool ok = stream_read(&stream, tool, error) &&
              (!traffic_path || stream_read_file(&traffic, traffic_path, error));
    if (ok) {
        CheckSettings settings = {.traffic = traffic_path ? &traffic : NULL,
                                  .traffic_name = traffic_path,
                                  .limits = tool_limits(tool)};
        ok = report(&stream, &settings, error);
    }
    stream_free(&stream);
    stream_free(&traffic);
    return ok;
}

int main(int argc, char **argv)
{
    const char *traffic = NULL;
    Tool tool = {.name = "nd-check", .about = about, .example = example};
    Option options[] = {
        {"--traffic", "FILE", "check against this stream, not the plan's own matrices", .text = &traffic},
        {"--time-limit", "SECONDS", "give up a search for routings then", .real = &tool.time_limit,
         .positive = true},
        {"--threads", "N", "threads to use", .integer = &tool.threads, .least = 1, .most = MAX_THREADS},
        {0},
    };
    tool.options = options;
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, traffic, &error);
    return tool_finish(&tool, &error);
}
