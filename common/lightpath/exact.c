/*
 * Formulations (1) and (2) of Pavon-Marino et al. are a capacity design on the complete directed network,
 * with one module a link:
 *
 *     minimise    sum over lanes of lightpaths(lane)
 *     subject to  sum over pairs d of traffic(d, t) share(d, lane [, t]) <= lightpaths(lane),
 *                     for each lane and matrix t
 *
 * where each pair's shares are a routing, or a single path. The suite's branch-and-cut solves them.
 */
#include "lightpath/method.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/design.h"
#include "lightpath/record.h"
#include "lightpath/shortfall.h"

static void raise_bound(LightpathSolution *solution, double lightpaths)
{
    solution->bound = greater(solution->bound, ceil(lightpaths * (1 - TOLERANCE_LOAD) - TOLERANCE_INTEGER));
}

/* Formulation (1) without whole numbers. A short branch-and-cut may stop before its cuts amount to this. */
static void bound_by_relaxation(const LightpathProblem *problem, LightpathSolution *solution)
{
    const Mesh *mesh = problem->mesh;
    RestrictedMaster *rmp = rmp_new(&mesh->demands);
    double *none = NEW(double, mesh->lanes), work = 0;
    int *matrices = NEW(int, mesh->series.count);
    for (int t = 0; t < mesh->series.count; t++)
        matrices[t] = t;
    Paths routing = {0};
    raise_bound(solution, shortfall_solve(rmp, mesh, none, matrices, mesh->series.count, &routing,
                                          deadline_share(problem->limits.deadline, 0.3), &work));
    paths_free(&routing);
    free(matrices);
    free(none);
    rmp_free(rmp);
}

bool branch_and_cut(const LightpathProblem *problem, double effort, bool bound_only,
                    LightpathSolution *solution, Error *error)
{
    const Mesh *mesh = problem->mesh;
    if (problem->model.routing == ROUTING_STATIC)
        bound_by_relaxation(problem, solution);
    if (problem_is_over(problem, solution))
        return true;
    DesignRules rules = {.routing = problem->model.routing,
                         .unsplittable = problem->model.unsplittable,
                         .no_routes = bound_only,
                         .effort = effort};
    Plan start = {0}, plan = {0};
    topology_to_installs(mesh, &solution->topology, &start);
    if (!bound_only)
        topology_to_routes(mesh, &solution->topology, problem->model.routing, &start);
    bool ok = design_solve(&mesh->network, &mesh->series, &rules, &problem->limits, &start, &plan, error);
    plan_free(&start);
    if (ok) {
        raise_bound(solution, property_number(&plan.results, "bound", 0) / LIGHTPATH_COST);
        if (!bound_only &&
            property_number(&plan.results, "cost", INFINITY) < LIGHTPATH_COST * solution->topology.total)
            topology_keep_better(&solution->topology, topology_of_plan(mesh, &plan));
    } else if (error->status == STATUS_STOPPED) {
        *error = (Error){0};
        ok = true;
    }
    plan_free(&plan);
    return ok;
}

bool method_exact(const LightpathProblem *problem, LightpathSolution *solution, Error *error)
{
    LightpathProblem search = problem_part(problem, 0.3);
    search.effort *= 0.5;
    search_topology(&search, solution);
    return branch_and_cut(problem, 0, false, solution, error);
}
