#include "volume/volume.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "dominate/dominant.h"
#include "routing/tidy.h"
#include "rules/polytope_files.h"
#include "series/survey.h"
#include "volume/model_file.h"
#include "volume/records.h"
#include "volume/thresholds.h"
#include "volume/tidy.h"

/* In pairs times lanes. */
#define MOST_SIZE 2e9
#define MOST_MODEL_SIZE 1e7

/* Shares of the time that is left. */
#define PEAK_SHARE 0.1
#define CONGESTION_SHARE 0.7 /* the rest goes to the cost at that congestion */
#define BOUND_SHARE 0.3      /* of a search for thresholds */

typedef struct {
    Stream *stream;
    const VolumeRules *rules;
    Limits limits;
    OutputFile model_file;
    Series series, undominated;
    Polytope polytope;
    Lanes lanes;
    double *knees;
    Plan plan;
    double objective, bound;
    double utilization; /* the limit of the plan that came in */
} VolumeJob;

static const char *reducing_step(const Stream *stream)
{
    static const char *const reducers[] = {"tm-filter-dom", "tm-ubtd", "tm-lbtd", "tm-etd", "tm-cluster"};
    for (int i = 0; i < stream->steps.count; i++)
        for (int r = 0; r < LENGTH(reducers); r++)
            if (strncmp(stream->steps.at[i], reducers[r], strlen(reducers[r])) == 0)
                return stream->steps.at[i];
    return "an earlier step";
}

/* Whether the stream's claim holds for the plan. Fails where it does not, unless forced. */
static bool admit(const VolumeJob *job, bool *covered, Error *error)
{
    const VolumeRules *rules = job->rules;
    const Stream *stream = job->stream;
    bool dynamic = rules->scheme == SCHEME_DYNAMIC;
    RoutingModel model = {.routing = dynamic ? ROUTING_DYNAMIC : ROUTING_STATIC,
                          .restricted = restricted_pair(&stream->network) >= 0};
    bool carries_over = (dynamic || rules->scheme == SCHEME_ROBUST) && rules->polytope <= POLYTOPE_HOSE;
    *covered = stream->claim.relation == RELATION_NONE ||
               (carries_over && domination_covers(stream->claim.domination, model));
    if (*covered || rules->force || carries_over)
        return stream_admit(stream, model, rules->force, error);
    return fail(
        error,
        "the series was reduced by '%s', which raises each pair's least value, and %s routing for the %s "
        "polytope depends on those; leave that step out, or give --force",
        reducing_step(stream), scheme_names[rules->scheme], polytope_names[rules->polytope]);
}

static bool check_network(const VolumeJob *job, Error *error)
{
    const Network *network = &job->stream->network;
    if (!network->links.count)
        return fail(error, "the stream has no links (attach a network with tm-import --network)");
    if (network->undirected_demands && network->link_model != LINKS_UNDIRECTED)
        return fail(error,
                    "undirected demands need undirected links, and these are %s (see tm-import --links)",
                    link_model_names[network->link_model]);
    if (job->rules->objective == OBJECTIVE_CONGESTION && !job->lanes.capacitated)
        return fail(error,
                    "--objective congestion needs capacities, and no link has a limit (install some, or "
                    "put nd-branchcut before route-vo)");
    if (!(job->utilization > 0 && job->utilization <= 1))
        return fail(error, "the plan's max-utilization is not a number above 0 and at most 1");
    double size = (double)network->pairs.count * job->lanes.graph.lane_count;
    if (size > MOST_SIZE || (job->rules->model_path && size > MOST_MODEL_SIZE))
        return fail(error,
                    "%d pairs on %d link directions and overflow arcs are too many: %s takes a product of at "
                    "most %s; join nodes with tm-aggregate --merge",
                    network->pairs.count, job->lanes.graph.lane_count,
                    size > MOST_SIZE ? "route-vo" : "--write-lp",
                    number_brief(size > MOST_SIZE ? MOST_SIZE : MOST_MODEL_SIZE).text);
    int restricted = restricted_pair(network);
    return !job->rules->model_path || restricted < 0 ||
           fail(error, "--write-lp has no compact model for the hop limit or diversification of pair %s",
                pair_text(network, restricted).text);
}

static bool make_polytope(VolumeJob *job, Error *error)
{
    const VolumeRules *rules = job->rules;
    job->polytope = polytope_of_series(rules->polytope, &job->stream->network, &job->series);
    job->polytope.budget = rules->budget;
    const char *unit = property_get(&job->stream->meta, "unit");
    return (!rules->hose_path || read_hose_file(rules->hose_path, unit, &job->polytope, error)) &&
           (!rules->constraints_path ||
            read_constraints_file(rules->constraints_path, unit, &job->polytope, error)) &&
           polytope_settle_by(&job->polytope, job->limits.deadline, error);
}

