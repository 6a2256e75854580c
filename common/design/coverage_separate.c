#include "design/coverage_separate.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

/* A link that could be bought counts as having this share of the most that any needs, so that none is closed.
 */
#define LEAST_CAPACITY 1e-9

enum { CUTS_A_ROUND = 10 };

double quantile_separator_work(const QuantileSeparator *separator)
{
    return separator->cuts.work + oracle_work(separator->oracle);
}

static bool add_priced_cut(QuantileSeparator *separator, const Terms *weights, const double *prices)
{
    const Series *series = separator->cuts.problem->series;
    double *needs = NEW(double, series->count);
    for (int t = 0; t < series->count; t++)
        needs[t] = vector_dot(prices, series_row(series, t), series->width);
    separator->cuts.work += 2.0 * series->count * series->width;
    bool added = quantile_cuts_add(&separator->cuts, weights, needs);
    free(needs);
    return added;
}

/* The metric inequality of these lengths on the lanes. */
static bool add_metric_cut(QuantileSeparator *separator, int state, const double *lengths)
{
    const DesignProblem *problem = separator->cuts.problem;
    const FailureState *own = &problem->states.at[state];
    double *prices = NEW(double, problem->demands.count);
    Terms weights = {0};
    oracle_unit_prices(separator->oracle, state, lengths, prices);
    vector_scale(prices, 1 / own->utilization, problem->demands.count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        double weight = lengths[link->lane] + (link->model == LINKS_BIDIRECTED ? lengths[link->lane + 1] : 0);
        if (weight > 0 && separator->usable[e] && !failure_state_has_link_down(own, e))
            PUSH(weights, (Term){e, weight});
    }
    bool added = add_priced_cut(separator, &weights, prices);
    free(weights.at);
    free(prices);
    return added;
}

/* The cut of the lanes that leave the set, or else of those that enter it. */
static bool add_cut_set(QuantileSeparator *separator, int state, const bool *inside, bool outward)
{
    const Graph *graph = &separator->cuts.problem->graph;
    double *lengths = NEW(double, graph->lane_count);
    for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++)
        if (inside[arc->tail] == outward && inside[arc->head] != outward)
            lengths[arc->lane] = 1;
    bool added = add_metric_cut(separator, state, lengths);
    free(lengths);
    return added;
}

void quantile_separator_add_nodes(QuantileSeparator *separator)
{
    const DesignProblem *problem = separator->cuts.problem;
    bool *inside = NEW(bool, problem->graph.node_count);
    for (int v = 0; v < problem->graph.node_count && !deadline_passed(separator->oracle->setup.deadline);
         v++) {
        inside[v] = true;
        add_cut_set(separator, 0, inside, true);
        if (problem->network->link_model != LINKS_UNDIRECTED)
            add_cut_set(separator, 0, inside, false);
        inside[v] = false;
    }
    free(inside);
}

/* From each node to each, the traffic that the refused state must carry less the capacity that it may use. */
static double *excess_between(const DesignProblem *problem, const OracleRefusal *refusal,
                              const double *capacity)
{
    const FailureState *state = &problem->states.at[refusal->state];
    size_t nodes = (size_t)problem->graph.node_count;
    bool shared = problem->network->link_model == LINKS_UNDIRECTED;
    double *excess = NEW(double, nodes *nodes);
    for (int k = 0; k < problem->demands.count; k++) {
        size_t from = (size_t)problem->demands.commodities[k].source;
        size_t to = (size_t)problem->demands.commodities[k].target;
        double volume = failure_state_excuses(state, k) ? 0 : series_row(problem->series, refusal->matrix)[k];
        excess[from * nodes + to] += volume;
        excess[to * nodes + from] += shared ? volume : 0;
    }
    for (const Arc *arc = problem->graph.arcs; arc < problem->graph.arcs + problem->graph.arc_count; arc++)
        if (!failure_state_has_link_down(state, arc->link))
            excess[(size_t)arc->tail * nodes + (size_t)arc->head] -= capacity[arc->link] * state->utilization;
    return excess;
}

/*
 * A cut-set rounds to whole modules far better than other metric inequalities do. This seeks the most
 * violated one among the balls around each node, under the refusal's lengths.
 */
static bool add_violated_ball(QuantileSeparator *separator, const double *lengths, const double *capacity)
{
    const DesignProblem *problem = separator->cuts.problem;
    const OracleRefusal *refusal = &separator->oracle->refusal;
    const Graph *graph = &problem->graph;
    size_t nodes = (size_t)graph->node_count;
    double *excess = excess_between(problem, refusal, capacity), *length = NEW(double, graph->arc_count);
    double worst = TOLERANCE_CHECK * problem->total;
    bool *inside = NEW(bool, nodes), *best = NULL;
    Shortest shortest = shortest_new(graph);
    for (int a = 0; a < graph->arc_count; a++)
        length[a] =
            separator->usable[graph->arcs[a].link] &&
                    !failure_state_has_link_down(&problem->states.at[refusal->state], graph->arcs[a].link)
                ? lengths[graph->arcs[a].lane]
                : INFINITY;
    for (int centre = 0; centre < graph->node_count && !deadline_passed(separator->oracle->setup.deadline);
         centre++) {
        double leaving = 0;
        shortest_tree(&shortest, length, centre, -1);
        CLEAR(inside, nodes);
        for (int i = 0; i < shortest.reached; i++) {
            size_t v = (size_t)shortest.order[i];
            for (size_t u = 0; u < nodes; u++)
                leaving += inside[u] ? -excess[u * nodes + v] : excess[v * nodes + u];
            inside[v] = true;
            if (leaving > worst) {
                worst = leaving;
                free(best);
                best = CLONE(inside, nodes);
            }
        }
    }
    separator->cuts.work += 4 * pow((double)nodes, 3);
    bool added = best && add_cut_set(separator, refusal->state, best, true);
    shortest_free(&shortest);
    free(best);
    free(inside);
    free(length);
    free(excess);
    return added;
}

