/* The rounds of the search, each with more effort than the last, and the plan that it ends with. */
#include "design/coverage_search.h"

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "igp/routing.h"
#include "mip/worker.h"

#define FIRST_EFFORT 0.1
#define EFFORT_GROWTH 2.5

/* The part of the time limit that is kept back for routes that wait until the end. */
#define ROUTES_TIME_SHARE 0.15

/* The linear relaxation is left for the whole-number one once this many rounds in a row hardly raise it. */
enum { MOST_STALLS = 20 };

typedef struct {
    bool whole, finished;
    int stalls;
    double bound;     /* without the sunk cost */
    double *capacity; /* of its last solution, or NULL */
} Relaxation;

/* Solves the master once, and adds the cuts and levels that rule its solution out. False where it is stuck.
 */
static bool relax_once(CoverageSearch *search, Relaxation *relaxation, double effort)
{
    QuantileSeparator *separator = &search->separator;
    CoverageQuery query = {relaxation->whole, relaxation->whole ? relaxation->bound : 0,
                           search->cost - search->problem.sunk_cost, effort};
    CoverageAnswer answer = coverage_master_solve(&separator->cuts, query, &search->limits, &search->report);
    relaxation->stalls =
        answer.bound > relaxation->bound * (1 + TOLERANCE_HEADROOM / 10) ? 0 : relaxation->stalls + 1;
    relaxation->bound = greater(relaxation->bound, answer.bound);
    search->bound =
        greater(search->bound, lesser(search->cost, relaxation->bound + search->problem.sunk_cost));
    if (!answer.capacity) {
        relaxation->finished = answer.solved;
        return false;
    }
    free(relaxation->capacity);
    relaxation->capacity = answer.capacity;
    int known = separator->cuts.list.count;
    double before = quantile_separator_work(separator), until = before + effort * WORK_A_SECOND;
    OracleStatus status = quantile_separator_check(separator, answer.capacity, until);
    search->report.effort += (quantile_separator_work(separator) - before) / WORK_A_SECOND;
    bool refined = status != ORACLE_FEASIBLE && quantile_cuts_add_levels(&separator->cuts, answer.capacity);
    refined |= status != ORACLE_FEASIBLE && separator->cuts.list.count > known;
    if (!relaxation->whole) {
        relaxation->whole = !refined || relaxation->stalls >= MOST_STALLS;
        return true;
    }
    relaxation->finished = answer.solved && !refined && quantile_separator_work(separator) < until;
    return refined;
}

static void relax(CoverageSearch *search, Relaxation *relaxation, double effort)
{
    double until = search->report.effort + effort;
    if (relaxation->finished)
        return;
    while (search->report.effort < until && !deadline_passed(search->limits.deadline) &&
           !coverage_is_cut_off(search, search->bound) && relax_once(search, relaxation, effort / 2))
        continue;
    search->limited |= !relaxation->finished;
    if (!relaxation->capacity || coverage_is_cut_off(search, search->bound) ||
        deadline_passed(search->limits.deadline))
        return;
    double work = quantile_separator_work(&search->separator) + effort / 2 * WORK_A_SECOND;
    MatrixRanking ranking = quantile_separator_rank(&search->separator, relaxation->capacity, work);
    coverage_try_ranking(search, &ranking, NULL, effort);
    matrix_ranking_free(&ranking);
}

/* Leaves out the matrices that cost most on their cheapest paths. */
static void find_first_plan(CoverageSearch *search, const Plan *start)
{
    double *capacity = NEW(double, search->problem.graph.link_count);
    vector_fill(capacity, 1, search->problem.graph.link_count);
    MatrixRanking ranking = quantile_cuts_rank(&search->separator.cuts, capacity);
    coverage_try_ranking(search, &ranking, start, FIRST_EFFORT);
    matrix_ranking_free(&ranking);
    free(capacity);
}

static bool may_go_on(const CoverageSearch *search)
{
    return !search->error.status && !deadline_passed(search->limits.deadline) &&
           !coverage_is_cut_off(search, search->bound);
}

static void run_rounds(CoverageSearch *search, double most_effort, FILE *stats)
{
    Relaxation relaxation = {0};
    double effort = FIRST_EFFORT;
    quantile_separator_add_nodes(&search->separator);
    do {
        search->limited = false;
        if (may_go_on(search))
            relax(search, &relaxation, 2 * effort);
        if (may_go_on(search))
            coverage_improve(search, effort);
        if (may_go_on(search))
            coverage_tree_explore(search, effort);
        if (stats)
            fprintf(
                stats,
                "coverage: effort %.3g, cost %s, bound %s; relaxation %s with %d quantile cuts; %d choices "
                "of matrices tried, %d open nodes\n",
                search->report.effort, number_brief(search->cost).text, number_brief(search->bound).text,
                number_brief(relaxation.bound + search->problem.sunk_cost).text,
                search->separator.cuts.list.count, search->efforts.count, search->tree.open.count);
        effort *= EFFORT_GROWTH;
    } while (search->limited && may_go_on(search) &&
             (most_effort == 0 || search->report.effort < most_effort));
    free(relaxation.capacity);
}

