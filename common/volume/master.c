#include "volume/master.h"

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/pricer.h"
#include "volume/flows.h"

/*
 * Branches for a lane's worst matrix, times the pairs.
 * A check allows itself more, so it can repeat any proof.
 */
enum { BRANCHING = 6000, MOST_BRANCHES = 200 };

/* The time to keep back, in evaluations: for a repair, tidying, the records and the check. */
#define LAST_EVALUATIONS 12
/* An evaluation that has taken this many seconds is given up unless this many times as long is left. */
#define LONG_EVALUATION 0.5
#define CHECK_FACTOR 3

#define LEAST_SHARE 1e-4

const char *const objective_names[] = {"cost", "congestion", NULL};

bool has_inner_knee(const RobustProblem *problem, int pair)
{
    return problem->split.sets == 2 && problem->polytope->low[pair] < problem->split.knee[pair] &&
           problem->split.knee[pair] < problem->polytope->high[pair];
}

WorstEffort worst_effort(const RobustProblem *problem)
{
    int branches = BRANCHING / (problem->polytope->width + 1);
    return (WorstEffort){branches < MOST_BRANCHES ? branches : MOST_BRANCHES, -INFINITY};
}

void robust_routing_copy(RobustRouting *to, const RobustRouting *from, int lanes)
{
    paths_clear(&to->paths);
    paths_mix(&to->paths, &from->paths, 1);
    free(to->reserved);
    to->reserved = CLONE(from->reserved, lanes);
    to->cost = from->cost;
    to->congestion = from->congestion;
}

void robust_routing_free(RobustRouting *routing)
{
    paths_free(&routing->paths);
    free(routing->reserved);
    *routing = (RobustRouting){0};
}

RobustMaster robust_new(const RobustProblem *problem, Deadline deadline, double gap)
{
    const Graph *graph = &problem->lanes->graph;
    RobustMaster master = {.problem = *problem,
                           .demands = split_demands(&problem->split, graph, problem->lanes->network),
                           .deadline = deadline,
                           .end = deadline,
                           .gap = gap,
                           .hopeless = INFINITY,
                           .last.reserved = NEW(double, graph->lane_count),
                           .lengths = NEW(double, graph->lane_count),
                           .search = worst_search_new(problem->polytope),
                           .ramps = NEW(Ramps, graph->lane_count),
                           .progress = progress_start(),
                           .least_share = LEAST_SHARE};
    for (int k = 0; k < master.demands.count; k++) {
        bool diversified = commodity_is_diversified(&master.demands.commodities[k]);
        master.is_restricted |= diversified || master.demands.commodities[k].hops;
        master.least_share = diversified ? 0 : master.least_share;
    }
    return master;
}

void robust_free(RobustMaster *master)
{
    for (int lane = 0; master->ramps && lane < master->problem.lanes->graph.lane_count; lane++)
        free(master->ramps[lane].at);
    free(master->ramps);
    free(master->lengths);
    demands_free(&master->demands);
    robust_routing_free(&master->incumbent);
    robust_routing_free(&master->penalised);
    robust_routing_free(&master->least_congested);
    robust_routing_free(&master->last);
    worst_search_free(master->search);
    *master = (RobustMaster){0};
}

/* The objective, with each overload at a price that makes it the last resort. */
static double merit(const RobustMaster *master, const RobustRouting *routing)
{
    const Lanes *lanes = master->problem.lanes;
    if (!routing->reserved)
        return INFINITY;
    if (master->problem.objective == OBJECTIVE_CONGESTION)
        return routing->congestion;
    double overload = 0, dearest = vector_max(lanes->price, lanes->graph.lane_count);
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        overload += greater(routing->reserved[lane] - lanes->capacity[lane], 0);
    return routing->cost + overload * dearest * (lanes->graph.lane_count > lanes->link_lanes ? 1 : 30);
}

double robust_objective(const RobustMaster *master)
{
    if (!master->incumbent.reserved)
        return INFINITY;
    return master->problem.objective == OBJECTIVE_COST ? master->incumbent.cost
                                                       : master->incumbent.congestion;
}

