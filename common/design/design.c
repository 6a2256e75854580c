/* From the caller's terms to the search and back. */
#include "design/design.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/cuts.h"
#include "design/diagnose.h"
#include "design/fold.h"
#include "design/record.h"
#include "design/tree.h"

const char *const capacity_model_names[] = {"modular", "explicit", "linear", NULL};

/* Each pair's paths stand together: this finds where. */
static void locate_pairs(const Paths *paths, int pairs, int *first, int *count)
{
    CLEAR(count, pairs);
    for (int p = paths->list.count - 1; p >= 0; p--) {
        first[paths->list.at[p].commodity] = p;
        count[paths->list.at[p].commodity]++;
    }
}

static bool same_paths(const Paths *a, const Path *in_a, const Paths *b, const Path *in_b, int count)
{
    for (int i = 0; i < count; i++)
        if (in_a[i].fraction != in_b[i].fraction || in_a[i].hops != in_b[i].hops ||
            memcmp(path_arcs(a, &in_a[i]), path_arcs(b, &in_b[i]), (size_t)in_a[i].hops * sizeof(int)) != 0)
            return false;
    return true;
}

/* The pairs with traffic; after a failure, only those that leave their normal routes. */
static void add_routes(const DesignProblem *problem, Routes *const *by_state, const double *volumes,
                       int scope, Plan *plan)
{
    int pairs = problem->demands.count, *first = NEW(int, 4 * pairs), *count = first + pairs;
    int *normal_first = count + pairs, *normal_count = normal_first + pairs;
    const Paths *normal = &by_state[0]->paths;
    locate_pairs(normal, pairs, normal_first, normal_count);
    for (int state = 0; state < problem->states.count; state++) {
        const Paths *paths = &by_state[state]->paths;
        locate_pairs(paths, pairs, first, count);
        for (int k = 0; k < pairs; k++) {
            Paths own = {{paths->list.at + first[k], count[k], 0}, paths->arcs};
            bool unchanged =
                state > 0 && count[k] == normal_count[k] &&
                same_paths(paths, own.list.at, normal, normal->list.at + normal_first[k], count[k]);
            if (volumes[k] > 0 && !unchanged)
                paths_to_plan(&own, &problem->graph, scope, problem->states.at[state].failure, plan);
        }
    }
    free(first);
}

static double design_to_plan(const DesignProblem *problem, const Design *design, Plan *plan)
{
    const Series *series = problem->series;
    if (problem->rules.routing == ROUTING_STATIC && !problem->rules.no_routes)
        add_routes(problem, design->proof.routes, problem->peak, SCOPE_EVERY, plan);
    for (int t = 0;
         problem->rules.routing == ROUTING_DYNAMIC && !problem->rules.no_routes && t < series->count; t++)
        add_routes(problem, design->proof.routes + (size_t)t * (size_t)problem->states.count,
                   series_row(series, t), t, plan);
    return design_purchases_to_plan(problem, design->counts, plan);
}

/* Tries the most that each link can have. That gives a first design, or the reason why there is none. */
static bool start_large(Search *search, Error *error)
{
    const DesignProblem *problem = search->problem;
    double *capacity = NEW(double, problem->graph.link_count);
    for (int e = 0; e < problem->graph.link_count; e++)
        capacity[e] = offers_most_capacity(problem, e);
    Verdict verdict =
        carrier_check(&search->carrier, capacity, (Question){.all = true, .open_first = true, .metrics = 1});
    const Carrier *carrier = &search->carrier;
    if (verdict == VERDICT_REFUSED) {
        DesignRefusal refusal = {
            carrier->refused_matrix, carrier->refused_state, carrier->refused_pair, {0}, 0};
        if (carrier->metrics.count) {
            refusal.weights = carrier->metrics.at[0].links;
            refusal.need = carrier->metrics.at[0].need;
        }
        diagnose_refusal(problem, &refusal, search->deadline, error);
    } else if (verdict == VERDICT_CARRIED)
        search_try_loads(search);
    free(capacity);
    return verdict != VERDICT_REFUSED;
}

