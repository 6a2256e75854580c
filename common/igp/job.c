#include "igp/job.h"

#include "base/memory_watch.h"
#include "base/message.h"
#include "base/vector.h"
#include "igp/metric_search.h"
#include "igp/waypoint_search.h"
#include "rules/failures.h"

/* Without a search or a time limit, the bound gets a few hundredths of a second. */
#define QUICK_BOUND_EFFORT 4e7
#define BOUND_SHARE 0.05       /* of the time, before a search */
#define FIRST_SEARCH_SHARE 0.8 /* where the normal state may need relief afterwards */
#define FIRST_RELIEF 0.25      /* the share of its fill that a step takes off; each miss halves it */

enum { MOST_MISSES = 4 };

IgpSettings igp_default_settings(void)
{
    return (IgpSettings){.metrics = METRICS_GIVEN, .restore = -1, .changes = -1, .waypoints = 2};
}

/* The rules of an earlier plan stay in force, unless an option replaces them. */
static bool settle_restoration(IgpJob *job, Error *error)
{
    const IgpSettings *settings = &job->settings;
    Restoration *restoration = &job->restoration;
    if (!restoration_of_plan(&job->stream.plan, restoration, error))
        return false;
    if (settings->restore >= 0)
        restoration_choose(restoration, settings->restore);
    else if (restoration_has_failures(restoration))
        note("the failures are those of the earlier plan: --restore %s",
             property_get(&job->stream.plan.results, "restore"));
    if (settings->max_utilization > 0)
        restoration->max_utilization = settings->max_utilization;
    if (settings->failure_utilization > 0)
        restoration->failure_utilization = settings->failure_utilization;
    restoration->allow_cut_off = true;
    restoration->groups = &job->groups;
    if (!settings->failures)
        job->groups = groups_copy(&job->stream.plan.groups);
    return !settings->failures ||
           failures_read(&job->groups, settings->failures, &job->stream.network, error);
}

static void warn_of_idle_options(const IgpJob *job, const Tool *tool)
{
    if (!job->restoration.links)
        tool_no_effect(tool, "--failures", "without --restore links");
    if (!restoration_has_failures(&job->restoration))
        tool_no_effect(tool, "--failure-utilization", "without --restore");
    if (job->stream.claim.relation == RELATION_NONE)
        tool_no_effect(tool, "--force", "on a series that was not reduced");
    if (job->searched)
        return;
    const char *const options[] = {"--changes", "--symmetric", "--gap", "--seed"};
    for (int i = 0; i < LENGTH(options); i++)
        tool_no_effect(tool, options[i], "without --metrics optimize");
}

/* A search that may change every metric does not need today's. */
static bool settle_metrics(IgpJob *job, Error *error)
{
    const Network *network = &job->stream.network;
    MetricSource source = (MetricSource)job->settings.metrics;
    bool needs_today = source == METRICS_GIVEN || (source == METRICS_OPTIMIZE && job->settings.changes >= 0);
    Error ignored = {0};
    if (igp_routing_read(&job->routing, network, &job->stream.plan, &job->graph,
                         needs_today ? error : &ignored))
        job->today = CLONE(job->routing.metric, job->graph.arc_count);
    else if (needs_today)
        return false;
    if (job->routing.lists.count)
        note("the waypoints of the earlier plan are dropped");
    igp_routing_clear_lists(&job->routing);
    bool same_links = job->today != NULL;
    for (int a = 0; job->today && a < job->graph.arc_count; a++) {
        int e = job->graph.arcs[a].link;
        if (needs_today && job->today[a] < INFINITY && job->capacity[e] <= 0)
            return fail(error, "link %s: the plan gives it a metric, and it has no capacity",
                        network->links.at[e].id);
        same_links &= (job->today[a] < INFINITY) == (job->capacity[e] > 0);
    }
    return needs_today || (source == METRICS_OPTIMIZE && same_links) ||
           igp_metrics_from(source, network, &job->graph, job->capacity, job->routing.metric, error);
}

