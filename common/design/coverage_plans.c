/* Chooses matrices to leave out, and has the solver design for the rest. */
#include "design/coverage_search.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "igp/routing.h"
#include "mip/worker.h"

/* What a call of the solver counts for beside its search, as an effort. */
#define SOLVER_START_EFFORT 0.001

/* The incumbent's choice of matrices gets this many times the effort of any other. */
#define INCUMBENT_EFFORTS 4

bool coverage_is_cut_off(const CoverageSearch *search, double bound)
{
    return bound >= search->cost * (1 - greater(search->limits.gap, TOLERANCE_OPTIMAL));
}

SubsetOutcome coverage_solve_subset(CoverageSearch *search, const Series *subset, const Plan *start,
                                    double effort, Plan *plan)
{
    DesignRules rules = search->rules;
    DesignReport report = {0};
    Error error = {0};
    rules.effort = effort;
    bool ok = search->solver(search->problem.network, subset, &rules, &search->limits, start, plan, &report,
                             &error);
    search->report.nodes += report.nodes;
    search->report.cuts += report.cuts;
    search->report.routings += report.routings;
    search->report.effort += report.effort + SOLVER_START_EFFORT;
    if (error.status == STATUS_BAD)
        search->error = error;
    SubsetOutcome outcome = {INFINITY, error.status == STATUS_NO ? INFINITY : 0, false};
    if (ok) {
        outcome.cost = property_number(&plan->results, "cost", INFINITY);
        outcome.bound = property_number(&plan->results, "bound", 0);
    }
    outcome.limited = outcome.bound < outcome.cost * (1 - TOLERANCE_OPTIMAL) && report.effort >= effort / 2;
    search->limited |= outcome.limited && !coverage_is_cut_off(search, outcome.bound);
    return outcome;
}

Series coverage_kept_series(const Series *series, const bool *left_out)
{
    int *kept = NEW(int, series->count), count = 0;
    for (int t = 0; t < series->count; t++)
        if (!left_out[t])
            kept[count++] = t;
    Series subset = series_pick(series, kept, count);
    free(kept);
    return subset;
}

int coverage_unmark_carried(CoverageSearch *search, bool *marks, Deadline deadline)
{
    const Series *series = search->problem.series;
    Ints marked = {0};
    for (int t = 0; t < series->count; t++)
        if (marks[t])
            PUSH(marked, t);
    if (marked.count == 0)
        return 0;
    Series doubtful = series_pick(series, marked.at, marked.count);
    OracleSetup setup = search->separator.oracle->setup;
    setup.series = &doubtful;
    setup.deadline = deadline;
    Oracle *oracle = oracle_new(&setup);
    OracleStatus *status = NEW(OracleStatus, marked.count);
    double *capacity = igp_link_capacities(search->problem.network, &search->plan);
    int left = marked.count - oracle_classify(oracle, capacity, status);
    for (int i = 0; i < marked.count; i++)
        marks[marked.at[i]] = status[i] != ORACLE_FEASIBLE;
    search->report.effort += oracle_work(oracle) / WORK_A_SECOND;
    oracle_free(oracle);
    series_free(&doubtful);
    free(capacity);
    free(status);
    free(marked.at);
    return left;
}

/* Whether the incumbent is a design for the series without these matrices too. */
static bool incumbent_serves(CoverageSearch *search, const bool *left_out)
{
    int count = search->problem.series->count;
    if (isinf(search->cost) || !routes_can_wait(&search->rules))
        return search->cost < INFINITY && memcmp(left_out, search->left_out, (size_t)count) == 0;
    bool *brought_back = NEW(bool, count);
    for (int t = 0; t < count; t++)
        brought_back[t] = search->left_out[t] && !left_out[t];
    bool serves = coverage_unmark_carried(search, brought_back, search->limits.deadline) == 0;
    free(brought_back);
    return serves;
}

/* The effort that this choice of matrices has had. Valid until the next call. */
static double *effort_of(CoverageSearch *search, const bool *left_out)
{
    Ints key = {0};
    for (int t = 0; t < search->problem.series->count; t++)
        if (left_out[t])
            PUSH(key, t);
    int place = index_add(&search->tried, key.at, (size_t)key.count * sizeof(int), search->efforts.count);
    if (place == search->efforts.count)
        PUSH(search->efforts, 0);
    free(key.at);
    return &search->efforts.at[place];
}

static bool try_without(CoverageSearch *search, const bool *left_out, const Plan *start, double effort)
{
    const Series *series = search->problem.series;
    if (!start && *effort_of(search, left_out) >= effort)
        return false;
    if (!start && incumbent_serves(search, left_out))
        start = &search->plan;
    Series kept = coverage_kept_series(series, left_out);
    Plan plan = {0};
    SubsetOutcome outcome = coverage_solve_subset(search, &kept, start, effort, &plan);
    series_free(&kept);
    *effort_of(search, left_out) =
        outcome.limited && !coverage_is_cut_off(search, outcome.bound) ? effort : INFINITY;
    bool better = outcome.cost < search->cost * (1 - TOLERANCE_ROUNDING);
    /* At the same cost, the matrices that were chosen for the incumbent leave it more room to improve. */
    if (!better && (start != &search->plan || outcome.cost > search->cost)) {
        plan_free(&plan);
        return false;
    }
    plan_free(&search->plan);
    search->plan = plan;
    search->cost = outcome.cost;
    memmove(search->left_out, left_out, (size_t)series->count);
    return better;
}