/* Under thresholds no load falls as traffic grows, so the matrices that others exceed need no attention. */
static bool drop_dominated(VolumeJob *job, Error *error)
{
    if (job->polytope.kind != POLYTOPE_HULL) {
        polytope_drop_dominated(&job->polytope);
        return true;
    }
    Limits limits = job->limits;
    limits.deadline = deadline_share(limits.deadline, BOUND_SHARE);
    job->undominated = dominant_series(&job->stream->network, &job->series, (FilterRules){0}, &limits);
    polytope_free(&job->polytope);
    job->polytope = polytope_of_series(POLYTOPE_HULL, &job->stream->network, &job->undominated);
    return polytope_settle(&job->polytope, error);
}

static bool make_problem(VolumeJob *job, RobustProblem *problem, Error *error)
{
    const VolumeRules *rules = job->rules;
    const Polytope *polytope = &job->polytope;
    job->knees = CLONE(polytope->low, polytope->width);
    if (rules->thresholds_path &&
        !read_thresholds_file(rules->thresholds_path, property_get(&job->stream->meta, "unit"),
                              polytope->network, job->knees, error))
        return false;
    if ((rules->non_dominated || rules->scheme == SCHEME_VO) && !drop_dominated(job, error))
        return false;
    if (!rules->thresholds_path)
        COPY(job->knees, polytope->low, polytope->width);
    Split split = {rules->scheme == SCHEME_ROBUST ? 1 : 2, job->knees,
                   rules->scheme == SCHEME_GVO ? polytope->high : NULL};
    *problem = (RobustProblem){&job->lanes, polytope, split, rules->objective};
    return true;
}

/* The result `peak-cost`: one matrix, with every pair at its peak. */
static bool price_peaks(VolumeJob *job, Error *error)
{
    const Network *network = &job->stream->network;
    Series peak = series_new(1, network->pairs.count);
    double *before = NULL;
    bool ok = job->polytope.kind != POLYTOPE_HULL || stream_peaks(job->stream, &before, error);
    COPY(peak.values, before ? before : job->polytope.high, peak.width);
    Polytope point = polytope_of_series(POLYTOPE_HULL, network, &peak);
    RobustProblem problem = {&job->lanes, &point, {.sets = 1}, job->rules->objective};
    RobustGoal goal = {.deadline = deadline_share(job->limits.deadline, PEAK_SHARE),
                       .cutoff = MAX_VALUE * MAX_VALUE};
    RobustSolution solution = {0};
    Error ignored;
    if (ok && polytope_settle(&point, &ignored) && robust_solve(&problem, goal, &solution, &ignored)) {
        property_set_number(&job->plan.results, "peak-cost", solution.objective);
        if (solution.bound < solution.objective * (1 - TOLERANCE_OPTIMAL))
            property_set_number(&job->plan.results, "peak-bound", solution.bound);
    }
    robust_routing_free(&solution.routing);
    polytope_free(&point);
    series_free(&peak);
    free(before);
    return ok;
}

static Limits limits_for(const VolumeJob *job, double share)
{
    Limits limits = job->limits;
    limits.deadline = deadline_share(limits.deadline, share);
    return limits;
}

/* The lanes with their capacities scaled to a congestion, so that cost can break the ties that it leaves. */
static Lanes lanes_at(const VolumeJob *job, double congestion)
{
    Lanes lanes = lanes_new(&job->stream->network, &job->stream->plan, 0);
    lanes_set_utilization(&lanes, congestion);
    return lanes;
}

static void cheapen(const VolumeJob *job, RobustProblem problem, RobustSolution *solution)
{
    Lanes lanes = lanes_at(job, solution->objective);
    RobustSolution cheap = {0};
    Error ignored;
    problem.lanes = &lanes;
    problem.objective = OBJECTIVE_COST;
    RobustGoal goal = {job->limits.deadline, greater(job->limits.gap, TOLERANCE_CUT),
                       &solution->routing.paths, solution->routing.cost, true};
    if (robust_solve(&problem, goal, &cheap, &ignored))
        robust_routing_copy(&solution->routing, &cheap.routing, lanes.graph.lane_count);
    robust_routing_free(&cheap.routing);
    lanes_free(&lanes);
}

/* No thresholds do better than dynamic routing. Fails where even that cannot fit. */
static bool bound_all_thresholds(const VolumeJob *job, double *bound, Error *error)
{
    Limits limits = limits_for(job, BOUND_SHARE);
    Series corners = {0};
    DynamicRouting schedule = {0};
    Error why;
    bool ok = job->polytope.kind == POLYTOPE_HULL
                  ? dynamic_solve(&job->lanes, job->polytope.points, job->rules->objective, &limits,
                                  &schedule, &why)
                  : dynamic_bound(&job->lanes, &job->polytope, job->rules->objective, &limits, &corners,
                                  &schedule.bound, &why);
    *bound = ok ? schedule.bound : 0;
    dynamic_routing_free(&schedule);
    series_free(&corners);
    return ok || why.status != STATUS_NO || fail_with(error, STATUS_NO, "%s", why.message);
}

