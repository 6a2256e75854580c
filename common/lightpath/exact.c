/*
 * Formulations (1) and (2) of Pavon-Marino et al. are a capacity design on the complete directed network,
 * with one module a link:
 *
 *     minimise    sum over lanes of lightpaths(lane)
 *     subject to  sum over pairs d of traffic(d, t) share(d, lane [, t]) <= lightpaths(lane),   for each
 * matrix t
 *
 * where each pair's shares are a routing, or a single path. The suite's branch-and-cut solves them.
 */
#include "lightpath/method.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/design.h"
#include "lightpath/record.h"
#include "lightpath/shortfall.h"

static void raise_bound(Answer *answer, double lightpaths)
{
    answer->bound = greater(answer->bound, ceil(lightpaths * (1 - TOLERANCE_LOAD) - TOLERANCE_INTEGER));
}

/* Formulation (1) without whole numbers. A short branch-and-cut may stop before its cuts amount to this. */
static void bound_by_relaxation(const Task *task, Answer *answer)
{
    const Mesh *mesh = task->mesh;
    RestrictedMaster *rmp = rmp_new(&mesh->demands);
    double *none = NEW(double, mesh->lanes), work = 0;
    int *matrices = NEW(int, mesh->series.count);
    for (int t = 0; t < mesh->series.count; t++)
        matrices[t] = t;
    Paths routing = {0};
    raise_bound(answer, shortfall_solve(rmp, mesh, none, matrices, mesh->series.count, &routing,
                                        deadline_share(task->limits.deadline, 0.3), &work));
    paths_free(&routing);
    free(matrices);
    free(none);
    rmp_free(rmp);
}

bool branch_and_cut(const Task *task, double effort, bool bound_only, Answer *answer, Error *error)
{
    const Mesh *mesh = task->mesh;
    if (task->model.routing == ROUTING_STATIC)
        bound_by_relaxation(task, answer);
    if (task_is_over(task, answer))
        return true;
    DesignRules rules = {.routing = task->model.routing,
                         .unsplittable = task->model.unsplittable,
                         .no_routes = bound_only,
                         .effort = effort};
    Plan start = {0}, plan = {0};
    topology_to_installs(mesh, &answer->topology, &start);
    if (!bound_only)
        topology_to_routes(mesh, &answer->topology, task->model.routing, &start);
    bool ok = design_solve(&mesh->network, &mesh->series, &rules, &task->limits, &start, &plan, error);
    plan_free(&start);
    if (ok) {
        raise_bound(answer, property_number(&plan.results, "bound", 0) / LIGHTPATH_COST);
        if (!bound_only &&
            property_number(&plan.results, "cost", INFINITY) < LIGHTPATH_COST * answer->topology.total)
            topology_keep_better(&answer->topology, topology_of_plan(mesh, &plan));
    } else if (error->status == STATUS_STOPPED) {
        *error = (Error){0};
        ok = true;
    }
    plan_free(&plan);
    return ok;
}

bool method_exact(const Task *task, Answer *answer, Error *error)
{
    Task search = task_part(task, 0.3);
    search.effort *= 0.5;
    search_topology(&search, answer);
    return branch_and_cut(task, 0, false, answer, error);
}
