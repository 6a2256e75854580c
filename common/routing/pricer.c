/*
 * Tries the cheapest method first: a shortest-path tree, then disjoint paths, then the LP of
 * routing/spread.h.
 */
#include "routing/pricer.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/disjoint.h"
#include "graph/shortest.h"
#include "routing/decompose.h"
#include "routing/spread.h"

/* Every arc is made longer by this share of the longest, which breaks ties in favour of few hops. */
#define HOP_BIAS 1e-13

struct Pricer {
    const Demands *demands;
    int *order;
    double *length, *biased; /* by arc */
    Shortest tree, single;
    int tree_source;       /* -1 when there is no tree for these lengths */
    bool tree_whole;       /* otherwise it stops at the first target asked for */
    double *true_distance; /* by node: along the tree, without the bias */
    int *arcs;
    double *flow;
    Disjoint *disjoint;
    Decomposer decomposer;
    Paths own;
    double work;
};

Pricer *pricer_new(const Demands *demands)
{
    const Graph *graph = demands->graph;
    Pricer *pricer = NEW(Pricer, 1);
    *pricer = (Pricer){.demands = demands,
                       .order = demands_by_source(demands),
                       .true_distance = NEW(double, graph->node_count),
                       .length = NEW(double, graph->arc_count),
                       .biased = NEW(double, graph->arc_count),
                       .tree = shortest_new(graph),
                       .single = shortest_new(graph),
                       .tree_source = -1,
                       .arcs = NEW(int, graph->node_count),
                       .flow = NEW(double, graph->arc_count),
                       .disjoint = disjoint_new(graph),
                       .decomposer = decomposer_new(graph)};
    return pricer;
}

void pricer_free(Pricer *pricer)
{
    if (!pricer)
        return;
    free(pricer->order);
    free(pricer->true_distance);
    free(pricer->length);
    free(pricer->biased);
    shortest_free(&pricer->tree);
    shortest_free(&pricer->single);
    free(pricer->arcs);
    free(pricer->flow);
    disjoint_free(pricer->disjoint);
    decomposer_free(&pricer->decomposer);
    paths_free(&pricer->own);
    free(pricer);
}

double pricer_work(const Pricer *pricer)
{
    return pricer->work;
}

const int *pricer_order(const Pricer *pricer)
{
    return pricer->order;
}

void pricer_set_lengths(Pricer *pricer, const double *lengths)
{
    const Graph *graph = pricer->demands->graph;
    double longest = 0;
    for (int lane = 0; lane < graph->lane_count; lane++)
        if (lengths[lane] < INFINITY)
            longest = greater(longest, lengths[lane]);
    double bias = longest > 0 ? HOP_BIAS * longest : 1;
    for (int a = 0; a < graph->arc_count; a++) {
        pricer->length[a] = lengths[graph->arcs[a].lane];
        pricer->biased[a] = pricer->length[a] + bias;
    }
    pricer->tree_source = -1;
}

static void grow_tree(Pricer *pricer, const Commodity *commodity)
{
    bool again = pricer->tree_source == commodity->source;
    if (!again || !pricer->tree_whole)
        shortest_tree(&pricer->tree, pricer->biased, commodity->source, again ? -1 : commodity->target);
    pricer->work += again && pricer->tree_whole ? 300 : 50 * pricer->demands->graph->arc_count;
    pricer->tree_source = commodity->source;
    pricer->tree_whole = again;
}

static double path_length(const Pricer *pricer, const int *arcs, int hops)
{
    double sum = 0;
    for (int h = 0; h < hops; h++)
        sum += pricer->length[arcs[h]];
    return sum;
}

static double route_single(Pricer *pricer, int k, Paths *paths)
{
    const Commodity *commodity = &pricer->demands->commodities[k];
    int hops = shortest_trace(&pricer->tree, commodity->target, pricer->arcs);
    if (commodity->hops && hops > commodity->hops &&
        isinf(shortest_path(&pricer->single, pricer->biased, commodity->source, commodity->target,
                            commodity->hops, pricer->arcs, &hops)))
        return INFINITY;
    if (paths)
        paths_add(paths, k, 1, pricer->arcs, hops);
    return path_length(pricer, pricer->arcs, hops);
}

static double route_diversified(Pricer *pricer, int k, Paths *paths)
{
    const Commodity *commodity = &pricer->demands->commodities[k];
    pricer->work += 100 * pricer->demands->graph->arc_count;
    if (!disjoint_flow(pricer->disjoint, pricer->biased, pricer->tree.distance, pricer->tree.via,
                       commodity->source, commodity->target, commodity->diversification, pricer->flow))
        return INFINITY;
    decompose_flow(&pricer->decomposer, pricer->flow,
                   (FlowPart){k, commodity->source, commodity->target, 1, TOLERANCE_ROUNDING}, paths);
    if (!spread_is_valid(pricer->demands, k, paths)) {
        pricer->work += 1e6;
        return spread_route(pricer->demands, k, pricer->length, &pricer->single, paths);
    }
    double price = 0;
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        price += path->fraction * path_length(pricer, path_arcs(paths, path), path->hops);
    }
    return price;
}

double pricer_route(Pricer *pricer, int k, Paths *paths)
{
    const Commodity *commodity = &pricer->demands->commodities[k];
    paths_clear(paths ? paths : &pricer->own);
    grow_tree(pricer, commodity);
    if (isinf(pricer->tree.distance[commodity->target]))
        return INFINITY;
    if (commodity_is_diversified(commodity))
        return route_diversified(pricer, k, paths ? paths : &pricer->own);
    return route_single(pricer, k, paths);
}

static void measure_tree(Pricer *pricer, int source)
{
    const Graph *graph = pricer->demands->graph;
    const Shortest *tree = &pricer->tree;
    shortest_tree(&pricer->tree, pricer->biased, source, -1);
    pricer->tree_source = source;
    pricer->tree_whole = true;
    vector_fill(pricer->true_distance, INFINITY, graph->node_count);
    pricer->true_distance[source] = 0;
    for (int i = 1; i < tree->reached; i++) {
        int via = tree->via[tree->order[i]];
        pricer->true_distance[tree->order[i]] =
            pricer->true_distance[graph->arcs[via].tail] + pricer->length[via];
    }
    pricer->work += 50.0 * graph->arc_count;
}

void pricer_all_until(Pricer *pricer, const double *lengths, double *prices, Deadline deadline)
{
    bool late = false;
    pricer_set_lengths(pricer, lengths);
    for (int i = 0, source = -1; i < pricer->demands->count; i++) {
        int k = pricer->order[i];
        const Commodity *commodity = &pricer->demands->commodities[k];
        if (commodity->source != source)
            measure_tree(pricer, source = commodity->source);
        late = late || (i % 1024 == 1023 && deadline_passed(deadline));
        prices[k] = !late && (commodity->hops || commodity_is_diversified(commodity))
                        ? pricer_route(pricer, k, NULL)
                        : pricer->true_distance[commodity->target];
    }
    pricer->work += 20.0 * pricer->demands->count;
}

void pricer_all(Pricer *pricer, const double *lengths, double *prices)
{
    pricer_all_until(pricer, lengths, prices, NO_DEADLINE);
}

void pricer_route_all(Pricer *pricer, const double *lengths, Paths *paths)
{
    Paths own = {0};
    pricer_set_lengths(pricer, lengths);
    paths_clear(paths);
    for (int i = 0; i < pricer->demands->count; i++)
        if (pricer_route(pricer, pricer->order[i], &own) < INFINITY)
            paths_append(paths, &own, own.list.at, own.list.count);
    paths_free(&own);
}
