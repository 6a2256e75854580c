#include "routing/decompose.h"

#include "base/vector.h"

Decomposer decomposer_new(const Graph *graph)
{
    return (Decomposer){shortest_new(graph), NEW(double, graph->arc_count), NEW(int, graph->node_count)};
}

void decomposer_free(Decomposer *decomposer)
{
    shortest_free(&decomposer->shortest);
    free(decomposer->length);
    free(decomposer->arcs);
    *decomposer = (Decomposer){0};
}

/* Follows the fullest arc out of each node. Returns the hops, or 0 at a dead end or on a cycle. */
static int walk(Decomposer *decomposer, const double *flow, FlowPart part)
{
    const Graph *graph = decomposer->shortest.graph;
    int hops = 0;
    for (int v = part.source; v != part.target; v = graph->arcs[decomposer->arcs[hops++]].head) {
        int best = -1;
        for (int i = graph->out_start[v]; i < graph->out_start[v + 1]; i++)
            if (flow[graph->out[i]] > (best < 0 ? part.negligible : flow[best]))
                best = graph->out[i];
        if (best < 0 || hops == graph->node_count - 1)
            return 0;
        decomposer->arcs[hops] = best;
    }
    return hops;
}

/* A shortest path, where an arc is the longer the less it carries. */
static int search(Decomposer *decomposer, const double *flow, FlowPart part)
{
    for (int a = 0; a < decomposer->shortest.graph->arc_count; a++)
        decomposer->length[a] = flow[a] > part.negligible ? 1 / flow[a] : INFINITY;
    int hops;
    shortest_path(&decomposer->shortest, decomposer->length, part.source, part.target, 0, decomposer->arcs,
                  &hops);
    return hops;
}

double decompose_flow(Decomposer *decomposer, double *flow, FlowPart part, Paths *paths)
{
    double taken = 0;
    while (part.amount - taken > part.negligible) {
        int hops = walk(decomposer, flow, part);
        hops = hops ? hops : search(decomposer, flow, part);
        if (hops == 0)
            break;
        double amount = part.amount - taken;
        for (int h = 0; h < hops; h++)
            amount = lesser(amount, flow[decomposer->arcs[h]]);
        for (int h = 0; h < hops; h++)
            flow[decomposer->arcs[h]] -= amount;
        paths_add(paths, part.commodity, amount, decomposer->arcs, hops);
        taken += amount;
    }
    return taken;
}
