/*
 * Metric inequalities. Under any lengths on the lanes that are up in a state, sufficient capacities meet
 *
 *     utilisation x sum of length(lane) capacity(lane) >= sum of price(k) volume(k)
 *
 * where k runs over the commodities that are not excused, and a price is the length of the cheapest routing.
 */
#include "routing/oracle_state.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

/* What rounding may have added to a sum of prices, relative to all the traffic on the longest lane. */
#define PRICE_ERROR (10 * TOLERANCE_ROUNDING)

/* On a network with more links, a connection cut is not made minimal link by link. */
enum { MOST_LINKS_TRIED = 1000 };

static void set_link(const Graph *graph, double *by_lane, int e, double value)
{
    const GraphLink *link = &graph->links[e];
    by_lane[link->lane] = by_lane[link->lane + (link->model == LINKS_BIDIRECTED)] = value;
}

static MetricInequality inequality_of(const Oracle *oracle, int state, const double *lengths)
{
    const Graph *graph = oracle->work->graph;
    const FailureState *failure = &oracle->work->states[state];
    MetricInequality cut = {.most = INFINITY};
    for (int e = 0; e < graph->link_count; e++) {
        const GraphLink *link = &graph->links[e];
        double weight = lengths[link->lane] + (link->model == LINKS_BIDIRECTED ? lengths[link->lane + 1] : 0);
        if (weight > 0 && !failure_state_has_link_down(failure, e))
            PUSH(cut.links, (Term){e, weight * failure->utilization});
    }
    return cut;
}

static double price_error(const Oracle *oracle, const double *lengths, double total)
{
    double longest = 0;
    for (int lane = 0; lane < oracle->work->graph->lane_count; lane++)
        longest = isinf(lengths[lane]) ? longest : greater(longest, lengths[lane]);
    return PRICE_ERROR * longest * total;
}

void oracle_unit_prices(Oracle *oracle, int state, const double *lengths, double *prices)
{
    const Graph *graph = oracle->work->graph;
    const FailureState *failure = &oracle->work->states[state];
    double *open = CLONE(lengths, graph->lane_count);
    for (int i = 0; i < failure->links.count; i++)
        set_link(graph, open, failure->links.at[i], INFINITY);
    pricer_all_until(rules_of(oracle, state)->pricer, open, prices, oracle->setup.deadline);
    for (int k = 0; k < oracle->setup.demands->count; k++)
        prices[k] = isinf(prices[k]) ? 0 : prices[k];
    for (int i = 0; i < failure->excused.count; i++)
        prices[failure->excused.at[i]] = 0;
    free(open);
}

double oracle_need(Oracle *oracle, const double *prices, bool all)
{
    const Series *series = oracle->setup.series;
    int count = all ? series->count : oracle->active.matrices.count, worst = -1;
    double need = 0;
    for (int i = 0; i < count; i++) {
        int t = all ? i : oracle->active.matrices.at[i];
        double sum = oracle->work->left_out[t] ? 0 : vector_dot(prices, series_row(series, t), series->width);
        if (sum > need) {
            need = sum;
            worst = t;
        }
    }
    oracle->work->work += 2.0 * count * series->width;
    if (worst >= 0)
        oracle_activate(oracle, worst);
    return need;
}

MetricInequality oracle_inequality(Oracle *oracle, int state, const double *lengths, bool all)
{
    double *prices = NEW(double, oracle->setup.demands->count);
    oracle_unit_prices(oracle, state, lengths, prices);
    MetricInequality cut = inequality_of(oracle, state, lengths);
    cut.need = oracle_need(oracle, prices, all) - price_error(oracle, lengths, oracle->work->total);
    free(prices);
    return cut;
}

double case_need(Oracle *oracle, const OracleCase *at, const double *prices)
{
    int count = oracle->setup.demands->count;
    double need = at->foreign ? 0 : oracle_need(oracle, prices, at->all);
    if (at->foreign || (at->matrix != ANY_MATRIX && !oracle->work->left_out[at->matrix]))
        need = greater(need, vector_dot(prices, at->task.peak, count));
    return need;
}