static bool *mark_worst(const CoverageSearch *search, const MatrixRanking *ranking)
{
    bool *left_out = NEW(bool, search->problem.series->count);
    for (int i = 0; i < search->uncovered; i++)
        left_out[ranking->order[i]] = true;
    return left_out;
}

bool coverage_try_ranking(CoverageSearch *search, const MatrixRanking *ranking, const Plan *start,
                          double effort)
{
    bool *left_out = mark_worst(search, ranking);
    bool better = try_without(search, left_out, start, effort);
    free(left_out);
    return better;
}

/* Tries the ranking under one routing's cuts, from that routing where it alone beats the incumbent. */
static void try_with_routing(CoverageSearch *search, const QuantileCuts *cuts, const Plan *plan,
                             const MatrixRanking *ranking, double effort)
{
    bool *left_out = mark_worst(search, ranking);
    Plan resized = {0};
    double cost = coverage_resize_plan(cuts, plan, left_out, &resized) + search->problem.sunk_cost;
    bool promising = cost < search->cost * (1 - TOLERANCE_OPTIMAL) && !search->rules.routing_costs;
    if (promising)
        plan_set_outcome(&resized, cost, 0);
    try_without(search, left_out, promising ? &resized : NULL, effort);
    plan_free(&resized);
    free(left_out);
}

MatrixRanking coverage_try_plan(CoverageSearch *search, const Plan *plan, double effort)
{
    double *capacity = igp_link_capacities(search->problem.network, plan);
    MatrixRanking ranking;
    if (search->rules.routing == ROUTING_DYNAMIC) {
        double before = quantile_separator_work(&search->separator);
        ranking = quantile_separator_rank(&search->separator, capacity, before + effort * WORK_A_SECOND);
        search->report.effort += (quantile_separator_work(&search->separator) - before) / WORK_A_SECOND;
        coverage_try_ranking(search, &ranking, NULL, effort);
    } else {
        QuantileCuts cuts = {.problem = &search->problem, .uncovered = search->uncovered};
        bool replayed = quantile_cuts_of_routing(&cuts, plan, search->limits.deadline);
        ranking = quantile_cuts_rank(&cuts, capacity);
        search->report.effort += cuts.work / WORK_A_SECOND;
        if (replayed)
            try_with_routing(search, &cuts, plan, &ranking, effort);
        quantile_cuts_free(&cuts);
    }
    free(capacity);
    return ranking;
}

/* The matrices whose absence saves most while the incumbent's routing stays as it is. */
static void improve_for_routing(CoverageSearch *search, double effort)
{
    QuantileCuts cuts = {.problem = &search->problem, .uncovered = search->uncovered};
    CoverageQuery query = {true, 0, search->cost - search->problem.sunk_cost, effort / 4};
    double until = search->report.effort + effort, *capacity = NULL;
    bool going = quantile_cuts_of_routing(&cuts, &search->plan, search->limits.deadline);
    while (going && search->report.effort < until) {
        CoverageAnswer answer = coverage_master_solve(&cuts, query, &search->limits, &search->report);
        if (!answer.capacity)
            break;
        free(capacity);
        capacity = answer.capacity;
        query.least = answer.bound;
        MatrixRanking ranking = quantile_cuts_rank(&cuts, capacity);
        going = ranking.failing > search->uncovered && quantile_cuts_add_levels(&cuts, capacity);
        matrix_ranking_free(&ranking);
    }
    if (capacity) {
        MatrixRanking ranking = quantile_cuts_rank(&cuts, capacity);
        try_with_routing(search, &cuts, &search->plan, &ranking, effort);
        matrix_ranking_free(&ranking);
    }
    free(capacity);
    quantile_cuts_free(&cuts);
}

static bool may_improve(const CoverageSearch *search)
{
    return search->cost < INFINITY && !coverage_is_cut_off(search, search->bound) &&
           !deadline_passed(search->limits.deadline);
}

void coverage_improve(CoverageSearch *search, double effort)
{
    for (double before = INFINITY; may_improve(search) && search->cost < before * (1 - TOLERANCE_HEADROOM);) {
        before = search->cost;
        if (search->rules.routing == ROUTING_STATIC)
            improve_for_routing(search, effort);
        if (search->cost == before && may_improve(search)) {
            MatrixRanking ranking = coverage_try_plan(search, &search->plan, effort);
            matrix_ranking_free(&ranking);
        }
    }
    if (may_improve(search))
        try_without(search, search->left_out, NULL, INCUMBENT_EFFORTS * effort);
}
