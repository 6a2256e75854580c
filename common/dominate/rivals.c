#include "dominate/rivals.h"

#include "base/sort.h"
#include "base/vector.h"

int *series_largest_first(const Series *series)
{
    double *totals = NEW(double, series->count);
    int *order = NEW(int, series->count);
    for (int t = 0; t < series->count; t++)
        totals[t] = vector_sum(series_row(series, t), series->width);
    sort_descending(totals, series->count, order);
    free(totals);
    return order;
}

static void add_features(const Rivals *rivals, const double *values, double *features, size_t stride)
{
    const Network *network = rivals->network;
    if (rivals->rule.routing == ROUTING_STATIC) {
        for (int d = 0; d < rivals->feature_count; d++)
            features[(size_t)d * stride] = values[d];
        return;
    }
    int inward = network->undirected_demands ? 0 : network->nodes.count;
    for (int f = 0; f < rivals->feature_count; f++)
        features[(size_t)f * stride] = 0;
    for (int d = 0; d < network->pairs.count; d++) {
        features[(size_t)network->pairs.at[d].source * stride] += values[d];
        features[(size_t)(inward + network->pairs.at[d].target) * stride] += values[d];
    }
}

void rivals_describe(const Rivals *rivals, const double *values, double *features)
{
    add_features(rivals, values, features, 1);
}

void rivals_put(Rivals *rivals, int slot, int matrix)
{
    const double *values = series_row(rivals->series, matrix);
    rivals->matrix[slot] = matrix;
    rivals->total[slot] = vector_sum(values, rivals->series->width);
    add_features(rivals, values, rivals->features + slot, (size_t)rivals->count);
    for (int f = 0; f < rivals->feature_count; f++)
        rivals->peak[f] = greater(rivals->peak[f], rivals_feature(rivals, f)[slot]);
}

Rivals rivals_new(const Network *network, const Series *series, DominationRule rule, const int *positions,
                  int count)
{
    int sums = network->nodes.count * (network->undirected_demands ? 1 : 2);
    int features = rule.routing == ROUTING_STATIC ? series->width : sums;
    size_t cells = (size_t)features * (size_t)count;
    Rivals rivals = {.network = network,
                     .series = series,
                     .rule = rule,
                     .graph = NEW(Graph, 1),
                     .count = count,
                     .feature_count = features,
                     .matrix = NEW(int, count),
                     .total = NEW(double, count),
                     .features = NEW(double, cells),
                     .peak = NEW(double, features)};
    *rivals.graph = graph_of_pairs(network);
    rivals.demands = demands_of_pairs(rivals.graph, network);
    for (int slot = 0; slot < count; slot++)
        rivals_put(&rivals, slot, positions ? positions[slot] : slot);
    return rivals;
}

void rivals_free(Rivals *rivals)
{
    demands_free(&rivals->demands);
    graph_free(rivals->graph);
    free(rivals->graph);
    free(rivals->matrix);
    free(rivals->total);
    free(rivals->features);
    free(rivals->peak);
    *rivals = (Rivals){0};
}
