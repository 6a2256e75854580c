/* route-igp: loads under equal-cost shortest paths, and metrics that lower them. */
#include "check/check.h"
#include "igp/job.h"

static const char about[] = "Routes every matrix on equal-cost shortest paths, as OSPF and IS-IS do, on the "
                            "capacity that is installed\n"
                            "or bought, and after every failure asked for. It can choose the metrics that "
                            "relieve the fullest link.\n";

static const char example[] =
    "  route-igp --metrics optimize --changes 2 --restore links today.tms | tm-export --table metrics\n";

static void run(const Tool *tool, const IgpSettings *settings, Error *error)
{
    IgpJob job;
    if (igp_job_run(&job, tool, settings, error) &&
        (!job.searched || job.overloaded ||
         check_before_writing(&job.stream, &(Limits){NO_DEADLINE, 0, tool->threads, 1}, error)) &&
        stream_write(&job.stream, tool, error))
        igp_job_sum_up(&job);
    igp_job_free(&job);
}

int main(int argc, char **argv)
{
    IgpSettings settings = igp_default_settings();
    Option options[] = {
        {"--metrics", NULL, "the stream's or its plan's, all 1, from the capacities, or the best found",
         .choice = &settings.metrics, .choices = metric_source_names},
        {"--changes", "N", "change the metrics of at most N links", .integer = &settings.changes},
        {"--symmetric", NULL, "choose one metric for both directions of a link", .flag = &settings.symmetric},
        IGP_JOB_OPTIONS(settings),
        {0},
    };
    Tool tool = {.name = "route-igp",
                 .about = about,
                 .example = example,
                 .options = options,
                 .writes_stream = true,
                 .solves = true};
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, &settings, &error);
    return tool_finish(&tool, &error);
}