bool case_note_refusal(Oracle *oracle, const OracleCase *at)
{
    if (oracle->work->failures++)
        return false;
    oracle->refusal.state = at->state;
    oracle->refusal.matrix = at->matrix;
    oracle->refusal.commodity = -1;
    oracle->refusal.lengths.count = 0;
    return true;
}

/*
 * The lanes that were closed must not make any route cheaper. Where routes are plain shortest paths, a length
 * as great as the way round is enough. Otherwise any capacity on them has to count as meeting the need.
 */
static void lengthen_closed(Oracle *oracle, const OracleCase *at, double *lengths)
{
    OracleWork *work = oracle->work;
    const Graph *graph = work->graph;
    const RoutingRules *rules = rules_of(oracle, at->state);
    bool plain = !rules->diversified && !rules->hop_limited && (at->matrix != ANY_MATRIX || at->foreign);
    double *length = NEW(double, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++) {
        int lane = graph->arcs[a].lane;
        length[a] = work->down[lane] || work->closed[lane] ? INFINITY : lengths[lane];
    }
    Shortest shortest = shortest_new(graph);
    for (int v = 0; v < graph->node_count; v++) {
        bool searched = false;
        for (int i = graph->out_start[v]; i < graph->out_start[v + 1]; i++) {
            const Arc *arc = &graph->arcs[graph->out[i]];
            if (!work->closed[arc->lane])
                continue;
            if (plain && !searched) {
                shortest_tree(&shortest, length, v, -1);
                work->work += 25.0 * graph->arc_count;
                searched = true;
            }
            lengths[arc->lane] = greater(lengths[arc->lane], plain ? shortest.distance[arc->head] : INFINITY);
        }
    }
    shortest_free(&shortest);
    free(length);
}

void case_add_cut(Oracle *oracle, const OracleCase *at, const double *lengths, double need)
{
    double *all = CLONE(lengths, oracle->work->graph->lane_count);
    lengthen_closed(oracle, at, all);
    MetricInequality cut = inequality_of(oracle, at->state, all);
    cut.need = need - price_error(oracle, lengths, at->total);
    PUSH(oracle->cuts, cut);
    free(all);
}

/* Opens each closed link that does not give the commodity a route. */
static void open_useless_links(Oracle *oracle, const OracleCase *at, int commodity, double *lengths)
{
    const OracleWork *work = oracle->work;
    Pricer *pricer = rules_of(oracle, at->state)->pricer;
    for (int lane = 0; lane < work->graph->lane_count && !oracle_out_of_time(oracle); lane++) {
        const GraphLink *link = &work->graph->links[work->graph->lane_link[lane]];
        if (!work->closed[lane] || (lane > link->lane && work->closed[link->lane]))
            continue;
        int last = link->lane + (link->model == LINKS_BIDIRECTED);
        last = work->closed[last] ? last : lane;
        lengths[lane] = lengths[last] = 0;
        pricer_set_lengths(pricer, lengths);
        if (pricer_route(pricer, commodity, NULL) < INFINITY)
            lengths[lane] = lengths[last] = INFINITY;
    }
}

/* Where the source is cut off from the target, opens all but the lanes out of what it reaches. */
static void open_beyond_reach(const Oracle *oracle, int commodity, double *lengths)
{
    const Graph *graph = oracle->work->graph;
    const Commodity *ends = &oracle->setup.demands->commodities[commodity];
    double *length = NEW(double, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++)
        length[a] = lengths[graph->arcs[a].lane];
    Shortest reach = shortest_new(graph);
    shortest_tree(&reach, length, ends->source, -1);
    if (isinf(reach.distance[ends->target])) {
        CLEAR(lengths, graph->lane_count);
        for (const Arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++)
            if (reach.distance[arc->tail] < INFINITY && isinf(reach.distance[arc->head]))
                lengths[arc->lane] = INFINITY;
    }
    shortest_free(&reach);
    free(length);
}

