#include "reduce/gauges.h"

#include "base/vector.h"
#include "graph/shortest.h"
#include "routing/rmp.h"

/*
 * Beside lanes whose mean price is 1: what a node's gauge weighs, and what a pair costs on top of its path.
 */
#define NODE_WEIGHT 0.25
#define PAIR_SURCHARGE 0.5

#define FIT_GAP 1e-4 /* a routing this near the best will do */

/* Each arc's price a unit, scaled to a mean of 1. A link with nothing for sale counts as a usual one. */
static double *arc_prices(const Network *network, const Graph *graph)
{
    double *prices = NEW(double, graph->arc_count);
    int priced = 0;
    for (int a = 0; a < graph->arc_count; a++) {
        const Link *link = &network->links.at[graph->arcs[a].link];
        for (int m = 0; m < link->modules.count; m++) {
            double price = link->modules.at[m].cost / link->modules.at[m].capacity;
            prices[a] = prices[a] > 0 && (price == 0 || prices[a] < price) ? prices[a] : price;
        }
        priced += prices[a] > 0;
    }
    double sum = vector_sum(prices, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++)
        prices[a] = prices[a] > 0 ? prices[a] / sum * priced : 1;
    return prices;
}

static void add_lanes(Gauges *gauges, const Network *network)
{
    Graph graph = graph_of_links(network);
    Shortest shortest = shortest_new(&graph);
    double *prices = arc_prices(network, &graph);
    int *arcs = NEW(int, graph.node_count);
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        if (d == 0 || pair[-1].source != pair->source)
            shortest_tree(&shortest, prices, pair->source, -1);
        gauges->connected[d] = shortest.distance[pair->target] < INFINITY;
        gauges->prices[d] =
            PAIR_SURCHARGE + (gauges->connected[d] ? shortest.distance[pair->target] : graph.node_count);
        int hops = gauges->connected[d] ? shortest_trace(&shortest, pair->target, arcs) : 0;
        for (int h = 0; h < hops; h++)
            PUSH(gauges->readings[d], (Term){gauges->count + graph.arcs[arcs[h]].lane, prices[arcs[h]]});
    }
    gauges->count += graph.lane_count;
    free(arcs);
    free(prices);
    shortest_free(&shortest);
    graph_free(&graph);
}

Gauges gauges_new(const Network *network)
{
    int pairs = network->pairs.count, inward = network->undirected_demands ? 0 : network->nodes.count;
    Gauges gauges = {inward + network->nodes.count, pairs, NEW(Terms, pairs), NEW(double, pairs),
                     NEW(bool, pairs)};
    for (int d = 0; d < pairs; d++) {
        PUSH(gauges.readings[d], (Term){network->pairs.at[d].source, NODE_WEIGHT});
        PUSH(gauges.readings[d], (Term){inward + network->pairs.at[d].target, NODE_WEIGHT});
        gauges.prices[d] = 1;
        gauges.connected[d] = true;
    }
    if (network->links.count)
        add_lanes(&gauges, network);
    return gauges;
}

/* The linear design for static routing: a supply for each link, and every matrix on every lane. */
static void state_design(RestrictedMaster *rmp, const Gauges *gauges, const Graph *graph,
                         const double *prices, const Series *set)
{
    for (int e = 0; e < graph->link_count; e++) {
        const GraphLink *link = &graph->links[e];
        Term lanes[] = {{link->lane, 1}, {link->lane + 1, 1}};
        rmp_add_supply(rmp, prices[link->arc], INFINITY,
                       &(Terms){lanes, link->model == LINKS_BIDIRECTED ? 2 : 1, 2});
    }
    double *volumes = NEW(double, set->width);
    for (int k = 0; k < set->count; k++) {
        for (int d = 0; d < set->width; d++)
            volumes[d] = gauges->connected[d] ? series_row(set, k)[d] : 0;
        rmp_add_matrix(rmp, volumes);
    }
    free(volumes);
}

double gauges_fit(Gauges *gauges, const Network *network, const Series *set, Deadline deadline)
{
    Graph graph = graph_of_links(network);
    Demands demands = demands_of_pairs(&graph, network);
    RestrictedMaster *rmp = rmp_new(&demands);
    double *prices = arc_prices(network, &graph), cost = INFINITY;
    state_design(rmp, gauges, &graph, prices, set);
    RmpGoal goal = rmp_goal(deadline);
    goal.gap = FIT_GAP;
    if (rmp_solve(rmp, &goal) == RMP_SOLVED) {
        cost = rmp_objective(rmp);
        for (int d = 0; d < gauges->pair_count; d++)
            gauges->readings[d].count = 2; /* its two nodes */
        for (int lane = 0; lane < graph.lane_count; lane++) {
            const Terms *shares = rmp_shares(rmp, lane);
            double price = prices[graph.links[graph.lane_link[lane]].arc];
            for (int i = 0; i < shares->count; i++)
                PUSH(gauges->readings[shares->at[i].index],
                     (Term){gauges->count - graph.lane_count + lane, price * shares->at[i].value});
        }
    }
    free(prices);
    rmp_free(rmp);
    demands_free(&demands);
    graph_free(&graph);
    return cost;
}

void gauges_free(Gauges *gauges)
{
    for (int d = 0; d < gauges->pair_count; d++)
        free(gauges->readings[d].at);
    free(gauges->readings);
    free(gauges->prices);
    free(gauges->connected);
    *gauges = (Gauges){0};
}

void gauges_read(const Gauges *gauges, const double *matrix, double *readings)
{
    CLEAR(readings, gauges->count);
    for (int d = 0; d < gauges->pair_count; d++)
        for (int i = 0; i < gauges->readings[d].count; i++)
            readings[gauges->readings[d].at[i].index] += gauges->readings[d].at[i].value * matrix[d];
}
