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
#include "routing/route_records.h"

/* Times that the plain relaxation takes in the matrices that its routing overloads. */
enum { RELAXATION_ROUNDS = 3 };

void bound_by_relaxation(const LightpathProblem *problem, double enough, LightpathSolution *solution)
{
    const Mesh *mesh = problem->mesh;
    Oracle *oracle = topology_oracle(mesh, problem->model, problem->limits.seed,
                                     deadline_share(problem->limits.deadline, 0.3));
    double *least = NEW(double, 3 * mesh->lanes), *most = least + mesh->lanes, *weight = most + mesh->lanes;
    vector_fill(most, INFINITY, mesh->lanes);
    vector_fill(weight, 1, mesh->lanes);
    for (int round = 0, known = 0;
         round < RELAXATION_ROUNDS && solution->bound < enough && known < oracle->active.matrices.count;
         round++) {
        known = oracle->active.matrices.count;
        if (!oracle_dimension(oracle, least, most, weight, 0.1 / solution->topology.total) ||
            !oracle->cuts.count)
            break;
        const MetricInequality *cut = oracle->cuts.at;
        double heaviest = 0;
        for (int i = 0; i < cut->links.count; i++)
            heaviest = greater(heaviest, cut->links.at[i].value);
        solution_raise_bound(solution, cut->need / heaviest);
    }
    free(least);
    oracle_free(oracle);
}

bool branch_and_cut(const LightpathProblem *problem, double effort, bool bound_only,
                    LightpathSolution *solution, Error *error)
{
    const Mesh *mesh = problem->mesh;
    if (problem->model.routing == ROUTING_STATIC && !solution->is_relaxed)
        bound_by_relaxation(problem, solution->topology.total, solution);
    if (problem_is_over(problem, solution))
        return true;
    DesignRules rules = {.routing = problem->model.routing,
                         .unsplittable = problem->model.unsplittable,
                         .no_routes = bound_only,
                         .effort = effort};
    if (rules.unsplittable &&
        rules.routing == ROUTING_STATIC) /* over the paths' variables they are dense, and slow the tree */
        rules.left_out = 1U << text_index(design_cut_families, "gomory");
    Plan start = {0}, plan = {0};
    topology_to_installs(mesh, &solution->topology, &start);
    if (!bound_only)
        routing_table_to_plan(&solution->topology.routings, &mesh->demands, &mesh->series,
                              &(FailureState){.utilization = 1}, &start);
    bool ok = design_solve(&mesh->network, &mesh->series, &rules, &problem->limits, &start, &plan, error);
    plan_free(&start);
    if (ok) {
        solution_raise_bound(solution, property_number(&plan.results, "bound", 0) / LIGHTPATH_COST);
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
