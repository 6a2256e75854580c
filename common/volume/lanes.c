#include "volume/lanes.h"

#include <stdio.h>

#include "base/number.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

enum { MOST_BLAMED = 12 };

static double *link_prices(const Network *network)
{
    double *price = NEW(double, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        price[e] = network->links.at[e].routing_cost;
    if (vector_max(price, network->links.count) == 0)
        vector_fill(price, 1, network->links.count);
    return price;
}

static double *link_capacities(const Network *network, const Plan *bought)
{
    double *capacity = NEW(double, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        capacity[e] = network->links.at[e].capacity;
    for (int i = 0; i < bought->installs.count; i++) {
        const Install *install = &bought->installs.at[i];
        if (install->count > 0)
            capacity[install->link] += install->count * install->capacity;
    }
    return capacity;
}

int restricted_pair(const Network *network)
{
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        if (pair->hops || (pair->diversification > 0 && pair->diversification < 1))
            return d;
    }
    return -1;
}

/* By pair: the price of its overflow arc, or INFINITY where it has no path. */
static double *overflow_prices(const Network *network, double factor)
{
    double *prices = NEW(double, network->pairs.count);
    Graph graph = graph_of_links(network);
    double *price = link_prices(network), *length = NEW(double, graph.arc_count);
    for (int a = 0; a < graph.arc_count; a++)
        length[a] = price[graph.arcs[a].link];
    Shortest tree = shortest_new(&graph);
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        if (d == 0 || pair->source != pair[-1].source)
            shortest_tree(&tree, length, pair->source, -1);
        prices[d] = factor * tree.distance[pair->target];
    }
    shortest_free(&tree);
    graph_free(&graph);
    free(price);
    free(length);
    return prices;
}

static bool has_equal_detour(const Network *network, const double *prices, int d)
{
    for (int v = 0; v < network->nodes.count; v++) {
        int first = network_find_pair(network, network->pairs.at[d].source, v);
        int second = first < 0 ? -1 : network_find_pair(network, v, network->pairs.at[d].target);
        if (second >= 0 && greater(prices[first], prices[second]) < prices[d] * (1 - TOLERANCE_LOAD) &&
            prices[first] + prices[second] <= prices[d] * (1 + TOLERANCE_ROUNDING))
            return true;
    }
    return false;
}

/* The arcs have no ids. */
static void list_overflows(const Network *network, double factor, Plan *rented)
{
    double *prices = overflow_prices(network, factor);
    bool keep_all = restricted_pair(network) >= 0;
    for (int d = 0; d < network->pairs.count; d++)
        if (isfinite(prices[d]) && (keep_all || !has_equal_detour(network, prices, d)))
            PUSH(rented->overflows, (Overflow){.pair = d, .price = prices[d]});
    free(prices);
}

static Graph graph_with_overflows(const Network *network, const Plan *rented)
{
    int count = network->links.count;
    GraphLink *links = NEW(GraphLink, count + rented->overflows.count);
    for (int e = 0; e < count; e++)
        links[e] = (GraphLink){
            .a = network->links.at[e].a, .b = network->links.at[e].b, .model = network->link_model};
    for (int i = 0; i < rented->overflows.count; i++) {
        const Pair *pair = &network->pairs.at[rented->overflows.at[i].pair];
        links[count++] =
            (GraphLink){.a = pair->source,
                        .b = pair->target,
                        .model = network->undirected_demands ? LINKS_UNDIRECTED : LINKS_DIRECTED};
    }
    Graph graph = graph_new(network->nodes.count, links, count);
    free(links);
    return graph;
}

static Lanes lanes_with(const Network *network, const Plan *bought, const Plan *rented)
{
    Lanes lanes = {.network = network, .graph = graph_with_overflows(network, rented), .utilization = 1};
    int links = network->links.count;
    double *price = link_prices(network), *capacity = link_capacities(network, bought);
    lanes.link_lanes = lanes.graph.lane_count - rented->overflows.count;
    bool any = vector_max(capacity, links) > 0;
    for (int e = 0; e < links; e++)
        any |= text_equal(property_get(&network->links.at[e].extra, "installed"), "none");

    lanes.price = NEW(double, lanes.graph.lane_count);
    lanes.capacity = NEW(double, lanes.graph.lane_count);
    for (int lane = 0; lane < lanes.graph.lane_count; lane++) {
        int link = lanes.graph.lane_link[lane];
        lanes.price[lane] = link < links ? price[link] : 0;
        lanes.capacity[lane] = any && link < links ? capacity[link] : INFINITY;
        lanes.capacitated |= isfinite(lanes.capacity[lane]);
    }
    for (int i = 0; i < rented->overflows.count; i++)
        lanes.price[lanes.link_lanes + i] = rented->overflows.at[i].price;
    free(price);
    free(capacity);
    return lanes;
}