/* Takes back the matrices that were left out, but that the incumbent carries as it is. */
static void keep_those_carried(CoverageSearch *search, Deadline deadline)
{
    const DesignProblem *problem = &search->problem;
    if (routes_can_wait(&search->rules))
        coverage_unmark_carried(search, search->left_out, deadline);
    if (search->rules.routing != ROUTING_STATIC || search->rules.routing_costs)
        return;
    QuantileCuts cuts = {.problem = problem, .uncovered = search->uncovered};
    double *capacity = igp_link_capacities(problem->network, &search->plan);
    bool replayed = quantile_cuts_of_routing(&cuts, &search->plan, deadline);
    MatrixRanking ranking = quantile_cuts_rank(&cuts, capacity);
    for (int t = 0; t < problem->series->count && replayed; t++)
        search->left_out[t] &= ranking.fill[t] > 1 + TOLERANCE_LOAD;
    matrix_ranking_free(&ranking);
    quantile_cuts_free(&cuts);
    free(capacity);
}

/* Has the solver route the matrices that are kept on the incumbent's purchases. */
static bool add_routes(CoverageSearch *search, Deadline deadline, Error *error)
{
    Series kept = coverage_kept_series(search->problem.series, search->left_out);
    Plan plan = {0};
    search->rules.no_routes = false;
    search->limits.gap = 1;
    double cost = INFINITY;
    for (int attempt = 0; attempt < 2 && cost > search->cost * (1 + TOLERANCE_OPTIMAL); attempt++) {
        plan_free(&plan);
        search->limits.deadline =
            attempt ? NO_DEADLINE : deadline; /* a plan needs its routes, however late */
        cost = coverage_solve_subset(search, &kept, &search->plan, TOLERANCE_ROUNDING, &plan).cost;
    }
    series_free(&kept);
    plan_free(&search->plan);
    search->plan = plan;
    search->cost = cost;
    return cost < INFINITY || fail_with(error, STATUS_STOPPED, "stopped before the design could be routed");
}

/* From positions among the matrices kept to positions in the series. */
static void renumber_and_list(const CoverageSearch *search, Plan *plan)
{
    int count = search->problem.series->count, *position = NEW(int, count);
    for (int t = 0, kept = 0; t < count; t++) {
        if (search->left_out[t])
            plan_add_record(plan, "uncovered", (const char *[]){number_exact(t + 1).text, NULL});
        else
            position[kept++] = t;
    }
    for (Route *route = plan->routes.at; route < plan->routes.at + plan->routes.count; route++)
        route->scope = route->scope >= 0 ? position[route->scope] : route->scope;
    free(position);
}

/* The solver's diagnosis of the whole series names matrices by their true positions. */
static bool explain_infeasibility(CoverageSearch *search, Error *error)
{
    const Series *series = search->problem.series;
    DesignRules rules = search->rules;
    DesignReport report;
    Plan plan = {0};
    Error cause = {0};
    rules.effort = FIRST_EFFORT;
    search->solver(search->problem.network, series, &rules, &search->limits, NULL, &plan, &report, &cause);
    plan_free(&plan);
    return fail_with(error, STATUS_NO, "%.1800s; no design carries even %d of the %d matrices",
                     cause.status == STATUS_NO ? cause.message : "infeasible",
                     series->count - search->uncovered, series->count);
}

static bool finish(CoverageSearch *search, const DesignRules *rules, Deadline deadline, Plan *plan,
                   Error *error)
{
    if (search->error.status) {
        *error = search->error;
        return false;
    }
    if (isinf(search->cost))
        return isinf(search->bound)
                   ? explain_infeasibility(search, error)
                   : fail_with(error, STATUS_STOPPED,
                               "stopped before any design was found (allow more with --time-limit)");
    keep_those_carried(search, deadline);
    if (search->rules.no_routes && !rules->no_routes && !add_routes(search, deadline, error))
        return false;
    *plan = search->plan;
    search->plan = (Plan){0};
    if (rules->no_routes)
        plan->routes.count = 0;
    renumber_and_list(search, plan);
    plan_set_outcome(plan, search->cost, lesser(search->bound, search->cost));
    return true;
}

bool coverage_solve(DesignSolver *solver, const Network *network, const Series *series,
                    const DesignRules *rules, const Limits *limits, const Plan *start, Plan *plan,
                    DesignReport *report, Error *error)
{
    CoverageSearch search = {.solver = solver,
                             .rules = *rules,
                             .limits = *limits,
                             .cost = INFINITY,
                             .uncovered = design_most_uncovered(rules, series->count)};
    if (search.uncovered == 0)
        return solver(network, series, rules, limits, start, plan, report, error);
    search.rules.coverage = 0;
    search.rules.stats = NULL;
    search.rules.no_routes =
        routes_can_wait(rules) || (rules->no_routes && rules->routing == ROUTING_DYNAMIC);
    search.limits.deadline = deadline_share(
        limits->deadline, 1 - ROUTES_TIME_SHARE * (routes_can_wait(rules) && !rules->no_routes ? 1 : 0.2));
    DesignRules relaxed = search.rules;
    relaxed.unsplittable = relaxed.routing_costs = false;
    bool ok = problem_make(&search.problem, network, series, &relaxed, error);
    if (ok) {
        search.left_out = NEW(bool, series->count);
        search.bound = search.problem.sunk_cost;
        quantile_separator_make(&search.separator, &search.problem, search.uncovered, &search.limits);
        coverage_tree_make(&search);
        find_first_plan(&search, start);
        run_rounds(&search, rules->effort, rules->stats);
        ok = finish(&search, rules, limits->deadline, plan, error);
        coverage_tree_free(&search.tree);
        quantile_separator_free(&search.separator);
    }
    *report = search.report;
    plan_free(&search.plan);
    index_free(&search.tried);
    free(search.efforts.at);
    free(search.left_out);
    problem_free(&search.problem);
    return ok;
}
