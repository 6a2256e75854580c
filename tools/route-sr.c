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
        {"--restore", NULL, "also route after any one link or group, or any one node, fails",
         .choice = &settings.restore, .choices = restore_choices},
        {"--failures", "FILE", "shared-risk groups, as CSV: group, and link or node",
         .text = &settings.failures},
        {"--max-utilization", "U", "a link is overloaded beyond this share of its capacity",
         .real = &settings.max_utilization, .positive = true, .most = 1},
        {"--failure-utilization", "U", "the limit after a failure (default that of --max-utilization)",
         .real = &settings.failure_utilization, .positive = true, .most = 1},
        {"--force", NULL, "route even if the series was reduced for dynamic routing",
         .flag = &settings.force},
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
