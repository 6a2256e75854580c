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
