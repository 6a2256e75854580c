#include "routing/demands.h"

Demands demands_of_pairs(const Graph *graph, const Network *network)
{
    Demands demands = {graph, NEW(Commodity, network->pairs.count), network->pairs.count, NULL};
    for (int d = 0; d < demands.count; d++)
        demands.commodities[d] =
            (Commodity){.source = network->pairs.at[d].source, .target = network->pairs.at[d].target};
    return demands;
}

void demands_free(Demands *demands)
{
    free(demands->commodities);
    *demands = (Demands){0};
}

int *demands_by_source(const Demands *demands)
{
    int *order = NEW(int, demands->count), *start = NEW(int, demands->graph->node_count + 1);
    for (int k = 0; k < demands->count; k++)
        start[demands->commodities[k].source + 1]++;
    for (int v = 0; v < demands->graph->node_count; v++)
        start[v + 1] += start[v];
    for (int k = 0; k < demands->count; k++)
        order[start[demands->commodities[k].source]++] = k;
    free(start);
    return order;
}