void robust_evaluate(RobustMaster *master, const Paths *paths, const WorstCallback *callback)
{
    const Lanes *lanes = master->problem.lanes;
    int count = lanes->graph.lane_count;
    RobustRouting *last = &master->last;
    double began = clock_seconds();
    paths_clear(&last->paths);
    paths_mix(&last->paths, paths, 1);
    split_ramps(&master->problem.split, &lanes->graph, paths, master->ramps);
    for (int lane = 0; lane < count; lane++) {
        double spent = clock_seconds() - began;
        if (spent > LONG_EVALUATION && began + spent * (1 + CHECK_FACTOR) > master->end.at) {
            master->deadline.at = began;
            last->cost = last->congestion = INFINITY;
            return;
        }
        const Ramps *ramps = &master->ramps[lane];
        WorstEffort effort =
            deadline_passed(master->deadline) ? WORST_QUICKLY : worst_effort(&master->problem);
        const Worst *worst = ramps->count ? worst_find(master->search, ramps, effort) : NULL;
        last->reserved[lane] = worst_reservation(master->problem.polytope, ramps, worst);
        if (worst && callback)
            callback->found(callback->context, lane, ramps, worst);
    }
    double longer = greater(clock_seconds() - began - master->longest_evaluation, 0);
    master->longest_evaluation += longer;
    master->deadline.at -= LAST_EVALUATIONS * longer;
    last->cost = lanes_cost(lanes, last->reserved);
    last->congestion = lanes_congestion(lanes, last->reserved);
    bool by_cost = master->problem.objective == OBJECTIVE_COST;
    if ((!by_cost || last->congestion <= 1 + TOLERANCE_RESERVATION) &&
        (by_cost ? last->cost : last->congestion) <= robust_objective(master))
        robust_routing_copy(&master->incumbent, last, count);
    if (merit(master, last) <= merit(master, &master->penalised))
        robust_routing_copy(&master->penalised, last, count);
    if (!master->least_congested.reserved || last->congestion < master->least_congested.congestion)
        robust_routing_copy(&master->least_congested, last, count);
}

void robust_take_bound(RobustMaster *master, double bound, const double *lengths)
{
    if (bound <= master->bound)
        return;
    master->bound = bound;
    COPY(master->lengths, lengths, master->demands.graph->lane_count);
}

double robust_allowance(const RobustMaster *master)
{
    double least = master->least_congested.congestion;
    return master->problem.objective == OBJECTIVE_COST ? greater(1, lesser(least, 1 + TOLERANCE_RESERVATION))
                                                       : 1;
}

/* Sets `fair` to lengths that the bound may use, and returns what the capacities are worth under them. */
static double settle_lengths(const RobustMaster *master, const double *lengths, double *fair)
{
    const Lanes *lanes = master->problem.lanes;
    double worth = 0;
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        double price = master->problem.objective == OBJECTIVE_COST ? lanes->price[lane] : 0;
        fair[lane] = isinf(lanes->capacity[lane]) ? price : greater(lengths[lane], price);
        worth += fair[lane] > price ? (fair[lane] - price) * lanes->capacity[lane] : 0;
    }
    return worth * robust_allowance(master);
}

static void take_lagrangian_bound(RobustMaster *master, double paid, double worth, const double *lengths)
{
    bool by_cost = master->problem.objective == OBJECTIVE_COST;
    robust_take_bound(master, by_cost ? paid - worth : worth > 0 ? paid / worth : 0, lengths);
}

void robust_metric_bound(RobustMaster *master, const double *lengths, Paths *cheapest)
{
    const Lanes *lanes = master->problem.lanes;
    int count = lanes->graph.lane_count, sets = master->problem.split.sets;
    double *fair = NEW(double, count), worth = settle_lengths(master, lengths, fair),
           *open = CLONE(fair, count);
    for (int lane = 0; lane < count; lane++)
        open[lane] = lanes->capacity[lane] > 0 ? open[lane] : INFINITY;
    Pricer *pricer = pricer_new(&master->demands);
    pricer_set_lengths(pricer, open);
    Paths found = {0}, unordered = {0};
    Ramps prices = {0};
    for (int i = 0; i < master->demands.count; i++) {
        int k = pricer_order(pricer)[i];
        double price = pricer_route(pricer, k, &found);
        if (isfinite(price))
            paths_mix(&unordered, &found, 1);
        if (isfinite(price) && k % sets == 0)
            PUSH(prices, (Ramp){k / sets, 0, price, price});
    }
    paths_complete(cheapest, &unordered, &(Paths){0}, master->demands.count);
    const Worst *dearest = worst_find(master->search, &prices, WORST_QUICKLY);
    if (dearest)
        take_lagrangian_bound(master, dearest->load, worth, fair);
    pricer_free(pricer);
    paths_free(&found);
    paths_free(&unordered);
    free(prices.at);
    free(open);
    free(fair);
}

bool robust_lagrangian_bound(RobustMaster *master, const double *lengths, double *const *volumes,
                             Paths *cheapest)
{
    const Lanes *lanes = master->problem.lanes;
    int count = lanes->graph.lane_count;
    double *fair = NEW(double, count), *own = NEW(double, count);
    double worth = settle_lengths(master, lengths, fair), paid = 0;
    Pricer *pricer = pricer_new(&master->demands);
    Paths found = {0};
    if (cheapest)
        paths_clear(cheapest);
    bool in_time = true;
    for (int k = 0; in_time && k < master->demands.count; k++) {
        in_time = k % 1024 < 1023 || !deadline_passed(master->deadline);
        for (int lane = 0; lane < count; lane++)
            own[lane] = lanes->capacity[lane] > 0 ? fair[lane] * volumes[lane][k] : INFINITY;
        pricer_set_lengths(pricer, own);
        double price = pricer_route(pricer, k, &found);
        paid += isinf(price) ? 0 : price; /* only a commodity with no volume can lack a routing */
        if (cheapest && isfinite(price))
            paths_mix(cheapest, &found, 1);
    }
    if (in_time)
        take_lagrangian_bound(master, paid, worth, fair);
    pricer_free(pricer);
    paths_free(&found);
    free(fair);
    free(own);
    return in_time;
}

