/* What route-igp and route-sr write: the plan's records, and the lines for the user. */
#include "igp/job.h"

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "igp/metric_search.h"

/* What describes the purchases of an earlier plan. */
static const char *const kept_results[] = {"capacities", "setup-costs", "hardware", NULL};
static const char *const kept_records[] = {"catalogue", "fits", "ports", "site", "equipment", NULL};

/* NAN where the old cost held more than purchases. */
static double purchases_cost(const Network *network, const Plan *old)
{
    double installed = 0;
    for (int e = 0; e < network->links.count; e++)
        installed += network->links.at[e].capacity_cost;
    if (old->installs.count == 0)
        return installed;
    return text_equal(property_get(&old->results, "routing-costs"), "yes")
               ? (double)NAN
               : property_number(&old->results, "cost", NAN);
}

static Plan take_purchases(Plan *old)
{
    Plan plan = {.installs = old->installs};
    old->installs = (Plan){0}.installs;
    property_set(&plan.results, "kind", "capacity");
    for (const char *const *key = kept_results; *key; key++)
        property_set(&plan.results, *key, property_get(&old->results, *key));
    for (int i = 0; i < old->records.count; i++)
        if (text_index(kept_records, old->records.at[i].kind) >= 0) {
            PUSH(plan.records, old->records.at[i]);
            old->records.at[i] = (Record){0};
        }
    return plan;
}

static int changed_links(const IgpJob *job)
{
    return igp_changed_links(&job->graph, job->today, job->routing.metric);
}

static bool is_proven(const IgpJob *job)
{
    return job->simulation.fill * (1 - TOLERANCE_OPTIMAL) <= job->bound.fill;
}

static void add_results(const IgpJob *job, Properties *results)
{
    const Simulation *simulation = &job->simulation;
    property_set(results, "routing", job->settings.steers ? "sr" : "igp");
    property_set(results, "metrics", metric_source_names[job->settings.metrics]);
    property_set_number(results, "congestion", simulation->congestion);
    property_set_number(results, "flow-bound", lesser(job->bound.normal, simulation->congestion));
    if (job->states.count > 1) {
        property_set_number(results, "failure-congestion", simulation->failure_congestion);
        property_set_number(results, "failure-flow-bound",
                            lesser(job->bound.failure, simulation->failure_congestion));
    }
    if (job->today && job->settings.metrics != METRICS_GIVEN)
        property_set_number(results, "changes", changed_links(job));
    if (job->settings.steers) {
        property_set_number(results, "waypoints", job->settings.waypoints);
        property_set_number(results, "steered", igp_steered_pairs(&job->routing));
    }
    if (job->overloaded)
        property_set(results, "build", "no");
}

void igp_job_to_plan(IgpJob *job)
{
    Stream *stream = &job->stream;
    double cost = purchases_cost(&stream->network, &stream->plan);
    Plan plan = take_purchases(&stream->plan);
    plan_free(&stream->plan);
    double *peaks = series_envelope(&job->series);
    property_set(&plan.results, "status", is_proven(job) ? "optimal" : "feasible");
    if (!isnan(cost))
        property_set_number(&plan.results, "cost", cost);
    restoration_to_plan(&job->restoration, &plan);
    if (job->restoration.links)
        plan.groups = groups_copy(&job->groups);
    failure_states_to_plan(&job->states, peaks, &plan);
    free(peaks);
    igp_routing_to_plan(&job->routing, &stream->network, &job->graph, &plan);
    stream->plan = plan;
    stream_stamp_plan(stream, ROUTING_STATIC,
                      domination_covers(stream->claim.domination, (RoutingModel){.routing = ROUTING_STATIC}));
    add_results(job, &stream->plan.results);
}

static void warn_of_cut_off_traffic(const IgpJob *job)
{
    const Plan *plan = &job->stream.plan;
    int failures = plan_excusing_failures(plan);
    if (failures == 0)
        return;
    Excused first = plan->excused.at[0];
    warning("%d %s off traffic, such as pair %s when %s %s fails (tm-export --table excused lists it all)",
            failures, plural(failures, "failure cuts", "failures cut"),
            pair_text(&job->stream.network, first.pair).text, failure_kind_names[first.failure.kind],
            failure_name(first.failure, &job->stream.network, &job->groups));
}

/* "75.36% on A>B (flow bound 60.1%)" */
static void describe_state(const IgpJob *job, int s, double bound, Buffer *text)
{
    const Network *network = &job->stream.network;
    StatePeak peak = job->simulation.states[s];
    const GraphLink *link = &job->graph.links[job->graph.lane_link[peak.lane]];
    bool back = peak.lane != link->lane;
    Failure failure = job->states.at[s].failure;
    buffer_format(text, "%.2f%%", 100 * peak.utilization);
    if (peak.utilization <= 0)
        return;
    buffer_format(text, " on %s%c%s", network->nodes.at[back ? link->b : link->a].name,
                  link->model == LINKS_UNDIRECTED ? '-' : '>',
                  network->nodes.at[back ? link->a : link->b].name);
    if (s > 0)
        buffer_format(text, " when %s %s fails", failure_kind_names[failure.kind],
                      failure_name(failure, network, &job->groups));
    buffer_format(text, " (flow bound %.2f%%)", 100 * lesser(bound, peak.utilization));
}

void igp_job_sum_up(const IgpJob *job)
{
    const Simulation *simulation = &job->simulation;
    int matrices = job->stream.matrices.count, worst = 1;
    warn_of_cut_off_traffic(job);
    if (job->overloaded)
        warning("not a plan to build: a link is above its limit in %d of %d %s (nd-check shows where)",
                job->overloaded, matrices, plural(matrices, "matrix", "matrices"));
    Buffer text = {0};
    buffer_text(&text, "congestion ");
    describe_state(job, 0, job->bound.normal, &text);
    for (int s = 2; s < job->states.count; s++)
        worst = simulation->states[s].utilization > simulation->states[worst].utilization ? s : worst;
    if (job->states.count > 1) {
        buffer_text(&text, ", and ");
        describe_state(job, worst, job->bound.failure, &text);
    }
    if (job->settings.steers) {
        int steered = igp_steered_pairs(&job->routing);
        buffer_format(&text, "; %d of %d pairs steered", steered, job->stream.network.pairs.count);
    } else if (job->searched && job->today) {
        int changed = changed_links(job);
        buffer_format(&text, "; %d %s changed", changed, plural(changed, "link", "links"));
    }
    if (job->searched && (job->today || job->settings.steers) && simulation->fill < job->first_fill)
        buffer_format(&text, ", which takes %.1f%% off the worst load",
                      100 * (1 - simulation->fill / job->first_fill));
    summary("%s%s", text.bytes, job->searched && is_proven(job) ? "; optimal" : "");
    free(text.bytes);
}
