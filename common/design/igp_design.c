/*
 * Annealing finds the designs. The optimum for free routing is a bound whatever the metrics; under fixed
 * ones, branch-and-bound on the links can prove more.
 */
#include "design/igp_design.h"

#include "base/memory_watch.h"
#include "base/vector.h"
#include "design/igp_search.h"
#include "design/record.h"
#include "igp/metric_moves.h"

/* Shares of the time and the effort that are left. */
#define DYNAMIC_BOUND_SHARE 0.15
#define STATIC_BOUND_SHARE 0.25
#define ANNEALING_SHARE 0.7 /* where a tree follows */

#define FIRST_TREE_WORK (0.05 * IGP_WORK_A_SECOND)
enum { MOST_OPTIONAL_LINKS = 60 }; /* for a longer search of the tree */

typedef struct {
    IgpSearch search;
    Limits limits;
    bool chooses_metrics;
    double bound; /* without the sunk cost */
    DesignReport *report;
} IgpDesigner;

/* The work that this share of the effort allows; 0 for any. */
static double work_allowed(const IgpDesigner *designer, double share)
{
    double effort = designer->search.problem->rules.effort;
    double left = (effort - designer->report->effort) * IGP_WORK_A_SECOND - designer->search.work;
    return effort > 0 ? greater(share * left, 1) : 0;
}

static void raise_bound(IgpDesigner *designer, double bound)
{
    double sunk = designer->search.problem->sunk_cost,
           gap = greater(designer->limits.gap, TOLERANCE_OPTIMAL / 2);
    designer->bound = greater(designer->bound, bound);
    designer->search.enough = gap < 1 ? (designer->bound + sunk) / (1 - gap) - sunk : 1e300;
}

static bool is_done(const IgpDesigner *designer)
{
    return designer->search.cost <= designer->search.enough;
}

/* The candidate metrics, on the links that have capacity in the plan. */
static void try_links_of(IgpDesigner *designer, const Plan *plan)
{
    IgpSearch *search = &designer->search;
    const Graph *graph = &search->problem->graph;
    double *capacity = igp_link_capacities(search->problem->network, plan),
           *metric = NEW(double, graph->arc_count);
    for (int e = 0; e < graph->link_count; e++)
        igp_set_link(graph, e, capacity[e] > 0 ? search->candidate : NULL, metric);
    igp_search_try(search, metric, NULL, designer->limits.deadline);
    free(capacity);
    free(metric);
}

/* The plan's metrics if it has them, or else the network's; brought into the range of those that we choose.
 */
static void try_metrics_of(IgpDesigner *designer, const Plan *plan)
{
    IgpSearch *search = &designer->search;
    const Graph *graph = &search->problem->graph;
    LinkMetric *given = NEW(LinkMetric, graph->link_count);
    double *metric = NEW(double, graph->arc_count), most = 0;
    Error ignored;
    bool usable = !plan || plan_metrics(plan, search->problem->network, given, &ignored), whole = true;
    for (int a = 0; usable && a < graph->arc_count; a++) {
        int e = graph->arcs[a].link;
        bool is_candidate = search->candidate[a] < INFINITY;
        usable =
            plan || !is_candidate || link_metric(&search->problem->network->links.at[e], &given[e], &ignored);
        metric[a] = a == graph->links[e].arc ? given[e].forward : given[e].backward;
        metric[a] = !is_candidate ? 0 : metric[a] > 0 || search->optional[e] ? metric[a] : MAX_CHOSEN_METRIC;
        whole &= metric[a] == 0 || metric[a] == metric_allowed(metric[a]);
        most = greater(most, metric[a]);
    }
    double factor = whole ? 1 : pow(10, floor(log10(MAX_CHOSEN_METRIC / most)));
    for (int a = 0; a < graph->arc_count; a++)
        metric[a] = metric[a] > 0 ? metric_allowed(factor * metric[a]) : (double)INFINITY;
    if (usable)
        igp_search_try(search, metric, NULL, designer->limits.deadline);
    free(given);
    free(metric);
}

/* Solves for free routing. False where even that has no design. */
static bool bound_by_free_routing(IgpDesigner *designer, Routing routing, double share, Error *error)
{
    const DesignProblem *problem = designer->search.problem;
    DesignRules rules = problem->rules;
    Limits limits = designer->limits;
    DesignReport report = {0};
    Plan plan = {0};
    Error cause = {0};
    rules.igp = false;
    rules.routing = routing;
    rules.no_routes = true;
    rules.effort = work_allowed(designer, share) / IGP_WORK_A_SECOND;
    limits.deadline = deadline_share(limits.deadline, share);
    if (design_solve_reporting(problem->network, problem->series, &rules, &limits, NULL, &plan, &report,
                               &cause)) {
        raise_bound(designer, property_number(&plan.results, "bound", 0) - problem->sunk_cost);
        try_links_of(designer, &plan);
    }
    designer->report->nodes += report.nodes;
    designer->report->cuts += report.cuts;
    designer->report->effort += report.effort;
    plan_free(&plan);
    if (cause.status == STATUS_NO)
        *error = cause;
    return cause.status != STATUS_NO;
}

