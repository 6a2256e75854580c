/* The Benders subproblem: puts designs to the oracle, and turns its answers into cuts or incumbents. */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { KEPT_METRICS = 300 };

/* Continuous capacities are tried this much too large, so that rounding cannot refuse them. */
#define MARGIN (0.2 * TOLERANCE_OPTIMAL)
#define LEAST_MARGIN (10 * TOLERANCE_ROUNDING) /* of all the traffic */

static void take_cuts(DesignWorker *worker, Oracle *oracle)
{
    for (int i = 0; oracle && i < oracle->cuts.count; i++) {
        MetricInequality *metric = &oracle->cuts.at[i];
        if (oracle == worker->load_oracle)
            cut_submit_loads(worker, metric, true);
        cut_metric(worker, metric, oracle == worker->oracle);
        if (worker->metrics.count < KEPT_METRICS)
            PUSH(worker->metrics, (MetricInequality){0});
        MetricInequality *kept = &worker->metrics.at[worker->next_metric];
        worker->next_metric = (worker->next_metric + 1) % KEPT_METRICS;
        free(kept->links.at);
        *kept = *metric;
    }
    if (oracle)
        oracle->cuts.count = 0;
}

void design_take_cuts(DesignWorker *worker)
{
    take_cuts(worker, worker->oracle);
    take_cuts(worker, worker->load_oracle);
}

/* Cuts are made for the worker's present point, so the design stands in for that meanwhile. */
static void take_cuts_against(DesignWorker *worker, const double *counts)
{
    MipWorker *mip = worker->mip;
    if (counts == worker->counts) {
        design_take_cuts(worker);
        return;
    }
    double *own_counts = worker->counts, *x = NEW(double, mip->model->width);
    const double *own_x = mip->x;
    int violated = mip->violated;
    master_columns(worker->master, counts, x);
    worker->counts = CLONE(counts, worker->problem->offers.count);
    mip->x = x;
    design_take_cuts(worker);
    free(worker->counts);
    free(x);
    worker->counts = own_counts;
    mip->x = own_x;
    mip->violated = violated;
}

static OracleStatus ask(DesignWorker *worker, Oracle *oracle, const double *capacity, bool all)
{
    const DesignProblem *problem = worker->problem;
    LastRefusal *last = oracle == worker->oracle ? &worker->refusal : &worker->load_refusal;
    int links = problem->graph.link_count;
    if (last->capacity && memcmp(capacity, last->capacity, (size_t)links * sizeof *capacity) == 0) {
        oracle->required_known = false;
        return last->status;
    }
    /* Where routes are not plain shortest paths, closing the unused links would make weak cuts. */
    bool open_first =
        problem->linear || oracle == worker->load_oracle || (all && !problem_is_plain(problem, 0));
    OracleStatus status =
        oracle_check(oracle, capacity, (OracleQuery){.all = all, .single = true, .open_first = open_first});
    if (status == ORACLE_INFEASIBLE || (status == ORACLE_UNKNOWN && !problem->one_routing)) {
        free(last->capacity);
        *last = (LastRefusal){CLONE(capacity, links), status, oracle->refusal.matrix, oracle->refusal.state};
    }
    return status;
}

/* With `everywhere`, links on which nothing is bought get a margin too: the LP cannot see the least traffic.
 */
static double *capacities_with_margin(const DesignProblem *problem, const double *counts, bool everywhere)
{
    double *capacity = NEW(double, problem->graph.link_count);
    design_capacities(problem, counts, capacity);
    for (int e = 0; e < problem->graph.link_count && problem->linear; e++) {
        const LinkOffers *link = &problem->links[e];
        if (link->first == link->end)
            continue;
        bool bought = capacity[e] > link->installed + LEAST_MARGIN * problem->total;
        if (bought || (everywhere ? capacity[e] > link->installed || link->setup == 0
                                  : offers_unit_cost(problem, e) + link->setup == 0))
            capacity[e] += MARGIN * (capacity[e] - link->installed) + LEAST_MARGIN * problem->total;
        else
            capacity[e] = link->installed;
    }
    return capacity;
}

