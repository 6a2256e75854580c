/* From a stream to a mesh, through a method, and back to the stream as a plan. */
#include "lightpath/lightpath.h"

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "lightpath/method.h"
#include "lightpath/record.h"
#include "lightpath/start.h"
#include "routing/tidy.h"
#include "series/survey.h"

static bool (*const methods[])(const LightpathProblem *, LightpathSolution *, Error *) = {
    [LIGHTPATH_BEST] = method_best,
    [LIGHTPATH_THREE_STEP] = method_three_step,
    [LIGHTPATH_EXACT] = method_exact,
};

/* Seconds that it takes to record, verify and write one route. */
#define SECONDS_A_ROUTE 2e-6

static LightpathSolution first_solution(const Mesh *mesh)
{
    return (LightpathSolution){.topology = start_topology(mesh), .bound = start_bound(mesh)};
}

/* Sizing for each pair's peak, in lightpaths. A cost of NAN stands for the plan's own. */
typedef struct {
    double cost, bound;
} PeakSizing;

/* Designs for the one matrix of all peaks: with the published method where the plan does, else by search. */
static bool size_for_peaks(const Stream *stream, const Series *series, const LightpathRules *rules,
                           LightpathProblem problem, PeakSizing *sizing, Error *error)
{
    Series peaks = {.count = 1, .width = series->width, .labels = (char *[]){"of the peaks"}};
    if (!stream_peaks(stream, &peaks.values, error))
        return false;
    Mesh mesh = {0};
    bool same = series->count == 1;
    for (int d = 0; d < series->width; d++)
        same &= peaks.values[d] == series->values[d];
    bool ok = same || mesh_build(&mesh, &stream->network, &peaks, rules->capacity, error);
    *sizing = (PeakSizing){NAN, NAN};
    if (ok && !same) {
        LightpathSolution solution = first_solution(&mesh);
        problem.mesh = &mesh;
        problem.model.routing = ROUTING_STATIC;
        problem.effort *= 0.25;
        if (rules->method == LIGHTPATH_THREE_STEP) {
            virtual_topology_free(&solution.topology);
            solution.topology = three_step_topology(&problem);
        } else {
            search_topology(&problem, &solution);
        }
        *sizing = (PeakSizing){solution.topology.total, solution.bound};
        virtual_topology_free(&solution.topology);
    }
    mesh_free(&mesh);
    free(peaks.values);
    return ok;
}

/* A hop limit counts even where its pair has no traffic: a reduction may have dropped the matrices with some.
 */
static RoutingModel stated_model(const Stream *stream, const LightpathRules *rules)
{
    RoutingModel model = {.routing = rules->routing, .unsplittable = rules->unsplittable};
    for (int d = 0; d < stream->network.pairs.count; d++) {
        const Pair *pair = &stream->network.pairs.at[d];
        model.restricted |= pair->hops || (pair->diversification > 0 && pair->diversification < 1);
    }
    return model;
}

static void set_results(Stream *stream, const LightpathProblem *problem, const LightpathSolution *solution,
                        PeakSizing peak, bool covered)
{
    Properties *results = &stream->plan.results;
    double total = solution->topology.total;
    property_set(results, "kind", "lightpaths");
    plan_set_outcome(&stream->plan, LIGHTPATH_COST * total, LIGHTPATH_COST * solution->bound);
    stream_stamp_plan(stream, problem->model.routing, covered);
    property_set(results, "capacities", "modular");
    property_set(results, "unsplittable", problem->model.unsplittable ? "yes" : NULL);
    property_set_number(results, "lightpaths", total);
    property_set_number(results, "reconfigurable-bound", mesh_reconfigurable_bound(problem->mesh));
    if (isnan(peak.cost))
        peak = (PeakSizing){total, solution->bound};
    property_set_number(results, "peak-cost", LIGHTPATH_COST * peak.cost);
    if (peak.bound < peak.cost)
        property_set_number(results, "peak-bound", LIGHTPATH_COST * peak.bound);
}

static bool record_plan(Stream *stream, const Series *series, const LightpathProblem *problem,
                        const LightpathSolution *solution, PeakSizing peak, const LightpathRules *rules,
                        Error *error)
{
    int links = stream->network.links.count;
    stream_drop_plan(stream, "a lightpath plan takes its place");
    if (links)
        note("lightpaths take the place of the stream's %d %s", links, plural(links, "link", "links"));
    if (!record_topology(stream, series, problem, &solution->topology, rules->capacity, error))
        return false;
    set_results(stream, problem, solution, peak,
                domination_covers(stream->claim.domination, stated_model(stream, rules)));
    return true;
}

/* The largest matrix, if it would fill a quarter of the lightpaths with no detour at all. Otherwise -1. */
static int binding_matrix(const Mesh *mesh, const VirtualTopology *topology)
{
    int largest = mesh_largest_matrix(mesh);
    return 4 * vector_sum(series_row(&mesh->series, largest), mesh->series.width) > topology->total ? largest
                                                                                                    : -1;
}

static bool design(Stream *stream, const Series *series, const LightpathRules *rules,
                   LightpathProblem problem, Error *error)
{
    const Mesh *mesh = problem.mesh;
    double routes =
        (double)mesh->series.count * mesh->series.width * (rules->routing == ROUTING_DYNAMIC ? 1 : 0.1);
    problem.limits.deadline.at -=
        lesser(SECONDS_A_ROUTE * routes, 0.8 * deadline_left(problem.limits.deadline));
    LightpathProblem tidying = problem_part(&problem, rules->no_routes ? 0 : 1);
    problem = problem_part(&problem, rules->no_routes ? 1 : 1 - TIDY_TIME_SHARE);
    LightpathSolution solution = first_solution(mesh);
    PeakSizing peak;
    bool ok = size_for_peaks(stream, series, rules, problem_part(&problem, 0.15), &peak, error) &&
              (!mesh->demands.count || methods[rules->method](&problem, &solution, error)) &&
              record_plan(stream, series, &tidying, &solution, peak, rules, error);
    if (ok)
        survey_warn_outlier(stream, series, binding_matrix(mesh, &solution.topology));
    virtual_topology_free(&solution.topology);
    return ok;
}

bool lightpath_plan(Stream *stream, const Series *series, const LightpathRules *rules, const Limits *limits,
                    Error *error)
{
    Mesh mesh = {0};
    bool ok = mesh_build(&mesh, &stream->network, series, rules->capacity, error);
    Progress progress = progress_start();
    LightpathProblem problem = {&mesh,
                                {rules->routing, rules->unsplittable, mesh.hop_limits, false},
                                rules->effort,
                                *limits,
                                &progress};
    ok = ok && stream_admit(stream, stated_model(stream, rules), rules->force, error) &&
         design(stream, series, rules, problem, error);
    mesh_free(&mesh);
    return ok;
}
