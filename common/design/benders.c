#include "design/benders.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/cut_states.h"
#include "design/cuts.h"
#include "design/diagnose.h"
#include "design/first_order.h"
#include "design/record.h"
#include "mip/solver.h"

/* One run of the search, and all that it borrows. */
typedef struct {
    Master master;
    CutStates cut_states;
    bool *usable;
    DesignShared shared;
    MipApplication application;
    MipSolver *solver;
    DesignWorker *first;
} BendersRun;

static void run_make(BendersRun *run, const DesignProblem *problem, const Limits *limits, double effort,
                     double known_cost)
{
    master_make(&run->master, problem, known_cost);
    run->cut_states = cut_states_new(problem);
    run->usable = NEW(bool, problem->graph.link_count);
    for (int e = 0; e < problem->graph.link_count; e++)
        run->usable[e] = offers_most_capacity(problem, e) > 0;
    run->shared = (DesignShared){&run->master, &run->cut_states, run->usable};
    run->application = design_application(&run->shared);
    MipOptions options = {
        .limits = *limits, .effort = effort, .fixed_cost = problem->sunk_cost, .rescales = known_cost == 0};
    run->solver = mip_solver_new(&run->master.mip, &run->application, &options);
    run->first = mip_first_worker(run->solver)->context;
}

static void run_free(BendersRun *run)
{
    mip_solver_free(run->solver);
    design_application_free(&run->application);
    free(run->usable);
    cut_states_free(&run->cut_states);
    master_free(&run->master);
}

/* Tries the most that each link can have. That gives a first design, or the reason why there is none. */
static bool try_largest(DesignWorker *worker, Error *error)
{
    const DesignProblem *problem = worker->problem;
    const Oracle *oracle = worker->oracle;
    double *capacity = NEW(double, problem->graph.link_count);
    for (int e = 0; e < problem->graph.link_count; e++)
        capacity[e] = offers_most_capacity(problem, e);
    OracleStatus status =
        oracle_check(worker->oracle, capacity, (OracleQuery){.all = true, .open_first = true});
    free(capacity);
    if (status == ORACLE_FEASIBLE)
        design_try_required(worker);
    if (status != ORACLE_INFEASIBLE)
        return true;
    DesignRefusal refusal = {
        oracle->refusal.matrix, oracle->refusal.state, oracle->refusal.commodity, {0}, 0};
    if (oracle->cuts.count) {
        refusal.weights = oracle->cuts.at[0].links;
        refusal.need = oracle->cuts.at[0].need;
    }
    return diagnose_refusal(problem, &refusal, worker->mip->deadline, error);
}

/* Every unit pays at least its cheapest path: a bound from the first moment, and a good first cut. */
static void cut_by_prices(DesignWorker *worker)
{
    const DesignProblem *problem = worker->problem;
    double *lengths = NEW(double, problem->graph.lane_count);
    for (int lane = 0; lane < problem->graph.lane_count; lane++) {
        double price = offers_unit_cost(problem, problem->graph.lane_link[lane]);
        lengths[lane] = isinf(price) ? 0 : price;
    }
    MetricInequality metric = oracle_inequality(worker->oracle, 0, lengths, true);
    PUSH(worker->oracle->cuts, metric);
    for (int lane = 0; lane < problem->graph.lane_count; lane++)
        lengths[lane] = problem->links[problem->graph.lane_link[lane]].routing_cost;
    if (worker->load_oracle) {
        metric = oracle_inequality(worker->load_oracle, 0, lengths, true);
        PUSH(worker->load_oracle->cuts, metric);
    }
    design_take_cuts(worker);
    free(lengths);
}