/* Dynamic routing gives a weaker bound than static, and often much sooner. */
static bool find_bounds(IgpDesigner *designer, Error *error)
{
    if (designer->search.problem->series->count > 1 && !is_done(designer) &&
        !bound_by_free_routing(designer, ROUTING_DYNAMIC, DYNAMIC_BOUND_SHARE, error))
        return false;
    return is_done(designer) || bound_by_free_routing(designer, ROUTING_STATIC, STATIC_BOUND_SHARE, error);
}

static bool enumerate(IgpDesigner *designer, double work)
{
    double allowed = work_allowed(designer, 1);
    bool proven = igp_enumerate(&designer->search, designer->limits.deadline,
                                allowed > 0 ? lesser(allowed, work) : work);
    if (proven && designer->search.cost < INFINITY)
        raise_bound(designer, designer->search.cost);
    return proven;
}

static bool find_design(IgpDesigner *designer, const Plan *start, Error *error)
{
    IgpSearch *search = &designer->search;
    int optional = 0;
    for (int e = 0; e < search->problem->graph.link_count; e++)
        optional += search->optional[e];
    igp_search_try(search, search->candidate, NULL, NO_DEADLINE);
    if (designer->chooses_metrics)
        try_metrics_of(designer, NULL);
    if (start && designer->chooses_metrics)
        try_metrics_of(designer, start);
    else if (start)
        try_links_of(designer, start);
    bool has_tree = !designer->chooses_metrics && optional <= MOST_OPTIONAL_LINKS;
    bool proven = has_tree && enumerate(designer, FIRST_TREE_WORK);
    if (!find_bounds(designer, error))
        return false;
    if (!proven && !is_done(designer)) {
        Limits limits = designer->limits;
        limits.deadline = deadline_share(limits.deadline, has_tree ? ANNEALING_SHARE : 1);
        igp_anneal(search, designer->chooses_metrics, &limits,
                   work_allowed(designer, has_tree ? ANNEALING_SHARE : 1));
        proven = has_tree && !is_done(designer) && enumerate(designer, INFINITY);
    }
    if (search->cost < INFINITY)
        return true;
    if (proven)
        return fail_with(
            error, STATUS_NO,
            "no design exists under these metrics: on every choice of links, shortest paths overload "
            "some link or node beyond what can be bought (try --metrics optimize)");
    return fail_with(
        error, STATUS_STOPPED,
        "found no metrics and links on which shortest paths fit what can be bought, and no proof that "
        "there are none (try another --seed, a longer --time-limit, or --routing static)");
}

static void write_plan(IgpDesigner *designer, Plan *plan)
{
    static const char *const sources[] = {[DESIGN_METRICS_OPTIMIZE] = "optimize",
                                          [DESIGN_METRICS_GIVEN] = "given",
                                          [DESIGN_METRICS_HOPS] = "hops"};
    IgpSearch *search = &designer->search;
    const DesignProblem *problem = search->problem;
    IgpRouting routing = {.metric = search->metric};
    design_purchases_to_plan(problem, search->counts, plan);
    igp_routing_to_plan(&routing, problem->network, &problem->graph, plan);
    plan_set_outcome(plan, search->cost + problem->sunk_cost, designer->bound + problem->sunk_cost);
    property_set(&plan->results, "metrics", sources[problem->rules.metrics]);
}

static bool has_memory(const DesignProblem *problem)
{
    return memory_has_room(tracker_bytes(&problem->graph, problem->graph.node_count, 1));
}

bool igp_design_solve(const Network *network, const Series *series, const DesignRules *rules,
                      const Limits *limits, const Plan *start, Plan *plan, DesignReport *report, Error *error)
{
    DesignProblem problem;
    IgpDesigner designer = {
        .limits = *limits, .chooses_metrics = rules->metrics == DESIGN_METRICS_OPTIMIZE, .report = report};
    *report = (DesignReport){0};
    bool ok =
        problem_make(&problem, network, series, rules, error) && igp_admits_pairs(network, error) &&
        (has_memory(&problem) || fail(error, "there is not enough memory for the shortest paths of %d nodes",
                                      network->nodes.count)) &&
        igp_search_make(&designer.search, &problem,
                        rules->metrics == DESIGN_METRICS_GIVEN ? METRICS_GIVEN : METRICS_HOPS, error);
    if (ok) {
        raise_bound(&designer, 0);
        ok = find_design(&designer, start, error);
    }
    if (ok)
        write_plan(&designer, plan);
    report->nodes += designer.search.nodes;
    report->effort += designer.search.work / IGP_WORK_A_SECOND;
    igp_search_free(&designer.search);
    problem_free(&problem);
    return ok;
}

double igp_shortest_path_cost(const Network *network, const Series *series, const DesignRules *rules,
                              Deadline deadline)
{
    DesignProblem problem;
    IgpSearch search = {0};
    Error ignored = {0};
    if (rules->unsplittable || rules->hops || (rules->diversification > 0 && rules->diversification < 1) ||
        !igp_admits_pairs(network, &ignored))
        return INFINITY;
    bool ok = problem_make(&problem, network, series, rules, &ignored) && has_memory(&problem);
    if (ok && !igp_search_make(&search, &problem, METRICS_GIVEN, &ignored)) {
        igp_search_free(&search);
        ok = igp_search_make(&search, &problem, METRICS_HOPS, &ignored);
    }
    if (ok)
        igp_search_try(&search, search.candidate, NULL, deadline);
    double cost = ok ? search.cost + problem.sunk_cost : (double)INFINITY;
    igp_search_free(&search);
    problem_free(&problem);
    return cost;
}