static void make_states(IgpJob *job)
{
    Demands demands = demands_of_pairs(&job->graph, &job->stream.network);
    bool *usable = NEW(bool, job->graph.link_count);
    for (int e = 0; e < job->graph.link_count; e++)
        usable[e] = job->routing.metric[job->graph.links[e].arc] < INFINITY;
    job->states = failure_states_new(&job->restoration, &job->stream.network, &demands, usable);
    demands_free(&demands);
    free(usable);
}

static bool read_job(IgpJob *job, const Tool *tool, Error *error)
{
    Stream *stream = &job->stream;
    const Network *network = &stream->network;
    if (!stream_read(stream, tool, error) || !stream_has_matrices(stream, error))
        return false;
    if (network->links.count == 0)
        return fail(error, "the stream has no links (attach a network with tm-import --network)");
    if (network->undirected_demands && network->link_model != LINKS_UNDIRECTED)
        return fail(error,
                    "undirected demands need undirected links (import the network with --links undirected)");
    if (text_equal(property_get(&stream->plan.results, "kind"), "volume"))
        stream_drop_plan(stream, "its reservations are not capacities that routers can use");
    job->graph = graph_of_links(network);
    job->adjacency = adjacency_new(&job->graph);
    job->capacity = igp_link_capacities(network, &stream->plan);
    if (vector_max(job->capacity, network->links.count) <= 0)
        return fail(error,
                    "no link has capacity (import the installed capacities, or buy some with nd-branchcut)");
    if (!memory_has_room(
            tracker_bytes(&job->graph, (int)lesser(network->nodes.count, network->pairs.count), 1)))
        return fail(error, "there is not enough memory for the shortest paths of %d nodes",
                    network->nodes.count);
    if (!stream_admit(stream, (RoutingModel){.routing = ROUTING_STATIC}, job->settings.force, error) ||
        !igp_admits_pairs(network, error) || !settle_restoration(job, error) || !settle_metrics(job, error) ||
        !stream_load(stream, &job->series, error))
        return false;
    make_states(job);
    job->problem =
        (IgpProblem){network, &job->graph, &job->adjacency, &job->series, &job->states, job->capacity};
    return true;
}

/* Counts the overloaded matrices too. */
static void simulate(IgpJob *job)
{
    SimulationRequest request = {.fill = NEW(double, job->series.count), .least_fill = 1};
    simulation_free(&job->simulation);
    igp_simulate(&job->problem, &job->routing, request, NO_DEADLINE, &job->simulation);
    job->overloaded = 0;
    for (int t = 0; t < job->series.count; t++)
        job->overloaded += request.fill[t] > 1 + TOLERANCE_CHECK;
    free(request.fill);
}

static void search_from(const IgpJob *job, const Limits *limits, double enough, bool refines,
                        IgpRouting *routing, Simulation *simulation)
{
    const IgpSettings *settings = &job->settings;
    if (settings->steers)
        igp_search_waypoints(
            &job->problem,
            (WaypointRules){settings->waypoints, settings->changes, settings->split, enough, refines}, limits,
            routing, simulation);
    else
        igp_search_metrics(&job->problem,
                           (MetricRules){settings->changes, settings->symmetric, enough, job->today, refines},
                           limits, routing, simulation);
}

/*
 * Tries to bring the fill of the normal state down to `goal` without making any failure worse: that state's
 * limit is moved so that the goal weighs as much as the worst failure.
 */
static bool relieve_normal_state(IgpJob *job, const Limits *limits, double goal)
{
    FailureState *normal = &job->states.at[0];
    double limit = normal->utilization, worst = job->simulation.fill;
    IgpRouting routing = igp_routing_copy(&job->routing, &job->graph);
    Simulation simulation;
    normal->utilization *= goal / worst;
    bool better =
        igp_simulate(&job->problem, &routing, (SimulationRequest){0}, limits->deadline, &simulation);
    if (better)
        search_from(job, limits, worst * (1 + TOLERANCE_LOAD), true, &routing, &simulation);
    better = better && simulation.congestion < job->simulation.congestion * (1 - TOLERANCE_CHECK) &&
             simulation.failure_congestion <= job->simulation.failure_congestion * (1 + 2 * TOLERANCE_LOAD);
    normal->utilization = limit;
    simulation_free(&simulation);
    igp_routing_free(better ? &job->routing : &routing);
    if (better) {
        job->routing = routing;
        simulate(job);
    }
    return better;
}

