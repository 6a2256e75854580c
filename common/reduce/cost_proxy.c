#include "reduce/cost_proxy.h"

#include "base/vector.h"
#include "graph/shortest.h"
#include "routing/rmp.h"

/*
 * Beside lanes whose mean price is 1: what a node's indicator weighs, and what a pair costs on top of its
 * path.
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

static void add_lanes(CostProxy *proxy, const Network *network)
{
    Graph graph = graph_of_links(network);
    Shortest shortest = shortest_new(&graph);
    double *prices = arc_prices(network, &graph);
    int *arcs = NEW(int, graph.node_count);
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        if (d == 0 || pair[-1].source != pair->source)
            shortest_tree(&shortest, prices, pair->source, -1);
        proxy->connected[d] = shortest.distance[pair->target] < INFINITY;
        proxy->prices[d] =
            PAIR_SURCHARGE + (proxy->connected[d] ? shortest.distance[pair->target] : graph.node_count);
        int hops = proxy->connected[d] ? shortest_trace(&shortest, pair->target, arcs) : 0;
        for (int h = 0; h < hops; h++)
            PUSH(proxy->readings[d], (Term){proxy->count + graph.arcs[arcs[h]].lane, prices[arcs[h]]});
    }
    proxy->count += graph.lane_count;
    free(arcs);
    free(prices);
    shortest_free(&shortest);
    graph_free(&graph);
}

CostProxy cost_proxy_new(const Network *network)
{
    int pairs = network->pairs.count, inward = network->undirected_demands ? 0 : network->nodes.count;
    CostProxy proxy = {inward + network->nodes.count, pairs, NEW(Terms, pairs), NEW(double, pairs),
                       NEW(bool, pairs)};
    for (int d = 0; d < pairs; d++) {
        PUSH(proxy.readings[d], (Term){network->pairs.at[d].source, NODE_WEIGHT});
        PUSH(proxy.readings[d], (Term){inward + network->pairs.at[d].target, NODE_WEIGHT});
        proxy.prices[d] = 1;
        proxy.connected[d] = true;
    }
    if (network->links.count)
        add_lanes(&proxy, network);
    return proxy;
}

/* The linear design for static routing: a supply for each link, and every matrix on every lane. */
static void state_design(RestrictedMaster *rmp, const CostProxy *proxy, const Graph *graph,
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
            volumes[d] = proxy->connected[d] ? series_row(set, k)[d] : 0;
        rmp_add_matrix(rmp, volumes);
    }
    free(volumes);
}

double cost_proxy_fit(CostProxy *proxy, const Network *network, const Series *set, Deadline deadline)
{
    Graph graph = graph_of_links(network);
    Demands demands = demands_of_pairs(&graph, network);
    RestrictedMaster *rmp = rmp_new(&demands);
    double *prices = arc_prices(network, &graph), cost = INFINITY;
    state_design(rmp, proxy, &graph, prices, set);
    RmpGoal goal = rmp_goal(deadline);
    goal.gap = FIT_GAP;
    if (rmp_solve(rmp, &goal) == RMP_SOLVED) {
        cost = rmp_objective(rmp);
        for (int d = 0; d < proxy->pair_count; d++)
            proxy->readings[d].count = 2; /* its two nodes */
        for (int lane = 0; lane < graph.lane_count; lane++) {
            const Terms *shares = rmp_shares(rmp, lane);
            double price = prices[graph.links[graph.lane_link[lane]].arc];
            for (int i = 0; i < shares->count; i++)
                PUSH(proxy->readings[shares->at[i].index],
                     (Term){proxy->count - graph.lane_count + lane, price * shares->at[i].value});
        }
    }
    free(prices);
    rmp_free(rmp);
    demands_free(&demands);
    graph_free(&graph);
    return cost;
}

void cost_proxy_free(CostProxy *proxy)
{
    for (int d = 0; d < proxy->pair_count; d++)
        free(proxy->readings[d].at);
    free(proxy->readings);
    free(proxy->prices);
    free(proxy->connected);
    *proxy = (CostProxy){0};
}

void cost_proxy_read(const CostProxy *proxy, const double *matrix, double *readings)
{
    CLEAR(readings, proxy->count);
    for (int d = 0; d < proxy->pair_count; d++)
        for (int i = 0; i < proxy->readings[d].count; i++)
            readings[proxy->readings[d].at[i].index] += proxy->readings[d].at[i].value * matrix[d];
}