Lanes lanes_new(const Network *network, const Plan *bought, double overflow)
{
    Plan rented = {0};
    if (overflow > 0)
        list_overflows(network, overflow, &rented);
    Lanes lanes = lanes_with(network, bought, &rented);
    plan_free(&rented);
    return lanes;
}

void lanes_set_utilization(Lanes *lanes, double utilization)
{
    vector_scale(lanes->capacity, utilization / lanes->utilization, lanes->link_lanes);
    lanes->utilization = utilization;
}

void lanes_free(Lanes *lanes)
{
    graph_free(&lanes->graph);
    free(lanes->price);
    free(lanes->capacity);
    *lanes = (Lanes){0};
}

const char *lane_direction(const Lanes *lanes, int lane)
{
    const GraphLink *link = &lanes->graph.links[lanes->graph.lane_link[lane]];
    return link->model == LINKS_UNDIRECTED ? "both" : lane == link->lane ? "forward" : "backward";
}

PairText lane_text(const Lanes *lanes, int lane)
{
    const Network *network = lanes->network;
    int e = lanes->graph.lane_link[lane];
    const GraphLink *link = &lanes->graph.links[e];
    const char *from = network->nodes.at[lane == link->lane ? link->a : link->b].name;
    const char *to = network->nodes.at[lane == link->lane ? link->b : link->a].name;
    char sign = link->model == LINKS_UNDIRECTED ? '-' : '>';
    PairText out;
    if (lane < lanes->link_lanes)
        snprintf(out.text, sizeof out.text, "%.80s (%.80s%c%.80s)", network->links.at[e].id, from, sign, to);
    else
        snprintf(out.text, sizeof out.text, "overflow %.80s%c%.80s", from, sign, to);
    return out;
}

double lanes_cost(const Lanes *lanes, const double *reserved)
{
    return vector_dot(lanes->price, reserved, lanes->graph.lane_count);
}

double lanes_congestion(const Lanes *lanes, const double *reserved)
{
    double congestion = 0;
    for (int lane = 0; lane < lanes->link_lanes; lane++)
        if (reserved[lane] > 0)
            congestion = greater(congestion, reserved[lane] / lanes->capacity[lane]);
    return congestion;
}

bool lanes_overloaded(const Lanes *lanes, double least, double most, const double *lengths, Error *error)
{
    int count = lanes->link_lanes, *order = NEW(int, count), blamed = 0;
    double *weight = NEW(double, count);
    for (int lane = 0; lane < count; lane++)
        weight[lane] =
            lengths[lane] > 0 && isfinite(lanes->capacity[lane]) ? lengths[lane] * lanes->capacity[lane] : 0;
    sort_descending(weight, count, order);
    Buffer text = {0};
    least *= lanes->utilization;
    most *= lanes->utilization;
    if (most <= least * (1 + 10 * TOLERANCE_OPTIMAL))
        buffer_text(&text, number_brief(most).text);
    else if (isfinite(most))
        buffer_format(&text, "between %s and %s", number_brief(least).text, number_brief(most).text);
    else
        buffer_format(&text, "at least %s", number_brief(least).text);
    if (lanes->utilization != 1)
        buffer_format(&text, ", and the plan's limit is %s", number_brief(lanes->utilization).text);
    for (; blamed < count && weight[order[blamed]] > TOLERANCE_CUT * weight[order[0]]; blamed++)
        if (blamed < MOST_BLAMED)
            buffer_format(&text, "%s %s", blamed ? "," : "; at fault:", lane_text(lanes, order[blamed]).text);
    if (blamed > MOST_BLAMED)
        buffer_format(&text, " and %d more", blamed - MOST_BLAMED);
    error_set(
        error, STATUS_NO, NULL, 0,
        "infeasible: no routing fits the capacities (--overflow rents what is missing); the least congestion "
        "possible is %s",
        text.bytes);
    free(text.bytes);
    free(weight);
    free(order);
    return false;
}

bool lanes_disconnected(const Lanes *lanes, int pair, Error *error)
{
    const Pair *ends = &lanes->network->pairs.at[pair];
    bool restricted = ends->hops || (ends->diversification > 0 && ends->diversification < 1);
    return fail_with(error, STATUS_NO, "infeasible: pair %s has traffic in the polytope, but no %s%s",
                     pair_text(lanes->network, pair).text,
                     restricted ? "routing within its hop limit and diversification" : "path",
                     lanes->capacitated ? " on the links that have capacity" : "");
}