static bool add_refusal(QuantileSeparator *separator, const double *capacity)
{
    const DesignProblem *problem = separator->cuts.problem;
    const OracleRefusal *refusal = &separator->oracle->refusal;
    double *values = NEW(double, problem->graph.lane_count + problem->demands.count);
    bool added;
    if (refusal->commodity >= 0) { /* whatever is bought, no matrix with traffic for it is carried */
        values[refusal->commodity] = 1;
        added = add_priced_cut(separator, &(Terms){0}, values);
    } else {
        for (int i = 0; i < refusal->lengths.count; i++)
            values[refusal->lengths.at[i].lane] += refusal->lengths.at[i].length;
        double longest = vector_max(values, problem->graph.lane_count);
        for (int lane = 0; lane < problem->graph.lane_count && longest > 0; lane++)
            values[lane] = values[lane] > TOLERANCE_LOAD * longest ? values[lane] / longest : 0;
        added = longest > 0 && (add_violated_ball(separator, values, capacity) ||
                                add_metric_cut(separator, refusal->state, values));
    }
    free(values);
    return added;
}

/* Asks about all but the first `left_out` matrices of the ranking. A no has added a cut. */
static OracleStatus check_rest(QuantileSeparator *separator, const MatrixRanking *ranking, int left_out,
                               const double *capacity, double scale)
{
    const DesignProblem *problem = separator->cuts.problem;
    bool *marks = NEW(bool, problem->series->count);
    double *scaled = CLONE(capacity, problem->graph.link_count);
    vector_scale(scaled, scale * (1 + 2 * COVERAGE_TOLERANCE), problem->graph.link_count);
    for (int i = 0; i < left_out; i++)
        marks[ranking->order[i]] = true;
    oracle_leave_out(separator->oracle, marks);
    OracleStatus status = oracle_check(separator->oracle, scaled, (OracleQuery){.all = true});
    if (status == ORACLE_INFEASIBLE && !add_refusal(separator, scaled))
        status = ORACLE_UNKNOWN;
    free(marks);
    free(scaled);
    return status;
}

static double *opened(const QuantileSeparator *separator, const double *capacity)
{
    const DesignProblem *problem = separator->cuts.problem;
    double *open = NEW(double, problem->graph.link_count);
    for (int e = 0; e < problem->graph.link_count; e++)
        open[e] = separator->usable[e]
                      ? lesser(greater(capacity[e], LEAST_CAPACITY * problem->ample), problem->ample)
                      : 0;
    return open;
}

OracleStatus quantile_separator_check(QuantileSeparator *separator, const double *capacity, double until)
{
    double *open = opened(separator, capacity);
    OracleStatus status = ORACLE_INFEASIBLE;
    bool shown = false;
    for (int added = 0; status == ORACLE_INFEASIBLE; added++) {
        MatrixRanking ranking = quantile_cuts_rank(&separator->cuts, open);
        shown = ranking.failing > separator->cuts.uncovered;
        bool enough =
            shown && (added >= CUTS_A_ROUND || ranking.failing == separator->cuts.problem->series->count);
        status = enough || quantile_separator_work(separator) >= until
                     ? ORACLE_UNKNOWN
                     : check_rest(separator, &ranking, ranking.failing, open, 1);
        matrix_ranking_free(&ranking);
    }
    free(open);
    return shown ? ORACLE_INFEASIBLE : status;
}

MatrixRanking quantile_separator_rank(QuantileSeparator *separator, const double *capacity, double until)
{
    int uncovered = separator->cuts.uncovered;
    double *open = opened(separator, capacity);
    MatrixRanking ranking = quantile_cuts_rank(&separator->cuts, open);
    while (quantile_separator_work(separator) < until) {
        double scale = ranking.fill[ranking.order[uncovered]];
        if (scale == 0)
            scale = 1;
        if (isinf(scale) || check_rest(separator, &ranking, uncovered, open, scale) != ORACLE_INFEASIBLE)
            break;
        matrix_ranking_free(&ranking);
        ranking = quantile_cuts_rank(&separator->cuts, open);
    }
    free(open);
    return ranking;
}

void quantile_separator_make(QuantileSeparator *separator, const DesignProblem *problem, int uncovered,
                             const Limits *limits)
{
    const Graph *graph = &problem->graph;
    *separator = (QuantileSeparator){.cuts = {.problem = problem, .uncovered = uncovered},
                                     .usable = NEW(bool, graph->link_count)};
    for (int e = 0; e < graph->link_count; e++)
        separator->usable[e] = offers_most_capacity(problem, e) > 0;
    separator->oracle =
        oracle_new(&(OracleSetup){&problem->demands, problem->series, &problem->states, separator->usable,
                                  .seed = limits->seed, .deadline = limits->deadline});
    double *prices = NEW(double, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++) {
        double price = offers_unit_cost(problem, graph->lane_link[lane]);
        prices[lane] = isinf(price) ? 0 : price;
    }
    add_metric_cut(separator, 0, prices);
    free(prices);
}

void quantile_separator_free(QuantileSeparator *separator)
{
    oracle_free(separator->oracle);
    quantile_cuts_free(&separator->cuts);
    free(separator->usable);
}
