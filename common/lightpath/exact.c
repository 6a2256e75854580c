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

bool branch_and_cut(const Task *task, double effort, bool bound_only, Answer *answer, Error *error)
{
    const Mesh *mesh = task->mesh;
    DesignRules rules = {.routing = task->model.routing,
                         .unsplittable = task->model.unsplittable,
                         .no_routes = bound_only,
                         .effort = effort};
    Plan start = {0}, plan = {0};
    topology_to_plan(mesh, &answer->topology, task->model.routing, &start);
    bool ok = design_solve(&mesh->network, &mesh->series, &rules, &task->limits, &start, &plan, error);
    plan_free(&start);
    if (ok) {
        double bound = property_number(&plan.results, "bound", 0) / LIGHTPATH_COST;
        answer->bound = greater(answer->bound, ceil(bound * (1 - TOLERANCE_ROUNDING) - TOLERANCE_INTEGER));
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
    return task_is_over(task, answer) || branch_and_cut(task, 0, false, answer, error);
}
