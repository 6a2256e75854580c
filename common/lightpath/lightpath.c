/* From a stream to a mesh, through a method, and back to the stream as a plan. */
#include "lightpath/lightpath.h"

#include "base/message.h"
#include "base/number.h"
#include "base/vector.h"
#include "lightpath/method.h"
#include "lightpath/record.h"
#include "series/survey.h"

static bool (*const methods[])(const Task *, Answer *, Error *) = {
    [LIGHTPATH_BEST] = method_best,
    [LIGHTPATH_THREE_STEP] = method_three_step,
    [LIGHTPATH_EXACT] = method_exact,
};

/* Seconds that it takes to record, verify and write one route. */
#define SECONDS_A_ROUTE 2e-6

static Answer direct_answer(const Mesh *mesh)
{
    return (Answer){topology_direct(mesh), mesh_lightpath_bound(mesh)};
}

/* Sizing for each pair's peak, in lightpaths. A cost of NAN stands for the plan's own. */
typedef struct {
    double cost, bound;
} PeakSizing;

/* Designs for the one matrix of all peaks: with the published method where the plan does, else by search. */
static bool size_for_peaks(const Stream *stream, const Series *series, const LightpathRules *rules, Task task,
                           PeakSizing *sizing, Error *error)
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
        Answer answer = direct_answer(&mesh);
        task.mesh = &mesh;
        task.model.routing = ROUTING_STATIC;
        task.effort *= 0.25;
        if (rules->method == LIGHTPATH_THREE_STEP)
            topology_keep_better(&answer.topology, three_step_topology(&task));
        else
            search_topology(&task, &answer);
        *sizing = (PeakSizing){answer.topology.total, answer.bound};
        topology_free(&answer.topology);
    }
    mesh_free(&mesh);
    free(peaks.values);
    return ok;
}

static void set_results(Stream *stream, const Task *task, const Answer *answer, PeakSizing peak)
{
    Properties *results = &stream->plan.results;
    double total = answer->topology.total;
    property_set(results, "kind", "lightpaths");
    plan_set_outcome(&stream->plan, LIGHTPATH_COST * total, LIGHTPATH_COST * answer->bound);
    stream_stamp_plan(stream, task->model.routing, domination_covers(stream->claim.domination, task->model));
    property_set(results, "capacities", "modular");
    property_set(results, "unsplittable", task->model.unsplittable ? "yes" : NULL);
    property_set_number(results, "lightpaths", total);
    property_set_number(results, "reconfigurable-bound", mesh_reconfigurable_bound(task->mesh));
    if (isnan(peak.cost))
        peak = (PeakSizing){total, answer->bound};
    property_set_number(results, "peak-cost", LIGHTPATH_COST * peak.cost);
    if (peak.bound < peak.cost)
        property_set_number(results, "peak-bound", LIGHTPATH_COST * peak.bound);
}

static bool record_plan(Stream *stream, const Task *task, const Answer *answer, PeakSizing peak,
                        const LightpathRules *rules, Error *error)
{
    int links = stream->network.links.count;
    stream_drop_plan(stream, "a lightpath plan takes its place");
    if (links)
        note("lightpaths take the place of the stream's %d %s", links, plural(links, "link", "links"));
    if (!record_topology(stream, task->mesh, &answer->topology, task->model.routing, rules->capacity, error))
        return false;
    set_results(stream, task, answer, peak);
    return true;
}

/* The largest matrix, if it would fill a quarter of the lightpaths with no detour at all. Otherwise -1. */
static int binding_matrix(const Mesh *mesh, const Topology *topology)
{
    int largest = mesh_largest_matrix(mesh);
    return 4 * vector_sum(series_row(&mesh->series, largest), mesh->series.width) > topology->total ? largest
                                                                                                    : -1;
}

static bool design(Stream *stream, const Series *series, const LightpathRules *rules, Task task, Error *error)
{
    const Mesh *mesh = task.mesh;
    double routes =
        (double)mesh->series.count * mesh->series.width * (rules->routing == ROUTING_DYNAMIC ? 1 : 0.1);
    task.limits.deadline.at -= lesser(SECONDS_A_ROUTE * routes, 0.8 * deadline_left(task.limits.deadline));
    Answer answer = direct_answer(mesh);
    PeakSizing peak;
    bool ok = size_for_peaks(stream, series, rules, task_part(&task, 0.15), &peak, error) &&
              (!mesh->demands.count || methods[rules->method](&task, &answer, error)) &&
              record_plan(stream, &task, &answer, peak, rules, error);
    if (ok)
        survey_warn_outlier(stream, series, binding_matrix(mesh, &answer.topology));
    topology_free(&answer.topology);
    return ok;
}

bool lightpath_plan(Stream *stream, const Series *series, const LightpathRules *rules, const Limits *limits,
                    Error *error)
{
    Mesh mesh = {0};
    bool ok = mesh_build(&mesh, &stream->network, series, rules->capacity, error);
    Progress progress = progress_start();
    Task task = {&mesh,
                 {rules->routing, rules->unsplittable, mesh.hop_limits, false},
                 rules->effort,
                 *limits,
                 &progress};
    ok = ok && stream_admit(stream, task.model, rules->force, error) &&
         design(stream, series, rules, task, error);
    mesh_free(&mesh);
    return ok;
}
