/* From the caller's terms to the search and back. */
#include "design/design.h"

#include "base/vector.h"
#include "design/benders.h"
#include "design/fold.h"
#include "design/record.h"
#include "routing/route_records.h"
#include "routing/tidy.h"

const char *const capacity_model_names[] = {"modular", "explicit", "linear", NULL};

/* By lane: the loads that routing costs were paid on. NULL where no link has such a cost. */
static double *paid_loads(const DesignProblem *problem, const Design *design)
{
    if (!problem->rules.routing_costs)
        return NULL;
    double *most = NEW(double, problem->graph.lane_count);
    for (int lane = 0; lane < problem->graph.lane_count; lane++) {
        int e = problem->graph.lane_link[lane];
        most[lane] = problem->links[e].routing_cost > 0 ? design->loads[e] * problem->states.at[0].utilization
                                                        : INFINITY;
    }
    return most;
}

/* Tidy routes may lower the routing costs, and with them the design's. */
static void add_tidy_routes(const DesignProblem *problem, Design *design, const Limits *limits, Plan *plan)
{
    double *capacity = NEW(double, problem->graph.link_count), *most = paid_loads(problem, design);
    for (int e = 0; e < problem->graph.link_count; e++)
        capacity[e] = offers_capacity(problem, e, design->counts);
    TidySetup setup = {.problem = {.demands = &problem->demands,
                                   .series = problem->series,
                                   .states = &problem->states,
                                   .one_routing = problem->one_routing,
                                   .unsplittable = problem->rules.unsplittable,
                                   .seed = limits->seed,
                                   .deadline = limits->deadline},
                       .network = problem->network,
                       .capacity = capacity,
                       .most = most};
    RoutingTable routings = tidy_routings(&setup, &design->routings);
    routing_table_to_plan(&routings, &problem->demands, problem->series, problem->states.at, plan);
    if (most)
        design->cost = problem_cost(problem, design->counts) + problem_routing_cost(problem, &routings, NULL);
    routing_table_free(&routings);
    free(capacity);
    free(most);
}

static bool solve_as_given(const Network *network, const Series *series, const DesignRules *rules,
                           const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                           Error *error)
{
    DesignProblem problem;
    BendersResult result = {0};
    Limits search = *limits, tidy = *limits;
    double tidy_seconds = 2 * TIDY_TIME_SHARE * deadline_left(limits->deadline);
    search.deadline = deadline_share(limits->deadline, rules->no_routes ? 1 : 1 - TIDY_TIME_SHARE);
    bool ok = problem_make(&problem, network, series, rules, error) &&
              benders_solve(&problem, &search, start, &result, error);
    tidy.deadline = deadline_in(lesser(tidy_seconds, deadline_left(limits->deadline)));
    if (ok && result.design.routings.rows && !rules->no_routes)
        add_tidy_routes(&problem, &result.design, &tidy, plan);
    if (ok && result.design.routings.rows)
        design_purchases_to_plan(&problem, result.design.counts, plan);
    else if (ok)
        design_copy_plan(&problem, start, plan);
    if (ok)
        plan_set_outcome(plan, result.design.cost + problem.sunk_cost,
                         lesser(result.bound, result.design.cost) + problem.sunk_cost);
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
