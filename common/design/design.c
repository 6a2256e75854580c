/* From the caller's terms to the search and back. */
#include "design/design.h"

#include "design/benders.h"
#include "design/fold.h"
#include "design/record.h"

const char *const capacity_model_names[] = {"modular", "explicit", "linear", NULL};

/* The paths of the pairs that have traffic. */
static void add_paths(const DesignProblem *problem, const Paths *paths, const double *volumes, int scope,
                      Failure failure, Plan *plan)
{
    for (int p = 0; p < paths->list.count; p++)
        if (volumes[paths->list.at[p].commodity] > 0)
            paths_to_plan(&(Paths){{paths->list.at + p, 1, 1}, paths->arcs}, &problem->graph, scope, failure,
                          plan);
}

/* The normal routes, and for each failure those of the pairs that move. */
static void add_routes(const DesignProblem *problem, RouteSet *const *by_state, const double *volumes,
                       int scope, Plan *plan)
{
    for (int s = 0; s < problem->states.count; s++)
        if (by_state[s])
            add_paths(problem, &by_state[s]->paths, volumes, scope, problem->states.at[s].failure, plan);
}

static void design_to_plan(const DesignProblem *problem, const Design *design, Plan *plan)
{
    const Series *series = problem->series;
    if (problem->rules.routing == ROUTING_STATIC && !problem->rules.no_routes)
        add_routes(problem, routing_table_row(&design->routings, 0), problem->peak, SCOPE_EVERY, plan);
    for (int t = 0;
         problem->rules.routing == ROUTING_DYNAMIC && !problem->rules.no_routes && t < series->count; t++)
        add_routes(problem, routing_table_row(&design->routings, t), series_row(series, t), t, plan);
    design_purchases_to_plan(problem, design->counts, plan);
}

static bool solve_as_given(const Network *network, const Series *series, const DesignRules *rules,
                           const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                           Error *error)
{
    DesignProblem problem;
    BendersResult result = {0};
    bool ok = problem_make(&problem, network, series, rules, error) &&
              benders_solve(&problem, limits, start, &result, error);
    if (ok && result.design.routings.rows)
        design_to_plan(&problem, &result.design, plan);
    else if (ok)
        design_copy_plan(&problem, start, plan);
    if (ok)
        plan_set_outcome(plan, result.design.cost + problem.sunk_cost, result.bound + problem.sunk_cost);
    *report = result.report;
    design_free(&result.design);
    problem_free(&problem);
    return ok;
}

bool design_solve_reporting(const Network *network, const Series *series, const DesignRules *rules,
                            const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                            Error *error)
{
    Fold fold;
    if (!fold_make(&fold, network, series, rules))
        return solve_as_given(network, series, rules, limits, start, plan, report, error);
    Plan purchases = start ? (Plan){.installs = start->installs} : (Plan){0};
    Plan debug_purchases =
        rules->debug_solution ? (Plan){.installs = rules->debug_solution->installs} : (Plan){0};
    DesignRules folded = *rules;
    folded.debug_solution = rules->debug_solution ? &debug_purchases : NULL;
    bool ok = solve_as_given(&fold.network, &fold.series, &folded, limits, start ? &purchases : NULL, plan,
                             report, error);
    if (ok)
        fold_restore_routes(&fold, plan);
    fold_free(&fold);
    return ok;
}

bool design_solve(const Network *network, const Series *series, const DesignRules *rules,
                  const Limits *limits, const Plan *start, Plan *plan, Error *error)
{
    DesignReport report;
    return design_solve_reporting(network, series, rules, limits, start, plan, &report, error);
}
