/* route-sr: segment routing that relieves the fullest link. */
#include "check/check.h"
#include "igp/job.h"
#include "igp/waypoint_search.h"

static const char about[] =
    "Steers pairs over waypoints, between which traffic follows equal-cost shortest paths. It relieves the\n"
    "fullest link, over every matrix and every failure asked for, and steers as few pairs as it can.\n";

static const char example[] =
    "  route-sr --waypoints 2 --restore links today.tms | tm-export --table segments\n";

static void run(const Tool *tool, const IgpSettings *settings, Error *error)
{
    IgpJob job;
    if (igp_job_run(&job, tool, settings, error) &&
        (job.overloaded ||
         check_before_writing(&job.stream, &(Limits){NO_DEADLINE, 0, tool->threads, 1}, error)) &&
        stream_write(&job.stream, tool, error))
        igp_job_sum_up(&job);
    igp_job_free(&job);
}

int main(int argc, char **argv)
{
    IgpSettings settings = igp_default_settings();
    settings.steers = true;
    Option options[] = {
        {"--waypoints", "N", "at most N waypoints on a list", .integer = &settings.waypoints,
         .most = MOST_WAYPOINTS},
        {"--split", NULL, "let a pair divide its traffic among several lists", .flag = &settings.split},
        {"--changes", "N", "steer at most N pairs", .integer = &settings.changes},
        {"--metrics", NULL, "the stream's or its plan's, all 1, or from the capacities",
         .choice = &settings.metrics,
         .choices = (const char *const[]){"given", "hops", "inverse-capacity", NULL}},
        IGP_JOB_OPTIONS(settings),
        {0},
    };
    Tool tool = {.name = "route-sr",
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