void case_add_connection_cut(Oracle *oracle, const OracleCase *at, int commodity)
{
    const OracleWork *work = oracle->work;
    int lanes = work->graph->lane_count;
    double *lengths = NEW(double, lanes);
    for (int lane = 0; lane < lanes; lane++)
        lengths[lane] = work->down[lane] || work->closed[lane] ? INFINITY : 0;
    if (work->graph->link_count <= MOST_LINKS_TRIED)
        open_useless_links(oracle, at, commodity, lengths);
    else
        open_beyond_reach(oracle, commodity, lengths);
    for (int lane = 0; lane < lanes; lane++)
        lengths[lane] = work->closed[lane] ? lengths[lane] : 0;
    MetricInequality cut = inequality_of(oracle, at->state, lengths);
    cut.need = 1;
    PUSH(oracle->cuts, cut);
    free(lengths);
    if (case_note_refusal(oracle, at))
        oracle->refusal.commodity = commodity;
}

/* The first commodity that needs a route and has none, or -1. The others' prices become finite. */
static int first_unroutable(const Oracle *oracle, const OracleCase *at, double *prices)
{
    for (int i = 0; i < at->task.excused->count; i++)
        prices[at->task.excused->at[i]] = 0;
    for (int k = 0; k < oracle->setup.demands->count; k++) {
        if (isinf(prices[k]) && at->task.peak[k] > 0)
            return k;
        prices[k] = isinf(prices[k]) ? 0 : prices[k];
    }
    return -1;
}

/* The case's matrix that pays most, as a column of its volumes. */
static int dearest_column(const Oracle *oracle, const OracleCase *at, const double *prices, double *paid)
{
    int width = at->task.volumes.width, worst = 0;
    double *sums = NEW(double, width);
    for (int k = 0; k < oracle->setup.demands->count; k++)
        for (int column = 0; column < width; column++)
            sums[column] += prices[k] * volume_block_row(at->task.volumes, k)[column];
    for (int column = 1; column < width; column++)
        worst = sums[column] > sums[worst] ? column : worst;
    *paid = sums[worst];
    free(sums);
    return worst;
}

bool case_try_lengths(Oracle *oracle, const OracleCase *at, const double *lengths)
{
    OracleWork *work = oracle->work;
    int lanes = work->graph->lane_count;
    double *open = NEW(double, lanes), *prices = NEW(double, oracle->setup.demands->count), supply = 0,
           paid = 0;
    for (int lane = 0; lane < lanes; lane++) {
        double capacity = work->capacity[lane];
        work->closed[lane] = capacity <= 0 && !work->down[lane];
        open[lane] = capacity <= 0 ? INFINITY : isinf(capacity) ? 0 : lengths[lane];
        supply += capacity > 0 && open[lane] > 0 ? open[lane] * capacity : 0;
    }
    pricer_all_until(rules_of(oracle, at->state)->pricer, open, prices, oracle->setup.deadline);
    int unroutable = first_unroutable(oracle, at, prices);
    int column = unroutable < 0 ? dearest_column(oracle, at, prices, &paid) : 0;
    bool violated = paid - price_error(oracle, open, at->total) > supply * (1 + TOLERANCE_CHECK);
    for (int lane = 0; lane < lanes; lane++)
        open[lane] = isinf(open[lane]) ? 0 : open[lane];
    if (unroutable >= 0)
        case_add_connection_cut(oracle, at, unroutable);
    if (violated) {
        int matrix =
            at->matrix != ANY_MATRIX || at->foreign ? at->matrix : oracle->active.matrices.at[column];
        case_add_cut(oracle, at, open, case_need(oracle, at, prices));
        bool first = case_note_refusal(oracle, at);
        for (int lane = 0; first && lane < lanes; lane++)
            if (open[lane] > 0)
                PUSH(oracle->refusal.lengths, (LaneLength){lane, matrix, open[lane]});
    }
    free(open);
    free(prices);
    return violated || unroutable >= 0;
}
