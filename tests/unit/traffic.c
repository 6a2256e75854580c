#include "traffic.h"

#include "base/vector.h"
#include "lp/lp.h"

static void add_pairs(Network *network, Random *random, uint64_t seed)
{
    Error error;
    int nodes = 2 + random_below(random, 4);
    network->undirected_demands = seed % 2;
    for (int v = 0; v < nodes; v++)
        network_add_node(network, (char[]){(char)('a' + v), 0}, &error);
    for (int a = 0; a < nodes; a++)
        for (int b = 0; b < nodes; b++)
            if (a != b && (!network->pairs.count || seed % 3 || random_below(random, 2)))
                network_add_pair(network, a, b, &error);
}

Series awkward_series(Network *network, uint64_t seed)
{
    Random random = {seed};
    add_pairs(network, &random, seed);
    Series series = series_new(1 + random_below(&random, 24), network->pairs.count);
    for (int t = 0; t < series.count; t++) {
        double *values = series_row(&series, t);
        int kind = t ? random_below(&random, 12) : 11, level = 1 + random_below(&random, 2);
        for (int part = 0; part < 2 && kind < 2; part++) /* a repeat, or the mean of two */
            vector_add(values, 0.5, series_row(&series, kind ? random_below(&random, t) : t / 2),
                       series.width);
        for (int d = 0; d < series.width && kind > 2; d++)
            values[d] = random_below(&random, 5)
                            ? level * (seed % 5 ? 2 + random_below(&random, 4) : 1 + random_real(&random))
                            : 0;
        if (kind == 3)
            values[random_below(&random, series.width)] = 40;
    }
    return series;
}

/* A flow from each source on the graph of pairs. Each pair's row comes first. */
static void add_flows(Lp *lp, const Network *network, const double *matrix)
{
    const Pair *pairs = network->pairs.at;
    for (int source = 0; source < network->nodes.count; source++) {
        int first = lp_rows(lp);
        for (int v = 0; v < network->nodes.count; v++) {
            double arriving = 0;
            for (int d = 0; d < network->pairs.count; d++)
                arriving += pairs[d].source == source && pairs[d].target == v ? matrix[d] : 0;
            lp_add_row(lp, v == source ? -INFINITY : arriving, INFINITY, NULL);
        }
        for (int d = 0; d < network->pairs.count; d++)
            for (int way = 1; way >= (network->undirected_demands ? -1 : 1); way -= 2) {
                Term terms[] = {{d, -1}, {first + pairs[d].source, -way}, {first + pairs[d].target, way}};
                lp_add_column(lp, 0, 0, INFINITY, &(Terms){terms, 3, 3});
            }
    }
}

static double mix_factor(const Network *network, const Series *set, int skip, const double *matrix,
                         Routing routing)
{
    Lp *lp = lp_new();
    Terms terms = {0};
    for (int d = 0; d < set->width; d++)
        lp_add_row(lp, routing == ROUTING_STATIC ? matrix[d] : 0, INFINITY, NULL);
    for (int t = 0; t < set->count; t++) {
        terms.count = 0;
        for (int d = 0; d < set->width && t != skip; d++)
            PUSH(terms, (Term){d, series_row(set, t)[d]});
        lp_add_column(lp, 1, 0, INFINITY, &terms);
    }
    if (routing == ROUTING_DYNAMIC)
        add_flows(lp, network, matrix);
    double factor = lp_solve(lp, NO_DEADLINE) == LP_OPTIMAL ? lp_objective(lp) : INFINITY;
    free(terms.at);
    lp_free(lp);
    return factor;
}

double textbook_factor(const Network *network, const Series *set, int skip, const double *matrix,
                       DominationRule rule)
{
    if (!rule_is_pairwise(rule))
        return mix_factor(network, set, skip, matrix, rule.routing);
    double least = INFINITY;
    for (int t = 0; t < set->count; t++) {
        Series one = {1, set->width, series_row(set, t), NULL, NULL};
        if (t != skip)
            least = lesser(least, mix_factor(network, &one, -1, matrix, rule.routing));
    }
    return least;
}
