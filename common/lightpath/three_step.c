/*
 * The heuristic of Pavon-Marino et al., "Virtual topology design and flow routing in optical networks under
 * multi-hour traffic demand": replace the series with one matrix, design for that, and route each matrix.
 */
#include "lightpath/method.h"

#include "base/vector.h"
#include "dominate/dominant.h"
#include "lightpath/removal.h"
#include "lightpath/trial.h"
#include "reduce/one.h"
#include "reduce/pairs.h"

/* Step 1 for dynamic routing: the non-dominated set, then the hierarchical reduction, on these pairs. */
static double *dominating_matrix(const Task *task, const Network *widened, bool *cut_short)
{
    const Mesh *mesh = task->mesh;
    DominationRule rule = {ROUTING_DYNAMIC, task->model.unsplittable, .pairwise = true};
    Task filter = task_part(task, 0.6);
    Series kept = dominant_series(&mesh->network, &mesh->series, (FilterRules){.rule = rule}, &filter.limits);
    *cut_short = deadline_passed(filter.limits.deadline);
    series_set_width(&kept, widened->pairs.count);
    double *one = replace_with_one(widened, &kept, (OneRules){.rule = rule, .hierarchical = true},
                                   task->limits.deadline);
    *cut_short |= deadline_passed(task->limits.deadline);
    series_free(&kept);
    return one;
}

/*
 * Step 2, for a matrix on `pairs`, whose first pairs are the mesh's. The routing serves the series only if
 * the matrix is the envelope.
 */
static Topology design_for(const Task *task, const Network *pairs, const double *matrix)
{
    Topology topology = topology_new(task->mesh);
    Demands demands = demands_of_pairs(&task->mesh->graph, pairs);
    COPY(demands.commodities, task->mesh->demands.commodities, task->mesh->demands.count);
    Paths routing = {0};
    removal_design(task->mesh, &demands, matrix, task->model.unsplittable, task->limits.deadline,
                   topology.lightpaths, &routing);
    while (routing.list.count &&
           routing.list.at[routing.list.count - 1].commodity >= task->mesh->demands.count)
        routing.list.count--;
    PUSH(topology.routings, routing);
    topology.total = vector_sum(topology.lightpaths, task->mesh->lanes);
    demands_free(&demands);
    return topology;
}

/* Step 3. Routings exist, but single paths can be hard to find; a matrix that finds none adds lightpaths. */
static bool route_each_matrix(const Task *task, const Topology *design, Topology *routed)
{
    const Mesh *mesh = task->mesh;
    Trial trial = trial_new(mesh, task->model, design, task->limits.seed, task->limits.deadline);
    trial.thorough = true;
    bool ok = trial_complete(&trial, design->lightpaths, design, true, routed);
    trial_free(&trial);
    if (ok) {
        vector_raise(routed->lightpaths, design->lightpaths, mesh->lanes);
        routed->total = vector_sum(routed->lightpaths, mesh->lanes);
    }
    return ok;
}

static bool design_for_rerouting(const Task *task, Topology *topology, bool *cut_short)
{
    Task first = task_part(task, 0.85);
    Network widened = pairs_widen(&task->mesh->network, &task->mesh->series);
    double *matrix = dominating_matrix(&first, &widened, cut_short);
    Topology design = design_for(task, &widened, matrix);
    bool ok = route_each_matrix(task, &design, topology);
    topology_free(&design);
    free(matrix);
    pairs_free(&widened);
    return ok;
}

static Topology take_three_steps(const Task *task, bool *cut_short)
{
    const Mesh *mesh = task->mesh;
    Topology topology;
    /* A matrix that carries another does so on detours, which a hop limit may forbid. */
    bool reroutes =
        task->model.routing == ROUTING_DYNAMIC && !task->model.restricted && mesh->series.count > 1;
    if (!reroutes || !design_for_rerouting(task, &topology, cut_short)) {
        double *envelope = series_envelope(&mesh->series);
        topology = design_for(task, &mesh->network, envelope);
        free(envelope);
    }
    *cut_short |= deadline_passed(task->limits.deadline);
    return topology;
}

Topology three_step_topology(const Task *task)
{
    return take_three_steps(task, &(bool){false});
}

bool method_three_step(const Task *task, Answer *answer, Error *error)
{
    (void)error;
    bool cut_short = false;
    topology_free(&answer->topology);
    answer->topology = take_three_steps(task, &cut_short);
    if (cut_short)
        warning("the time limit cut the three steps short, so the plan may differ from theirs");
    return true;
}