/* Every unit pays at least its cheapest path: a bound from the first moment, and a good first cut. */
static void cut_by_prices(Search *search)
{
    const DesignProblem *problem = search->problem;
    double *lengths = NEW(double, problem->graph.lane_count);
    for (int lane = 0; lane < problem->graph.lane_count; lane++) {
        double price = offers_unit_cost(problem, problem->graph.lane_link[lane]);
        lengths[lane] = isinf(price) ? 0 : price;
    }
    Metric metric = carrier_metric(&search->carrier, lengths, true);
    cut_metric(search, &metric, true);
    free(metric.links.at);
    free(lengths);
}

static void start_from(Search *search, const Plan *start)
{
    const DesignProblem *problem = search->problem;
    Design design = {.counts = NEW(double, problem->offers.count)};
    Paths paths = {0};
    design.cost = design_from_plan(problem, start, design.counts, &paths);
    if (paths.list.count)
        carrier_suggest(&search->carrier, &paths);
    if (design.cost < search->best.cost)
        search_try(search, design.counts);
    if (design.cost < search->best.cost * (1 - TOLERANCE_OPTIMAL) &&
        (start->routes.count || problem->rules.no_routes))
        search_adopt(search, &design);
    free(design.counts);
}

static DesignReport report_of(const Tree *tree)
{
    DesignReport report = {.effort = tree->clock / WORK_A_SECOND};
    for (int i = 0; i < tree->count; i++) {
        const Search *search = &tree->searchers[i].search;
        report.nodes += search->nodes;
        report.cuts += search->pool.found;
        report.routings += search->carrier.solves;
    }
    return report;
}

static bool search_tree(Tree *tree, const Plan *start, Plan *plan, Error *error)
{
    const DesignProblem *problem = tree->model->problem;
    Search *first = &tree->searchers[0].search;
    if (!start_large(first, error) || !diagnose_single_paths(problem, error) ||
        !diagnose_nodes(problem, error))
        return false;
    if (start)
        start_from(first, start);
    cut_by_prices(first);
    tree_search(tree);
    double bound = tree_bound(tree);
    if (isinf(bound))
        return diagnose_exhaustion(problem, error);
    if (isinf(first->best.cost))
        return fail_with(error, STATUS_STOPPED,
                         "stopped before any design was found (allow more with --time-limit)");
    double cost = first->best.proof.count ? design_to_plan(problem, &first->best, plan)
                                          : design_copy_plan(problem, start, plan);
    plan_set_outcome(plan, cost + problem->sunk_cost,
                     (bound >= first->best.cost ? cost : bound) + problem->sunk_cost);
    return true;
}

static bool solve_as_given(const Network *network, const Series *series, const DesignRules *rules,
                           const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                           Error *error)
{
    DesignProblem problem;
    DesignRules full = *rules;
    Series scaled = *series;
    scaled.values = CLONE(series->values, (size_t)series->count * (size_t)series->width);
    for (int t = 0; t < series->count; t++)
        vector_scale(series_row(&scaled, t), 1 / restoration_limit(&rules->restoration, (Failure){0}),
                     series->width);
    full.restoration.max_utilization = 0;
    bool ok = problem_make(&problem, network, &scaled, &full, error);
    if (ok && problem.states.count > 1 &&
        (rules->routing != ROUTING_DYNAMIC || failure_states_excuse_traffic(&problem.states) ||
         rules->restoration.failure_utilization > 0))
        ok = fail(error, "--restore needs --routing dynamic, and takes only links");
    if (ok) {
        Model model;
        Tree tree;
        model_make(&model, &problem);
        tree_make(&tree, &model, limits);
        ok = search_tree(&tree, start, plan, error);
        *report = report_of(&tree);
        tree_free(&tree);
        model_free(&model);
    }
    problem_free(&problem);
    free(scaled.values);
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
    bool ok = solve_as_given(&fold.network, &fold.series, rules, limits, start ? &purchases : NULL, plan,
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