bool robust_is_over(RobustMaster *master)
{
    double within = 1 - greater(master->gap, 0.5 * TOLERANCE_OPTIMAL);
    if (master->gap > 0 && master->bound >= merit(master, &master->penalised) * within)
        robust_repair(master);
    double objective = robust_objective(master);
    progress_show(&master->progress, "%s %s, bound %s", objective_names[master->problem.objective],
                  isinf(objective) ? "unknown" : number_brief(objective).text,
                  number_brief(master->bound).text);
    return objective <= master->enough || master->bound > master->hopeless ||
           master->bound >= objective * within || deadline_passed(master->deadline);
}

/* Drops the paths of the last commodity, from `first` on, that are below `least`, and scales up the rest. */
static void prune(Paths *paths, int first, double least)
{
    double total = 0;
    int kept = first;
    for (int i = first; i < paths->list.count; i++)
        if (paths->list.at[i].fraction > least) {
            total += paths->list.at[i].fraction;
            paths->list.at[kept++] = paths->list.at[i];
        }
    paths->list.count = kept;
    for (int i = first; i < kept; i++)
        paths->list.at[i].fraction /= total;
}

/* Adds the commodity's paths from *next on. */
static void take_paths(Paths *to, const Paths *from, int *next, int commodity, double weight)
{
    for (; *next < from->list.count && from->list.at[*next].commodity == commodity; ++*next) {
        const Path *path = &from->list.at[*next];
        paths_add(to, commodity, weight * path->fraction, path_arcs(from, path), path->hops);
    }
}

void paths_blend(Paths *mixed, const Paths *one, double weight, const Paths *other, double least)
{
    paths_clear(mixed);
    for (int k = 0, i = 0, j = 0; i < one->list.count || j < other->list.count; k++) {
        int first = mixed->list.count;
        take_paths(mixed, one, &i, k, weight);
        take_paths(mixed, other, &j, k, 1 - weight);
        prune(mixed, first, least);
    }
}

/* The worst load is convex in the routing, so a blend with a routing that has room fits. */
static void blend_with_least_congested(const RobustMaster *master, Paths *paths)
{
    const Lanes *lanes = master->problem.lanes;
    const double *over = master->penalised.reserved, *under = master->least_congested.reserved;
    double weight = 1;
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        if (over[lane] > greater(lanes->capacity[lane], under[lane]))
            weight = lesser(weight, (lanes->capacity[lane] - under[lane]) / (over[lane] - under[lane]));
    paths_blend(paths, &master->penalised.paths, greater(weight, 0), &master->least_congested.paths, 0);
}

/* The share of the path that its fullest lane has room for. */
static double share_that_fits(const RobustMaster *master, const Path *path)
{
    const Lanes *lanes = master->problem.lanes;
    double share = 1;
    for (int h = 0; h < path->hops; h++) {
        int lane = lanes->graph.arcs[path_arcs(&master->penalised.paths, path)[h]].lane;
        if (master->penalised.reserved[lane] > lanes->capacity[lane])
            share = lesser(share, lanes->capacity[lane] / master->penalised.reserved[lane]);
    }
    return share;
}

/* Shrinks each path to what fits, and sends the rest on overflow arcs. False where a pair may not. */
static bool shed_to_overflow(const RobustMaster *master, Paths *paths)
{
    const Lanes *lanes = master->problem.lanes;
    const Paths *from = &master->penalised.paths;
    double *lengths = CLONE(lanes->price, lanes->graph.lane_count);
    vector_fill(lengths, INFINITY, lanes->link_lanes);
    Pricer *pricer = pricer_new(&master->demands);
    pricer_set_lengths(pricer, lengths);
    Paths rented = {0};
    bool ok = true;
    for (int i = 0; ok && i < from->list.count; i++) {
        const Path *path = &from->list.at[i];
        double kept = share_that_fits(master, path);
        if (kept > 0)
            paths_add(paths, path->commodity, kept * path->fraction, path_arcs(from, path), path->hops);
        if (kept == 1)
            continue;
        ok = !commodity_is_diversified(&master->demands.commodities[path->commodity]) &&
             isfinite(pricer_route(pricer, path->commodity, &rented));
        paths_mix(paths, &rented, (1 - kept) * path->fraction);
    }
    paths_free(&rented);
    pricer_free(pricer);
    free(lengths);
    return ok;
}

void robust_repair(RobustMaster *master)
{
    if (master->problem.objective != OBJECTIVE_COST ||
        master->penalised.congestion <= 1 + TOLERANCE_RESERVATION)
        return;
    Paths paths = {0};
    if (shed_to_overflow(master, &paths)) {
        robust_evaluate(master, &paths, NULL);
    } else if (master->least_congested.congestion < 1) {
        blend_with_least_congested(master, &paths);
        robust_evaluate(master, &paths, NULL);
    }
    paths_free(&paths);
}
