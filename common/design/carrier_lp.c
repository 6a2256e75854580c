/*
 * The LP that tests capacities, and the inequalities read from it:
 *
 *     minimise a,   subject to   load(lane) <= capacity(lane) + a
 *
 * Its dual values are lengths that sum to 1. Where a > 0 they give the most violated metric inequality.
 */
#include "design/carrier.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

/* A metric this near the most violated one will do. */
#define METRIC_GAP 0.02

/* What rounding may have added to a sum of prices, relative to all the traffic on the longest lane. */
#define PRICE_ERROR (10 * TOLERANCE_ROUNDING)

static void set_link(const Graph *graph, double *by_lane, int e, double value)
{
    const GraphLink *link = &graph->links[e];
    by_lane[link->lane] = by_lane[link->lane + (link->model == LINKS_BIDIRECTED)] = value;
}

/*
 * Sets `trial` to INFINITY on the lanes that are down, or with `strict` have no capacity, and to 0 elsewhere.
 */
static void mark_closed(Carrier *carrier, int state, bool strict)
{
    const Graph *graph = &carrier->problem->graph;
    int own, count;
    const int *failed = problem_failed_links(carrier->problem, state, &own, &count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        carrier->trial[lane] = strict && carrier->capacity[lane] <= 0 ? INFINITY : 0;
    for (int i = 0; i < count; i++)
        set_link(graph, carrier->trial, failed[i], INFINITY);
}

RestrictedMaster *carrier_state_problem(Carrier *carrier, int state, bool strict)
{
    const DesignProblem *problem = carrier->problem;
    RestrictedMaster *rmp = carrier->rmps[state > 0];
    Terms growth = {0};
    rmp_reset(rmp);
    mark_closed(carrier, state, strict);
    for (int lane = 0; lane < problem->graph.lane_count; lane++) {
        double capacity = carrier->capacity[lane];
        if (isinf(carrier->trial[lane]) ||
            (capacity <= 0 && offers_most_capacity(problem, problem->graph.lane_link[lane]) <= 0))
            rmp_close_lane(rmp, lane);
        rmp_set_capacity(rmp, lane,
                         capacity >= problem->total ? INFINITY : capacity * (1 + TOLERANCE_LOAD / 2));
        PUSH(growth, (Term){lane, 1});
    }
    rmp_add_supply(rmp, 1, INFINITY, &growth);
    free(growth.at);
    return rmp;
}

RmpGoal carrier_goal(const Carrier *carrier, double give)
{
    RmpGoal goal = rmp_goal(carrier->deadline);
    goal.enough = give / 2;
    goal.gap = METRIC_GAP;
    return goal;
}

static Metric metric_of(const DesignProblem *problem, const double *lengths, double need)
{
    const Graph *graph = &problem->graph;
    Metric metric = {.need = need - PRICE_ERROR * vector_max(lengths, graph->lane_count) * problem->total,
                     .most = INFINITY};
    for (int e = 0; e < graph->link_count; e++) {
        const GraphLink *link = &graph->links[e];
        double weight = lengths[link->lane] + (link->model == LINKS_BIDIRECTED ? lengths[link->lane + 1] : 0);
        if (weight > 0)
            PUSH(metric.links, (Term){e, weight});
    }
    return metric;
}

Metric carrier_metric(Carrier *carrier, const double *lengths, bool all)
{
    const DesignProblem *problem = carrier->problem;
    double *prices = NEW(double, problem->demands.count);
    pricer_all(carrier->pricers[0], lengths, prices);
    for (int k = 0; k < problem->demands.count; k++)
        prices[k] = isinf(prices[k]) ? 0 : prices[k];
    Metric metric = metric_of(problem, lengths, carrier_need(carrier, prices, all));
    free(prices);
    return metric;
}

/* Some link that is now without capacity must get some. Keeps only those that the pair cannot do without. */
static Metric reconnect(Carrier *carrier, int pair, int state, bool strict)
{
    const DesignProblem *problem = carrier->problem;
    const Graph *graph = &problem->graph;
    Pricer *pricer = carrier->pricers[state > 0];
    Metric metric = {.need = 1, .most = INFINITY};
    mark_closed(carrier, state, false);
    double *down = CLONE(carrier->trial, graph->lane_count);
    mark_closed(carrier, state, strict);
    for (int e = 0; e < graph->link_count; e++)
        if (offers_most_capacity(problem, e) <= 0)
            set_link(graph, carrier->trial, e, down[graph->links[e].lane] = INFINITY);
    for (int e = 0; e < graph->link_count; e++) {
        if (carrier->trial[graph->links[e].lane] == down[graph->links[e].lane])
            continue;
        set_link(graph, carrier->trial, e, 0);
        pricer_set_lengths(pricer, carrier->trial);
        if (pricer_route(pricer, pair, NULL) < INFINITY) {
            set_link(graph, carrier->trial, e, INFINITY);
            PUSH(metric.links, (Term){e, INFINITY});
        }
    }
    free(down);
    return metric;
}

static double rmp_need(Carrier *carrier, const RestrictedMaster *rmp, int matrix, bool all)
{
    const DesignProblem *problem = carrier->problem;
    int count = problem->demands.count;
    if (matrix < 0)
        return vector_sum(rmp_bound_prices(rmp), count);
    const double *volumes = series_row(problem->series, matrix);
    double *prices = CLONE(rmp_bound_prices(rmp), count);
    for (int k = 0; k < count; k++)
        prices[k] = volumes[k] > 0 ? prices[k] / volumes[k] : 0;
    double need = carrier_need(carrier, prices, all);
    free(prices);
    return need;
}

/*
 * The links that the LP had closed must not make any route cheaper. Where routes are plain shortest paths, a
 * length as great as the way round is enough. Otherwise any capacity on them has to count as meeting the
 * need.
 */
static void weigh_closed(Carrier *carrier, const double *lengths, int state, Metric *metric)
{
    const Graph *graph = &carrier->problem->graph;
    bool plain = problem_is_plain(carrier->problem, state);
    double *length = NEW(double, graph->arc_count), *needed = NEW(double, graph->lane_count);
    mark_closed(carrier, state, true);
    for (int a = 0; a < graph->arc_count; a++)
        length[a] = lengths[graph->arcs[a].lane] + carrier->trial[graph->arcs[a].lane];
    mark_closed(carrier, state, false);
    Shortest shortest = shortest_new(graph);
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        if (length[a] < INFINITY || isinf(carrier->trial[arc->lane]) ||
            (arc->lane == graph->links[arc->link].lane && a > graph->links[arc->link].arc))
            continue;
        if (plain)
            shortest_tree(&shortest, length, arc->tail, arc->head);
        needed[arc->lane] = plain ? shortest.distance[arc->head] : INFINITY;
        carrier->work += 25 * graph->arc_count;
    }
    Metric closed = metric_of(carrier->problem, needed, 0);
    for (int i = 0; i < closed.links.count; i++)
        PUSH(metric->links, closed.links.at[i]);
    shortest_free(&shortest);
    free(closed.links.at);
    free(length);
    free(needed);
}

bool carrier_refuse(Carrier *carrier, const RestrictedMaster *rmp, RmpStatus status, int matrix, int state,
                    bool strict, bool all)
{
    const DesignProblem *problem = carrier->problem;
    Metric metric;
    if (status == RMP_UNROUTABLE) {
        metric = reconnect(carrier, rmp_unroutable(rmp), state, strict);
    } else if (rmp_bound(rmp) > TOLERANCE_ROUNDING / 10 * problem->total *
                                    vector_max(rmp_bound_lengths(rmp), problem->graph.lane_count)) {
        metric = metric_of(problem, rmp_bound_lengths(rmp), rmp_need(carrier, rmp, matrix, all));
        if (strict)
            weigh_closed(carrier, rmp_bound_lengths(rmp), state, &metric);
    } else {
        return false;
    }
    if (carrier->metrics.count == 0) {
        carrier->refused_matrix = matrix;
        carrier->refused_state = state;
        carrier->refused_pair = status == RMP_UNROUTABLE ? rmp_unroutable(rmp) : -1;
    }
    PUSH(carrier->metrics, metric);
    return true;
}
