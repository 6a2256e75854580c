#include "reduce/pairs.h"

#include "reduce/cost_proxy.h"

enum { MOST_NODES = 100 };

/* The ends are those of a valid pair, so this cannot fail. */
static int add_pair(Network *network, const Pair *pair)
{
    Error unused;
    return network_add_pair(network, pair->source, pair->target, &unused);
}

static Network same_pairs(const Network *network)
{
    Network copy = *network;
    memset(&copy.pairs, 0, sizeof copy.pairs);
    copy.pair_index = (Index){0};
    for (int d = 0; d < network->pairs.count; d++)
        add_pair(&copy, &network->pairs.at[d]);
    return copy;
}

static Ints busy_nodes(const Network *network, const Series *series)
{
    double *envelope = series_envelope(series);
    bool *busy = NEW(bool, network->nodes.count);
    for (int d = 0; d < series->width; d++)
        if (envelope[d] > 0)
            busy[network->pairs.at[d].source] = busy[network->pairs.at[d].target] = true;
    Ints nodes = {0};
    for (int v = 0; v < network->nodes.count; v++)
        if (busy[v])
            PUSH(nodes, v);
    free(envelope);
    free(busy);
    return nodes;
}

Network pairs_widen(const Network *network, const Series *series)
{
    Network all = same_pairs(network), widened = same_pairs(network);
    Ints nodes = busy_nodes(network, series);
    for (int a = 0; a < nodes.count && nodes.count <= MOST_NODES; a++)
        for (int b = 0; b < nodes.count; b++)
            if (a != b)
                add_pair(&all, &(Pair){.source = nodes.at[a], .target = nodes.at[b]});
    CostProxy proxy = cost_proxy_new(&all);
    for (int d = network->pairs.count; d < all.pairs.count; d++)
        if (proxy.connected[d])
            add_pair(&widened, &all.pairs.at[d]);
    cost_proxy_free(&proxy);
    pairs_free(&all);
    free(nodes.at);
    return widened;
}

void pairs_free(Network *widened)
{
    free(widened->pairs.at);
    index_free(&widened->pair_index);
    *widened = (Network){0};
}

void pairs_adopt(Network *network, const Network *widened, Series *series)
{
    double *envelope = series_envelope(series);
    for (int d = network->pairs.count; d < widened->pairs.count; d++) {
        int column = envelope[d] > 0 ? add_pair(network, &widened->pairs.at[d]) : -1;
        for (int t = 0; t < series->count && column >= 0; t++)
            series_row(series, t)[column] = series_row(series, t)[d];
    }
    series_set_width(series, network->pairs.count);
    free(envelope);
}

void series_set_width(Series *series, int width)
{
    if (width == series->width)
        return;
    Series old = *series;
    series->width = width;
    series->values = NEW(double, (size_t)width *(size_t)series->count);
    for (int t = 0; t < series->count; t++)
        COPY(series_row(series, t), series_row(&old, t), width < old.width ? width : old.width);
    free(old.values);
}