/* Goes on from svo, whose solution is empty, and whose error is set, where it does not fit. */
static bool search_thresholds(VolumeJob *job, const RobustProblem *problem, RobustSolution *solution,
                              Error *error)
{
    const Polytope *polytope = &job->polytope;
    /* At these corners every pair is at one end of its range, where svo can do whatever a threshold does. */
    if (polytope->kind == POLYTOPE_BUDGET
            ? !polytope->cuts.count && polytope->budget == floor(polytope->budget)
            : polytope->points && polytope->points->count <= 2)
        return solution->routing.reserved != NULL;
    if (!bound_all_thresholds(job, &solution->bound, error))
        return false;
    thresholds_improve(problem, job->knees, solution->bound, &job->limits, solution);
    if (solution->routing.reserved) {
        *error = (Error){0};
        return true;
    }
    Error svo = *error;
    return fail_with(error, svo.status, "the search found no thresholds that fit; with those of svo: %s",
                     svo.message);
}

static bool route_statically(VolumeJob *job, Error *error)
{
    const VolumeRules *rules = job->rules;
    bool searches = rules->scheme == SCHEME_VO && !rules->thresholds_path;
    bool by_cost = rules->objective == OBJECTIVE_COST;
    RobustProblem problem;
    if (!make_problem(job, &problem, error) ||
        (rules->model_path && !write_static_model(&job->model_file, rules, &problem, error)))
        return false;
    Paths start = {0};
    if (restricted_pair(&job->stream->network) < 0)
        start = paths_of_plan(&job->stream->plan, &job->lanes, problem.split.sets);
    Deadline end = job->limits.deadline;
    job->limits.deadline = deadline_share(end, 1 - TIDY_TIME_SHARE);
    RobustGoal goal = {limits_for(job, by_cost ? 1 : CONGESTION_SHARE).deadline, job->limits.gap,
                       start.list.count ? &start : NULL, 0, true};
    RobustSolution solution = {0};
    bool ok = robust_solve(&problem, goal, &solution, error);
    if (searches && (ok || error->status == STATUS_NO))
        ok = search_thresholds(job, &problem, &solution, error);
    if (ok && !by_cost && solution.objective > 0)
        cheapen(job, problem, &solution);
    if (ok) {
        robust_tidy(&problem, deadline_share(end, 0.5), &solution.routing);
        job->objective = record_routing(&job->plan, &problem, &solution.routing);
    }
    job->bound = solution.bound;
    robust_routing_free(&solution.routing);
    paths_free(&start);
    return ok;
}

static void cheapen_schedule(const VolumeJob *job, DynamicRouting *schedule)
{
    Lanes lanes = lanes_at(job, schedule->objective);
    Limits limits = job->limits;
    limits.gap = greater(limits.gap, TOLERANCE_CUT);
    DynamicRouting cheap = {0};
    Error ignored;
    if (dynamic_solve(&lanes, &job->series, OBJECTIVE_COST, &limits, &cheap, &ignored) &&
        cheap.objective < lanes_cost(&lanes, schedule->reserved)) {
        DynamicRouting even = *schedule;
        *schedule = cheap;
        cheap = even;
    }
    dynamic_routing_free(&cheap);
    lanes_free(&lanes);
}

static bool route_dynamically(VolumeJob *job, Error *error)
{
    Objective objective = job->rules->objective;
    if (job->rules->model_path &&
        !write_dynamic_model(&job->model_file, job->rules, &job->lanes, &job->series, error))
        return false;
    Limits tidying = job->limits;
    job->limits = limits_for(job, 1 - TIDY_TIME_SHARE);
    Limits limits = limits_for(job, objective == OBJECTIVE_COST ? 1 : CONGESTION_SHARE);
    DynamicRouting schedule = {0};
    bool ok = dynamic_solve(&job->lanes, &job->series, objective, &limits, &schedule, error);
    job->bound = schedule.bound;
    if (ok && objective == OBJECTIVE_CONGESTION && schedule.objective > 0)
        cheapen_schedule(job, &schedule);
    if (ok) {
        dynamic_routing_tidy(&job->lanes, &job->series, &tidying, &schedule);
        job->objective = record_schedule(&job->plan, &job->lanes, &job->series, objective, &schedule);
    }
    dynamic_routing_free(&schedule);
    return ok;
}

