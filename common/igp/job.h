/* The whole job of route-igp and route-sr on a stream: from the options to the plan and the summary. */
#ifndef IGP_JOB_H
#define IGP_JOB_H

#include "igp/flow_bound.h"
#include "stream/stream.h"

/* The options of both tools. Start from igp_default_settings. */
typedef struct {
    int metrics; /* a MetricSource */
    int restore; /* a position in restore_choices, or -1 */
    const char *failures;
    double max_utilization, failure_utilization; /* 0 where they are not given */
    int changes;                                 /* negative for any number */
    bool symmetric, force;
    bool steers; /* the tool is route-sr */
    int waypoints;
    bool split;
} IgpSettings;

IgpSettings igp_default_settings(void);

/* The rows of an Option table that route-igp and route-sr share. */
/* clang-format off */
#define IGP_JOB_OPTIONS(settings) \
    {"--restore", NULL, "also route after any one link or group, or any one node, fails", \
     .choice = &(settings).restore, .choices = restore_choices}, \
    {"--failures", "FILE", "shared-risk groups, as CSV: group, and link or node", \
     .text = &(settings).failures}, \
    {"--max-utilization", "U", "a link is overloaded beyond this share of its capacity", \
     .real = &(settings).max_utilization, .positive = true, .most = 1}, \
    {"--failure-utilization", "U", "the limit after a failure (default that of --max-utilization)", \
     .real = &(settings).failure_utilization, .positive = true, .most = 1}, \
    {"--force", NULL, "route even if the series was reduced for dynamic routing", \
     .flag = &(settings).force}
/* clang-format on */

/* Owns everything in it, and must stay where it was filled in. */
typedef struct {
    IgpSettings settings;
    Stream stream;
    Series series;
    Graph graph;
    Adjacency adjacency;
    Groups groups;
    Restoration restoration;
    FailureStates states;
    double *capacity;
    IgpProblem problem;

    IgpRouting routing;
    Simulation simulation;
    FlowBound bound;
    double *today; /* by arc: the metrics before any search; NULL where the stream has none */
    bool searched;
    double first_fill; /* before the search */
    int overloaded;    /* matrices */
} IgpJob;

/* Reads the tool's input, routes it, and fills in the stream's plan. Free the job even after a failure. */
bool igp_job_run(IgpJob *job, const Tool *tool, const IgpSettings *settings, Error *error);
void igp_job_free(IgpJob *job);

/* ---- job_plan.c ---- */

/* Replaces the stream's plan by the job's. What the old one bought stays. */
void igp_job_to_plan(IgpJob *job);

/* The warnings and the closing line. */
void igp_job_sum_up(const IgpJob *job);

#endif