static double *capacities_to_try(const DesignProblem *problem, const double *counts)
{
    return capacities_with_margin(problem, counts, true);
}

/* Whether the routings spend so much on margins alone that the design could not be proven optimal. */
static bool pays_for_margins(const DesignWorker *worker, const double *counts)
{
    const DesignProblem *problem = worker->problem;
    double *required = NEW(double, problem->offers.count);
    offers_cover_loads(problem, worker->oracle->required, required);
    bool pays = problem_cost(problem, required) > problem_cost(problem, counts) * (1 + 2 * MARGIN);
    free(required);
    return pays;
}

static OracleStatus ask_about(DesignWorker *worker, const double *counts, bool all)
{
    double *capacity = capacities_to_try(worker->problem, counts);
    OracleStatus status = ask(worker, worker->oracle, capacity, all);
    if (status == ORACLE_FEASIBLE && all && worker->problem->linear && pays_for_margins(worker, counts)) {
        double *narrow = capacities_with_margin(worker->problem, counts, false);
        if (ask(worker, worker->oracle, narrow, all) != ORACLE_FEASIBLE)
            status = ask(worker, worker->oracle, capacity, all);
        free(narrow);
    }
    free(capacity);
    if (status == ORACLE_INFEASIBLE && counts == worker->counts)
        cut_rounded_lengths(worker);
    if (status != ORACLE_FEASIBLE)
        take_cuts_against(worker, counts);
    return status;
}

/* Raises a value for each link to the greatest of its lanes'. */
static void raise_to_lanes(const Graph *graph, double *by_link, const double *by_lane)
{
    for (int lane = 0; lane < graph->lane_count; lane++)
        by_link[graph->lane_link[lane]] = greater(by_link[graph->lane_link[lane]], by_lane[lane]);
}

/* The normal routings of one table, with the failure states' routings of the other. */
static RoutingTable combine_routings(const DesignProblem *problem, const RoutingTable *normal,
                                     const RoutingTable *failures)
{
    RoutingTable table = routing_table_new(normal->rows, problem->states.count);
    Paths paths = {0};
    for (int t = 0; t < table.rows; t++) {
        RouteSet **row = routing_table_row(&table, t);
        route_set_keep(&row[0], routing_table_row(normal, t)[0]);
        for (int s = 1; s < table.states; s++) {
            RouteSet *const *other = routing_table_row(failures, t);
            route_set_merge(&problem->demands, other[0], other[s], &problem->states.at[s], &paths);
            row[s] = route_set_difference(row[0], &paths);
        }
    }
    paths_free(&paths);
    return table;
}

/* The cheapest purchases for what the design requires, or else `counts`. Returns their cost. */
static double buy_required(const DesignProblem *problem, Design *design, const double *counts)
{
    bool covered = true;
    for (int e = 0; e < problem->graph.link_count; e++)
        covered &= offers_cover(problem, e, design->required[e], design->counts) < INFINITY;
    double cost = covered ? problem_cost(problem, design->counts) : INFINITY;
    double as_given = problem->linear ? INFINITY : problem_cost(problem, counts);
    if (as_given < cost)
        COPY(design->counts, counts, problem->offers.count);
    return lesser(cost, as_given);
}

/* After a yes from the oracle, and with routing costs from the load oracle too. */
static void adopt_answer(DesignWorker *worker, const double *counts)
{
    const DesignProblem *problem = worker->problem;
    const Oracle *oracle = worker->oracle, *load_oracle = worker->load_oracle;
    int links = problem->graph.link_count;
    Design design = design_new(problem);
    if (load_oracle)
        raise_to_lanes(&problem->graph, design.loads, load_oracle->required);
    COPY(design.required, design.loads, links);
    if (!load_oracle || problem->states.count > 1)
        raise_to_lanes(&problem->graph, design.required, oracle->required);
    design.cost = buy_required(problem, &design, counts);
    for (int e = 0; e < links; e++)
        design.cost += problem->links[e].routing_cost * problem->states.at[0].utilization * design.loads[e];
    if (design.cost < worker->incumbent.cost)
        design.routings = load_oracle ? combine_routings(problem, &load_oracle->routings, &oracle->routings)
                                      : routing_table_copy(&oracle->routings);
    design_adopt(worker, &design);
    design_free(&design);
}