/* A plan that the oracle cannot route again is taken on trust, if it has all that the result needs. */
static void start_from(DesignWorker *worker, const Plan *start)
{
    const DesignProblem *problem = worker->problem;
    Design design = design_new(problem);
    Paths paths = {0};
    design.cost = design_from_plan(problem, start, design.counts, &paths);
    bool complete =
        worker->load_oracle ? paths.list.count > 0 : start->routes.count || problem->rules.no_routes;
    if (worker->load_oracle && complete)
        design.cost += problem_routing_cost(problem, NULL, &paths);
    if (paths.list.count)
        design_suggest(worker, &paths);
    if (design.cost < worker->incumbent.cost)
        design_try(worker, design.counts);
    if (design.cost < worker->incumbent.cost * (1 - TOLERANCE_OPTIMAL) && complete)
        design_adopt(worker, &design);
    paths_free(&paths);
    design_free(&design);
}

/* Routes the plan in a run of its own, so that the search learns nothing from it. The caller frees it. */
static double *debug_point(const BendersRun *search, const Limits *limits, double *cost)
{
    const DesignProblem *problem = search->master.problem;
    BendersRun run;
    run_make(&run, problem, limits, 0, 0);
    start_from(run.first, problem->rules.debug_solution);
    double *x = NEW(double, search->master.mip.width);
    master_point(&search->master, &run.first->incumbent, x);
    *cost = run.first->incumbent.cost;
    run_free(&run);
    return x;
}

static void add_routings(void *total, const void *context)
{
    const DesignWorker *worker = context;
    *(long *)total += worker->oracle->lp_solves + (worker->load_oracle ? worker->load_oracle->lp_solves : 0);
}

static void take_result(const BendersRun *run, BendersResult *result)
{
    MipTotals totals = mip_totals(run->solver);
    design_copy(run->master.problem, &result->design, &run->first->incumbent);
    result->bound = mip_dual_bound(run->solver);
    result->report.nodes += totals.nodes;
    result->report.cuts += totals.cuts;
    result->report.effort += totals.effort;
    mip_each_context(run->solver, add_routings, &result->report.routings);
}

/* The first run starts from `start`, and a restart from the result so far. Sets *restart if one should
 * follow. */
static bool search(const DesignProblem *problem, const Limits *limits, const Plan *start,
                   BendersResult *result, bool *restart, Error *error)
{
    const DesignRules *rules = &problem->rules;
    BendersRun run;
    double effort =
        rules->effort > 0 ? greater(rules->effort - result->report.effort, TOLERANCE_ROUNDING) : 0;
    run_make(&run, problem, limits, effort, *restart ? result->design.cost : 0);
    double debug_cost = 0, *debug_x = rules->debug_solution ? debug_point(&run, limits, &debug_cost) : NULL;
    if (debug_x)
        mip_set_debug_solution(run.solver, debug_x, debug_cost);
    bool ok = debug_cost < INFINITY || fail(error, "the debug solution does not meet the rules");
    double first_bound = ok ? first_order_start(run.first, limits) : 0;
    if (*restart)
        design_adopt(run.first, &result->design);
    else
        ok = ok && (run.first->incumbent.cost < INFINITY || try_largest(run.first, error)) &&
             diagnose_single_paths(problem, error) && diagnose_nodes(problem, error);
    if (ok) {
        if (start && !*restart)
            start_from(run.first, start);
        cut_by_prices(run.first);
        *restart = mip_solve(run.solver) == MIP_RESCALE;
        take_result(&run, result);
        result->bound = greater(result->bound, lesser(first_bound, result->design.cost));
        if (rules->stats && !*restart)
            mip_print_statistics(run.solver, rules->stats);
        if (mip_debug_fault(run.solver))
            ok = fail(error, "internal error: %s", mip_debug_fault(run.solver));
    }
    run_free(&run);
    free(debug_x);
    return ok;
}

bool benders_solve(const DesignProblem *problem, const Limits *limits, const Plan *start,
                   BendersResult *result, Error *error)
{
    *result = (BendersResult){.design = design_new(problem)};
    bool restart = false;
    do {
        if (!search(problem, limits, start, result, &restart, error))
            return false;
    } while (restart);
    if (isinf(result->bound))
        return diagnose_exhaustion(problem, error);
    return result->design.cost < INFINITY ||
           fail_with(error, STATUS_STOPPED,
                     "stopped before any design was found (allow more with --time-limit)");
}