/* Where a failure overloads a link whatever is done, the search has no reason to avoid that without one. */
static void avoid_normal_overload(IgpJob *job, const Limits *limits)
{
    double limit = job->states.at[0].utilization, least = greater(job->bound.normal / limit, 1);
    for (int misses = 0; misses < MOST_MISSES && !deadline_passed(limits->deadline);) {
        double fill = job->simulation.congestion / limit, step = ldexp(FIRST_RELIEF, -misses);
        Limits own = *limits;
        bool failure_is_worst =
            job->states.count > 1 &&
            job->simulation.failure_congestion / job->states.at[1].utilization >= fill * (1 - TOLERANCE_LOAD);
        if (!failure_is_worst || fill <= least * (1 + TOLERANCE_CHECK))
            break;
        own.deadline = deadline_share(limits->deadline, 1.0 / MOST_MISSES);
        misses +=
            !relieve_normal_state(job, &own, greater(fill - step * lesser(fill, 4 * (fill - least)), least));
    }
}

static void search(IgpJob *job, const Limits *limits)
{
    double gap = greater(limits->gap, TOLERANCE_OPTIMAL / 2);
    bool may_overload = job->states.count > 1 && job->simulation.fill > 1;
    Limits first = *limits;
    first.deadline = deadline_share(limits->deadline, may_overload ? FIRST_SEARCH_SHARE : 1);
    search_from(job, &first, gap < 1 ? job->bound.fill / (1 - gap) : (double)INFINITY, false, &job->routing,
                &job->simulation);
    avoid_normal_overload(job, limits);
    job->overloaded = job->simulation.fill > 1 + TOLERANCE_CHECK;
    if (job->overloaded && job->series.count > 1)
        simulate(job);
}

static void raise_bound(IgpJob *job, double effort, Deadline deadline)
{
    FlowBound bound = igp_flow_bound(&job->problem, job->routing.metric, &job->simulation, effort, deadline);
    job->bound =
        (FlowBound){greater(bound.normal, job->bound.normal), greater(bound.failure, job->bound.failure),
                    greater(bound.fill, job->bound.fill)};
}

bool igp_job_run(IgpJob *job, const Tool *tool, const IgpSettings *settings, Error *error)
{
    *job = (IgpJob){.settings = *settings,
                    .searched = settings->steers || settings->metrics == METRICS_OPTIMIZE};
    if (!read_job(job, tool, error))
        return false;
    warn_of_idle_options(job, tool);
    Limits limits = tool_limits(tool);
    simulate(job);
    if (job->simulation.stranded_pair >= 0)
        return fail_with(error, STATUS_NO, "pair %s has traffic, and no path on the links that have capacity",
                         pair_text(&job->stream.network, job->simulation.stranded_pair).text);
    job->first_fill = job->simulation.fill;
    if (job->searched) {
        raise_bound(job, INFINITY, deadline_share(limits.deadline, BOUND_SHARE));
        search(job, &limits);
    } else {
        raise_bound(job, tool->time_limit_given ? (double)INFINITY : QUICK_BOUND_EFFORT, limits.deadline);
    }
    igp_job_to_plan(job);
    series_free(&job->series);
    return true;
}

void igp_job_free(IgpJob *job)
{
    simulation_free(&job->simulation);
    igp_routing_free(&job->routing);
    failure_states_free(&job->states);
    groups_free(&job->groups);
    adjacency_free(&job->adjacency);
    graph_free(&job->graph);
    series_free(&job->series);
    stream_free(&job->stream);
    free(job->capacity);
    free(job->today);
}