OracleStatus design_try_loads(DesignWorker *worker, const double *counts, const double *loads)
{
    const DesignProblem *problem = worker->problem;
    double *capacity = capacities_to_try(problem, counts);
    for (int e = 0; e < problem->graph.link_count; e++)
        if (problem->links[e].routing_cost > 0)
            capacity[e] = lesser(capacity[e], loads[e] * (1 + MARGIN) + LEAST_MARGIN * problem->total);
    OracleStatus status = ask(worker, worker->load_oracle, capacity, true);
    free(capacity);
    if (status == ORACLE_FEASIBLE)
        adopt_answer(worker, counts);
    else
        take_cuts_against(worker, counts);
    return status;
}

/* Tries the cheapest routing that serves all matrices at once, or else any. The first also gives a cut. */
static void price_routing(DesignWorker *worker, const double *counts)
{
    const DesignProblem *problem = worker->problem;
    Oracle *oracle = worker->load_oracle;
    int links = problem->graph.link_count;
    double *capacity = capacities_to_try(problem, counts), *loads = NEW(double, links),
           *price = NEW(double, links);
    for (int e = 0; e < links; e++)
        price[e] = problem->links[e].routing_cost;
    bool routed = !problem->rules.unsplittable && oracle_dimension(oracle, loads, capacity, price, 0);
    if (routed)
        raise_to_lanes(&problem->graph, loads, oracle->required);
    take_cuts_against(worker, counts);
    if (!routed || design_try_loads(worker, counts, loads) != ORACLE_FEASIBLE)
        design_try_loads(worker, counts, capacity);
    free(capacity);
    free(loads);
    free(price);
}

OracleStatus design_try(DesignWorker *worker, const double *counts)
{
    OracleStatus status = ask_about(worker, counts, true);
    if (status == ORACLE_FEASIBLE)
        (worker->load_oracle ? price_routing : adopt_answer)(worker, counts);
    return status;
}

OracleStatus design_try_required(DesignWorker *worker)
{
    double *counts = NEW(double, worker->problem->offers.count);
    bool covered = offers_cover_loads(worker->problem, worker->oracle->required, counts);
    OracleStatus status = covered ? design_try(worker, counts) : ORACLE_UNKNOWN;
    free(counts);
    return status;
}

OracleStatus design_ask(DesignWorker *worker, const double *counts)
{
    return ask_about(worker, counts, false);
}

bool design_is_feasible(DesignWorker *worker, const double *counts)
{
    double *x = NEW(double, worker->master->mip.width);
    master_columns(worker->master, counts, x);
    bool refuted = mip_pool_refutes(worker->mip, x, worker->master->first_hardware);
    free(x);
    return !refuted && design_ask(worker, counts) == ORACLE_FEASIBLE;
}

typedef struct {
    const DesignProblem *problem;
    double *counts;
} Growth;

static double grow_link(void *context, int link, double required)
{
    const Growth *growth = context;
    offers_cover(growth->problem, link,
                 lesser(required * (1 + 2 * TOLERANCE_LOAD), offers_most_capacity(growth->problem, link)),
                 growth->counts);
    return offers_capacity(growth->problem, link, growth->counts);
}

bool design_grow(DesignWorker *worker, double *counts)
{
    double *capacity = capacities_to_try(worker->problem, counts);
    OracleQuery query = {
        .single = true, .open_first = true, .grow = grow_link, .context = &(Growth){worker->problem, counts}};
    OracleStatus status = oracle_check(worker->oracle, capacity, query);
    free(capacity);
    return status == ORACLE_FEASIBLE;
}

void design_suggest(DesignWorker *worker, Paths *paths)
{
    if (worker->load_oracle) {
        Paths copy = {0};
        paths_mix(&copy, paths, 1);
        oracle_suggest(worker->load_oracle, ANY_MATRIX, &copy);
    }
    oracle_suggest(worker->oracle, ANY_MATRIX, paths);
}
