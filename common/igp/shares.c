#include "igp/shares.h"

/* A sparse sum. */
typedef struct {
    double *value;
    Ints used;
} ShareSum;

static void sum_add(ShareSum *sum, int index, double value)
{
    if (sum->value[index] == 0 && value > 0)
        PUSH(sum->used, index);
    sum->value[index] += value;
}

static void sum_add_from(ShareSum *sum, const TargetShares *target, int node, double factor)
{
    for (int i = target->first[node]; i < target->first[node] + target->count[node]; i++)
        sum_add(sum, target->shares.at[i].index, factor * target->shares.at[i].value);
}

/* Appends the sum, and empties it. */
static void sum_move(ShareSum *sum, Terms *terms)
{
    RESERVE(*terms, terms->count + sum->used.count + 1);
    for (int i = 0; i < sum->used.count; i++) {
        terms->at[terms->count++] = (Term){sum->used.at[i], sum->value[sum->used.at[i]]};
        sum->value[sum->used.at[i]] = 0;
    }
    sum->used.count = 0;
}

TargetShares target_shares_new(const Adjacency *adjacency, const double *metric, int target, bool by_lane)
{
    int nodes = adjacency->graph->node_count, arcs = adjacency->graph->arc_count, *order = NEW(int, nodes);
    TargetShares result = {NEW(double, nodes), NEW(int, nodes), NEW(int, nodes), {0}};
    HeapEntry *room = NEW(HeapEntry, arcs + 2);
    ShareSum sum = {NEW(double, arcs), {0}};
    int reached = equal_cost_distances(adjacency, metric, target, result.distance, order, room);
    RESERVE(result.shares, 1);
    for (int i = 1; i < reached; i++) {
        int v = order[i], ways = 0;
        for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++)
            ways += is_next_hop(metric, result.distance, v, adjacency->out[j]);
        for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++) {
            Neighbour next = adjacency->out[j];
            if (!is_next_hop(metric, result.distance, v, next))
                continue;
            sum_add(&sum, by_lane ? next.lane : next.arc, 1.0 / ways);
            sum_add_from(&sum, &result, next.node, 1.0 / ways);
        }
        result.first[v] = result.shares.count;
        result.count[v] = sum.used.count;
        sum_move(&sum, &result.shares);
    }
    free(order);
    free(room);
    free(sum.value);
    free(sum.used.at);
    return result;
}

void target_shares_free(TargetShares *target)
{
    free(target->distance);
    free(target->first);
    free(target->count);
    free(target->shares.at);
    *target = (TargetShares){0};
}

typedef struct {
    Adjacency adjacency;
    const double *metric;
    TargetShares *targets; /* by node, made when first needed */
    ShareSum sum;
} MatrixBuilder;

static const TargetShares *shares_to(MatrixBuilder *builder, int target)
{
    if (!builder->targets[target].distance)
        builder->targets[target] = target_shares_new(&builder->adjacency, builder->metric, target, false);
    return &builder->targets[target];
}

static void add_route(MatrixBuilder *builder, const Pair *pair, double fraction, const int *waypoints,
                      int count)
{
    const TargetShares *last = shares_to(builder, pair->target);
    int at = pair->source;
    for (int i = 0; i < count; i++) {
        const TargetShares *next = shares_to(builder, waypoints[i]);
        if (!waypoint_is_visited(next->distance, last->distance, at, waypoints[i]))
            continue;
        sum_add_from(&builder->sum, next, at, fraction);
        at = waypoints[i];
    }
    sum_add_from(&builder->sum, last, at, fraction);
}

RoutingMatrix routing_matrix_new(const Network *network, const Graph *graph, const IgpRouting *routing)
{
    int pairs = network->pairs.count, *first_list = NEW(int, pairs); /* from 1 */
    RoutingMatrix matrix = {pairs, graph->arc_count, NEW(int, pairs + 1), {0}};
    MatrixBuilder builder = {adjacency_new(graph),
                             routing->metric,
                             NEW(TargetShares, graph->node_count),
                             {NEW(double, graph->arc_count), {0}}};
    for (int i = routing->lists.count; i > 0; i--)
        first_list[routing->lists.at[i - 1].pair] = i;
    for (int k = 0; k < pairs; k++) {
        if (!first_list[k])
            add_route(&builder, &network->pairs.at[k], 1, NULL, 0);
        for (int i = first_list[k] - 1; i >= 0 && i < routing->lists.count && routing->lists.at[i].pair == k;
             i++) {
            const SegmentList *list = &routing->lists.at[i];
            add_route(&builder, &network->pairs.at[k], list->fraction, segment_list_waypoints(routing, list),
                      list->count);
        }
        sum_move(&builder.sum, &matrix.shares);
        matrix.start[k + 1] = matrix.shares.count;
    }
    for (int v = 0; v < graph->node_count; v++)
        target_shares_free(&builder.targets[v]);
    adjacency_free(&builder.adjacency);
    free(builder.targets);
    free(builder.sum.value);
    free(builder.sum.used.at);
    free(first_list);
    return matrix;
}

void routing_matrix_free(RoutingMatrix *matrix)
{
    free(matrix->start);
    free(matrix->shares.at);
    *matrix = (RoutingMatrix){0};
}

void routing_matrix_loads(const RoutingMatrix *matrix, const double *values, double *loads)
{
    CLEAR(loads, matrix->arc_count);
    for (int k = 0; k < matrix->pair_count; k++)
        for (int i = matrix->start[k]; i < matrix->start[k + 1]; i++)
            loads[matrix->shares.at[i].index] += values[k] * matrix->shares.at[i].value;
}
