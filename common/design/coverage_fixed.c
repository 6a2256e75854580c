/* What each matrix requires of each link under one routing for all. */
#include "design/coverage_cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "design/record.h"
#include "igp/shares.h"

/* Of the route records for the failure, or else for no failure, the shares on each arc. */
static RoutingMatrix shares_of_routes(const DesignProblem *problem, const Plan *plan, Failure failure)
{
    const Graph *graph = &problem->graph;
    int pairs = problem->demands.count;
    Terms *own = NEW(Terms, 2 * pairs), *normal = own + pairs;
    for (const Route *route = plan->routes.at; route < plan->routes.at + plan->routes.count; route++) {
        bool applies = failure_compare(route->failure, failure) == 0;
        if (!applies && route->failure.kind != FAILURE_NONE)
            continue;
        Terms *shares = &(applies ? own : normal)[route->pair];
        for (int h = 0, at = problem->demands.commodities[route->pair].source; h < route->hops; h++) {
            int arc = graph_arc_from(graph, route_links(plan, route)[h], at);
            PUSH(*shares, (Term){arc, route->fraction});
            at = graph->arcs[arc].head;
        }
    }
    RoutingMatrix matrix = {pairs, graph->arc_count, NEW(int, pairs + 1), {0}};
    RESERVE(matrix.shares, 1);
    for (int k = 0; k < pairs; k++) {
        const Terms *shares = own[k].count ? &own[k] : &normal[k];
        for (int i = 0; i < shares->count; i++)
            PUSH(matrix.shares, shares->at[i]);
        matrix.start[k + 1] = matrix.shares.count;
        free(own[k].at);
        free(normal[k].at);
    }
    free(own);
    return matrix;
}

static RoutingMatrix shares_of_metrics(const DesignProblem *problem, const LinkMetric *metrics,
                                       const FailureState *state)
{
    const Graph *graph = &problem->graph;
    IgpRouting routing = {.metric = NEW(double, graph->arc_count)};
    for (int a = 0; a < graph->arc_count; a++) {
        int e = graph->arcs[a].link;
        bool closed = metrics[e].forward == 0 || failure_state_has_link_down(state, e);
        routing.metric[a] = closed                     ? INFINITY
                            : a == graph->links[e].arc ? metrics[e].forward
                                                       : metrics[e].backward;
    }
    RoutingMatrix matrix = routing_matrix_new(problem->network, graph, &routing);
    igp_routing_free(&routing);
    return matrix;
}

/* The pairs that must be carried in the state, and have no route there. */
static Ints stranded_pairs(const DesignProblem *problem, const RoutingMatrix *matrix,
                           const FailureState *state)
{
    Ints stranded = {0};
    for (int k = 0; k < matrix->pair_count; k++) {
        bool routed = matrix->start[k] < matrix->start[k + 1];
        for (int i = matrix->start[k]; i < matrix->start[k + 1] && routed; i++)
            routed =
                !failure_state_has_link_down(state, problem->graph.arcs[matrix->shares.at[i].index].link);
        if (!routed && !failure_state_excuses(state, k))
            PUSH(stranded, k);
    }
    return stranded;
}

/* `required` has a row of matrices for each link, and a last one for the traffic without a route. */
static void replay_state(const DesignProblem *problem, const RoutingMatrix *matrix, const FailureState *state,
                         double *required)
{
    const Graph *graph = &problem->graph;
    size_t count = (size_t)problem->series->count;
    double *room = NEW(double, matrix->pair_count), *load = NEW(double, graph->arc_count);
    Ints stranded = stranded_pairs(problem, matrix, state);
    for (int t = 0; t < problem->series->count; t++) {
        const double *volumes =
            failure_state_traffic(state, series_row(problem->series, t), matrix->pair_count, room);
        double *own = required + t;
        routing_matrix_loads(matrix, volumes, load);
        for (int e = 0; e < graph->link_count; e++, own += count) {
            const GraphLink *link = &graph->links[e];
            double there = load[link->arc], back = link->model == LINKS_DIRECTED ? 0 : load[link->arc + 1];
            *own = greater(*own, (link->model == LINKS_UNDIRECTED ? there + back : greater(there, back)) /
                                     state->utilization);
        }
        for (int i = 0; i < stranded.count; i++)
            *own += volumes[stranded.at[i]];
    }
    free(stranded.at);
    free(room);
    free(load);
}

/* By link, or NULL where the plan has routes of its own. The caller frees it. */
static LinkMetric *metrics_of(const DesignProblem *problem, const Plan *plan)
{
    Error ignored; /* the plan is a solver's */
    LinkMetric *metrics = problem->rules.igp ? NEW(LinkMetric, problem->graph.link_count) : NULL;
    if (metrics)
        plan_metrics(plan, problem->network, metrics, &ignored);
    return metrics;
}

bool quantile_cuts_of_routing(QuantileCuts *cuts, const Plan *plan, Deadline deadline)
{
    const DesignProblem *problem = cuts->problem;
    int links = problem->graph.link_count, count = problem->series->count, s = 0;
    double *required = NEW(double, (size_t)(links + 1) * (size_t)count);
    LinkMetric *metrics = metrics_of(problem, plan);
    for (int e = 0; e < links && metrics; e++) /* a link without capacity would leave the IGP */
        if (metrics[e].forward > 0 && problem->links[e].installed == 0)
            vector_fill(required + (size_t)e * (size_t)count, TOLERANCE_ROUNDING * problem->ample, count);
    for (; s < problem->states.count && !deadline_passed(deadline); s++) {
        const FailureState *state = &problem->states.at[s];
        RoutingMatrix matrix = metrics ? shares_of_metrics(problem, metrics, state)
                                       : shares_of_routes(problem, plan, state->failure);
        replay_state(problem, &matrix, state, required);
        cuts->work += 4.0 * count * (matrix.shares.count + links);
        routing_matrix_free(&matrix);
    }
    for (int e = 0; e <= links; e++)
        quantile_cuts_add(cuts, &(Terms){&(Term){e, 1}, e < links, 1}, required + (size_t)e * (size_t)count);
    free(metrics);
    free(required);
    return s == problem->states.count;
}

static double need_of_those_kept(const QuantileCut *cut, const bool *left_out)
{
    const Term *need = cut->tail;
    while (left_out[need->index])
        need++;
    return need->value;
}

double coverage_resize_plan(const QuantileCuts *cuts, const Plan *plan, const bool *left_out, Plan *cheaper)
{
    const DesignProblem *problem = cuts->problem;
    int links = problem->graph.link_count;
    double *counts = NEW(double, problem->offers.count);
    bool possible = need_of_those_kept(&cuts->list.at[links], left_out) == 0;
    for (int e = 0; e < links && possible; e++)
        possible =
            offers_cover(problem, e, need_of_those_kept(&cuts->list.at[e], left_out), counts) < INFINITY;
    double cost = possible ? problem_cost(problem, counts) : INFINITY;
    if (cost < INFINITY) {
        LinkMetric *metrics = metrics_of(problem, plan);
        design_purchases_to_plan(problem, counts, cheaper);
        if (metrics)
            plan_add_metrics(cheaper, problem->network, metrics);
        for (int r = 0; r < plan->routes.count; r++)
            plan_add_route(cheaper, plan->routes.at[r], route_links(plan, &plan->routes.at[r]));
        free(metrics);
    }
    free(counts);
    return cost;
}