static bool bound_dynamic(VolumeJob *job, Error *error)
{
    Objective objective = job->rules->objective;
    Series corners = {0};
    bool ok =
        dynamic_bound(&job->lanes, &job->polytope, objective, &job->limits, &corners, &job->bound, error) &&
        (!job->rules->model_path ||
         write_dynamic_model(&job->model_file, job->rules, &job->lanes, &corners, error));
    job->objective = job->bound;
    property_set_number(&job->plan.results, "corners", corners.count);
    series_free(&corners);
    return ok;
}

/* A polytope that leaves out some of the stream's matrices takes their place as the plan's baseline. */
static void warn_of_matrices_outside(VolumeJob *job)
{
    const Series *series = &job->series;
    Error why, first_why;
    int outside = 0, first = 0;
    for (int t = 0; job->polytope.kind != POLYTOPE_HULL && t < series->count; t++)
        if (!polytope_contains(&job->polytope, series_row(series, t), &why) && !outside++) {
            first = t;
            first_why = why;
        }
    if (!outside)
        return;
    Properties *results = &job->stream->plan.results;
    const char *name = polytope_names[job->polytope.kind];
    warning("the plan is for the %s polytope, and %d of %d %s outside it; the first is matrix %d (%s): %s",
            name, outside, series->count,
            series->count == 1 ? "matrix lies" : plural(outside, "matrices lies", "matrices lie"), first + 1,
            series->labels[first], first_why.message);
    char *baseline = text_format("the %s polytope of %s", name, property_get(results, "baseline"));
    property_set(results, "baseline", baseline);
    free(baseline);
}

/* Puts the plan in the stream, with the results that say what it is worth. */
static void stamp(VolumeJob *job, bool covered, bool is_bound)
{
    const VolumeRules *rules = job->rules;
    Stream *stream = job->stream;
    Properties *results = &stream->plan.results;
    static const char *const dropped[] = {"hops", "diversification", "restore", "unsplittable", "coverage"};
    for (int i = 0; i < LENGTH(dropped); i++)
        if (property_get(results, dropped[i]))
            warning("the design's constraint '%s' does not carry over to this routing", dropped[i]);
    plan_set_outcome(&job->plan, job->objective, job->bound);
    record_purchases(&job->plan, &stream->plan);
    plan_free(&stream->plan);
    stream->plan = job->plan;
    job->plan = (Plan){0};
    stream_stamp_plan(stream, rules->scheme == SCHEME_DYNAMIC ? ROUTING_DYNAMIC : ROUTING_STATIC, covered);
    bool overloaded = !is_bound && property_number(results, "congestion", 0) >
                                       job->utilization * (1 + TOLERANCE_RESERVATION);
    if (is_bound) {
        property_set(results, "status", "lower-bound");
        property_set(results, "gap", NULL);
    }
    if (overloaded)
        warning("not a plan to build: even at the least congestion found, a link is reserved past %s",
                job->utilization < 1 ? "the plan's utilisation limit" : "its capacity");
    if (is_bound || overloaded)
        property_set(results, "build", "no");
    warn_of_matrices_outside(job);
    survey_warn_outlier(stream, &job->series, -1);
}

static bool run(VolumeJob *job, Error *error)
{
    const VolumeRules *rules = job->rules;
    bool covered, is_bound = volume_is_bound(rules);
    if (!stream_load(job->stream, &job->series, error) || !check_network(job, error) ||
        !admit(job, &covered, error) ||
        (rules->model_path && !output_open(&job->model_file, rules->model_path, error)) ||
        !make_polytope(job, error))
        return false;
    if (rules->objective == OBJECTIVE_COST)
        lanes_set_utilization(&job->lanes, job->utilization);
    if (!job->lanes.capacitated)
        note("no link has a limit on its capacity, so the reservations have none");
    Properties *results = &job->plan.results;
    property_set(results, "kind", "volume");
    property_set(results, "scheme", scheme_names[rules->scheme]);
    property_set(results, "objective", objective_names[rules->objective]);
    if (rules->overflow > 0)
        property_set_number(results, "overflow", rules->overflow);
    record_polytope(&job->plan, &job->polytope);
    bool ok = price_peaks(job, error) && (is_bound                          ? bound_dynamic
                                          : rules->scheme == SCHEME_DYNAMIC ? route_dynamically
                                                                            : route_statically)(job, error);
    if (ok)
        stamp(job, covered, is_bound);
    return ok;
}

bool volume_plan(Stream *stream, const VolumeRules *rules, const Limits *limits, Error *error)
{
    VolumeJob job = {.stream = stream,
                     .rules = rules,
                     .limits = *limits,
                     .lanes = lanes_new(&stream->network, &stream->plan, rules->overflow),
                     .utilization = property_number(&stream->plan.results, "max-utilization", 1)};
    bool ok = run(&job, error);
    output_discard(&job.model_file);
    series_free(&job.series);
    series_free(&job.undominated);
    polytope_free(&job.polytope);
    lanes_free(&job.lanes);
    plan_free(&job.plan);
    free(job.knees);
    return ok;
}
