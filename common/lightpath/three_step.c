/*
 * The heuristic of Pavon-Marino et al., "Virtual topology design and flow routing in optical networks under
 * multi-hour traffic demand": replace the series with one matrix, design for that, and route each matrix.
 */
#include "lightpath/method.h"

#include "base/vector.h"
#include "dominate/dominant.h"
#include "lightpath/removal.h"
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

/* Step 2, for a matrix on `pairs`, whose first pairs are the mesh's. `routing` gets the paths of those. */
static void design_for(const LightpathProblem *problem, const Network *pairs, const double *matrix,
                       double *lightpaths, Paths *routing)
{
    const Mesh *mesh = problem->mesh;
    Demands demands = demands_of_pairs(&mesh->graph, pairs);
    COPY(demands.commodities, mesh->demands.commodities, mesh->demands.count);
    removal_design(mesh, &demands, matrix, problem->model.unsplittable, problem->limits.deadline, lightpaths,
                   routing);
    while (routing->list.count && routing->list.at[routing->list.count - 1].commodity >= mesh->demands.count)
        routing->list.count--;
    demands_free(&demands);
}

/* Step 3. Routings exist, but single paths can be hard to find; a matrix that finds none adds lightpaths. */
static bool route_each_matrix(const LightpathProblem *problem, double *lightpaths, Paths *start,
                              RoutingTable *routings)
{
    Oracle *oracle =
        topology_oracle(problem->mesh, problem->model, problem->limits.seed, problem->limits.deadline);
    oracle_suggest(oracle, ANY_MATRIX, start);
    OracleQuery query = {.all = true, .single = true, .measure = EXCESS_TOTAL, .effort = EFFORT_THOROUGH};
    bool ok = topology_grow(oracle, query, lightpaths);
    if (ok)
        *routings = routing_table_copy(&oracle->routings);
    oracle_free(oracle);
    return ok;
}

static bool design_for_rerouting(const LightpathProblem *problem, VirtualTopology *topology, bool *cut_short)
{
    LightpathProblem first = problem_part(problem, 0.85);
    Network widened = pairs_widen(&problem->mesh->network, &problem->mesh->series);
    double *matrix = dominating_matrix(&first, &widened, cut_short);
    Paths routing = {0};
    design_for(problem, &widened, matrix, topology->lightpaths, &routing);
    bool ok = route_each_matrix(problem, topology->lightpaths, &routing, &topology->routings);
    free(matrix);
    pairs_free(&widened);
    return ok;
}

static VirtualTopology take_three_steps(const LightpathProblem *problem, bool *cut_short)
{
    const Mesh *mesh = problem->mesh;
    VirtualTopology topology = {.lightpaths = NEW(double, mesh->lanes)};
    /* A matrix that carries another does so on detours, which a hop limit may forbid. */
    bool reroutes =
        problem->model.routing == ROUTING_DYNAMIC && !problem->model.restricted && mesh->series.count > 1;
    if (!reroutes || !design_for_rerouting(problem, &topology, cut_short)) {
        double *envelope = series_envelope(&mesh->series);
        Paths routing = {0};
        design_for(problem, &mesh->network, envelope, topology.lightpaths, &routing);
        topology.routings = routing_table_new(1, 1);
        topology.routings.at[0] = route_set_new(&mesh->demands, &routing);
        free(envelope);
    }
    topology.total = vector_sum(topology.lightpaths, mesh->lanes);
    *cut_short |= deadline_passed(problem->limits.deadline);
    return topology;
}

VirtualTopology three_step_topology(const LightpathProblem *problem)
{
    return take_three_steps(problem, &(bool){false});
}

bool method_three_step(const LightpathProblem *problem, LightpathSolution *solution, Error *error)
{
    (void)error;
    bool cut_short = false;
    virtual_topology_free(&solution->topology);
    solution->topology = take_three_steps(problem, &cut_short);
    if (cut_short)
        warning("the time limit cut the three steps short, so the plan may differ from theirs");
    return true;
}
