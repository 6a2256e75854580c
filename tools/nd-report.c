/* nd-report: one self-contained HTML page for a series, a plan, or a pipeline's table. */
#include "base/limits.h"
#include "base/message.h"
#include "report/report.h"

static const char about[] =
    "Writes one HTML page that works offline. For a series: traffic over time, its pairs, and the steps "
    "taken.\n"
    "For a plan also the cost, a map, the bill of materials, the metrics to set, the failures and each "
    "link's\n"
    "load. A plan is checked as nd-check does; if it fails, the page says so and the exit status is 1.\n";

static const char example[] = "  nd-branchcut week.tms | nd-report --title 'Backbone 2027' > plan.html\n";

typedef struct {
    const char *title, *study, *years, *backtest, *traffic;
} Settings;

/* A plan that does not hold still gets its page: then `verdict` says why. */
static bool make_plan_page(const Tool *tool, const Settings *settings, const Stream *stream, Buffer *page,
                           Error *verdict, Error *error)
{
    Stream traffic = {0};
    Check check = {0};
    bool ok = !settings->traffic || stream_read_file(&traffic, settings->traffic, error);
    CheckSettings how = {settings->traffic ? &traffic : NULL, settings->traffic, tool_limits(tool), false};
    if (ok && !check_plan(stream, &how, &check, verdict) && verdict->status == STATUS_BAD)
        ok = fail(error, "%s", verdict->message);
    ok = ok && report_plan(&check, settings->title, page, error);
    check_free(&check);
    stream_free(&traffic);
    return ok;
}

static bool make_page(const Tool *tool, const Settings *settings, Buffer *page, Error *verdict, Error *error)
{
    if (settings->title && text_name_fault(settings->title))
        return fail(error, "the title %s", text_name_fault(settings->title));
    const char *table = settings->study      ? "--study"
                        : settings->years    ? "--years"
                        : settings->backtest ? "--backtest"
                                             : NULL;
    if (!!settings->study + !!settings->years + !!settings->backtest > 1)
        return fail(error, "give only one of --study, --years and --backtest");
    if (table && (tool->operand_count || settings->traffic))
        return fail(error, "%s takes no stream", table);
    if (table) {
        tool_no_effect(tool, "--time-limit", "on a table");
        tool_no_effect(tool, "--threads", "on a table");
        return settings->study   ? report_study(settings->study, settings->title, page, error)
               : settings->years ? report_years(settings->years, settings->title, page, error)
                                 : report_backtest(settings->backtest, settings->title, page, error);
    }
    Stream stream = {0};
    bool ok = stream_read(&stream, tool, error) &&
              (plan_exists(&stream.plan) || settings->traffic
                   ? make_plan_page(tool, settings, &stream, page, verdict, error)
                   : report_series(&stream, settings->title, page, error));
    stream_free(&stream);
    return ok;
}

static void run(const Tool *tool, const Settings *settings, Error *error)
{
    Buffer page = {0};
    Error verdict = {0};
    bool ok = make_page(tool, settings, &page, &verdict, error);
    if (ok) {
        fputs(page.bytes, stdout);
        ok = tool_flush(error);
    }
    if (ok && verdict.status != STATUS_DONE)
        *error = verdict;
    else if (ok)
        summary("wrote a page of %zu kB", (page.length + 999) / 1000);
    free(page.bytes);
}

int main(int argc, char **argv)
{
    Settings settings = {0};
    Tool tool = {.name = "nd-report", .about = about, .example = example};
    Option options[] = {
        {"--title", "TEXT", "the page's heading", .text = &settings.title},
        {"--traffic", "FILE", "show the plan under this stream, not its own matrices",
         .text = &settings.traffic},
        {"--study", "FILE", "plot the table that bh-study wrote, in place of a stream",
         .text = &settings.study},
        {"--years", "FILE", "likewise for bh-years", .text = &settings.years},
        {"--backtest", "FILE", "likewise for bh-backtest", .text = &settings.backtest},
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
