/*
 * The heuristic of Pavon-Marino et al., "Virtual topology design and flow routing in optical networks under
 * multi-hour traffic demand": replace the series with one matrix, design for that, and route each matrix.
 */
#include "lightpath/method.h"

#include "base/vector.h"
#include "dominate/dominant.h"
#include "lightpath/removal.h"
#include "lightpath/trial.h"
#include "reduce/pairs.h"
#include "reduce/replace_with_one.h"

/* Step 1 for dynamic routing: the non-dominated set, then the hierarchical reduction, on these pairs. */
static double *dominating_matrix(const LightpathProblem *problem, const Network *widened, bool *cut_short)
{
    const Mesh *mesh = problem->mesh;
    DominationRule rule = {ROUTING_DYNAMIC, problem->model.unsplittable, .pairwise = true};
    LightpathProblem filter = problem_part(problem, 0.6);
    Series kept = dominant_series(&mesh->network, &mesh->series, (FilterRules){.rule = rule}, &filter.limits);
    *cut_short = deadline_passed(filter.limits.deadline);
    series_set_width(&kept, widened->pairs.count);
    double *one = replace_with_one(widened, &kept, (ReplacementRules){.rule = rule, .hierarchical = true},
                                   problem->limits.deadline);
    *cut_short |= deadline_passed(problem->limits.deadline);
    series_free(&kept);
    return one;
}

/*
 * Step 2, for a matrix on `pairs`, whose first pairs are the mesh's. The routing serves the series only if
 * the matrix is the envelope.
 */
static Topology design_for(const LightpathProblem *problem, const Network *pairs, const double *matrix)
{
    Topology topology = topology_new(problem->mesh);
    Demands demands = demands_of_pairs(&problem->mesh->graph, pairs);
    COPY(demands.commodities, problem->mesh->demands.commodities, problem->mesh->demands.count);
    Paths routing = {0};
    removal_design(problem->mesh, &demands, matrix, problem->model.unsplittable, problem->limits.deadline,
                   topology.lightpaths, &routing);
    while (routing.list.count &&
           routing.list.at[routing.list.count - 1].commodity >= problem->mesh->demands.count)
        routing.list.count--;
    PUSH(topology.routings, routing);
    topology.total = vector_sum(topology.lightpaths, problem->mesh->lanes);
    demands_free(&demands);
    return topology;
}

/* Step 3. Routings exist, but single paths can be hard to find; a matrix that finds none adds lightpaths. */
static bool route_each_matrix(const LightpathProblem *problem, const Topology *design, Topology *routed)
{
    const Mesh *mesh = problem->mesh;
    Trial trial = trial_new(mesh, problem->model, design, problem->limits.seed, problem->limits.deadline);
    trial.thorough = true;
    bool ok = trial_complete(&trial, design->lightpaths, design, true, routed);
    trial_free(&trial);
    if (ok) {
        vector_raise(routed->lightpaths, design->lightpaths, mesh->lanes);
        routed->total = vector_sum(routed->lightpaths, mesh->lanes);
    }
    return ok;
}

static bool design_for_rerouting(const LightpathProblem *problem, Topology *topology, bool *cut_short)
{
    LightpathProblem first = problem_part(problem, 0.85);
    Network widened = pairs_widen(&problem->mesh->network, &problem->mesh->series);
    double *matrix = dominating_matrix(&first, &widened, cut_short);
    Topology design = design_for(problem, &widened, matrix);
    bool ok = route_each_matrix(problem, &design, topology);
    topology_free(&design);
    free(matrix);
    pairs_free(&widened);
    return ok;
}

static Topology take_three_steps(const LightpathProblem *problem, bool *cut_short)
{
    const Mesh *mesh = problem->mesh;
    Topology topology;
    /* A matrix that carries another does so on detours, which a hop limit may forbid. */
    bool reroutes =
        problem->model.routing == ROUTING_DYNAMIC && !problem->model.restricted && mesh->series.count > 1;
    if (!reroutes || !design_for_rerouting(problem, &topology, cut_short)) {
        double *envelope = series_envelope(&mesh->series);
        topology = design_for(problem, &mesh->network, envelope);
        free(envelope);
    }
    *cut_short |= deadline_passed(problem->limits.deadline);
    return topology;
}

Topology three_step_topology(const LightpathProblem *problem)
{
    return take_three_steps(problem, &(bool){false});
}

bool method_three_step(const LightpathProblem *problem, LightpathSolution *solution, Error *error)
{
    (void)error;
    bool cut_short = false;
    topology_free(&solution->topology);
    solution->topology = take_three_steps(problem, &cut_short);
    if (cut_short)
        warning("the time limit cut the three steps short, so the plan may differ from theirs");
    return true;
}
