#include "graph/equal_cost.h"

#include "base/vector.h"

static void list_neighbours(const Graph *graph, bool outward, int **start, Neighbour **list)
{
    int *first = *start = NEW(int, graph->node_count + 2);
    *list = NEW(Neighbour, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++)
        first[(outward ? graph->arcs[a].tail : graph->arcs[a].head) + 2]++;
    for (int v = 0; v < graph->node_count; v++)
        first[v + 2] += first[v + 1];
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        (*list)[first[(outward ? arc->tail : arc->head) + 1]++] =
            (Neighbour){a, outward ? arc->head : arc->tail, arc->lane};
    }
}

Adjacency adjacency_new(const Graph *graph)
{
    Adjacency adjacency = {.graph = graph};
    list_neighbours(graph, true, &adjacency.out_start, &adjacency.out);
    list_neighbours(graph, false, &adjacency.in_start, &adjacency.in);
    return adjacency;
}

void adjacency_free(Adjacency *adjacency)
{
    free(adjacency->out_start);
    free(adjacency->in_start);
    free(adjacency->out);
    free(adjacency->in);
    *adjacency = (Adjacency){0};
}

int equal_cost_distances(const Adjacency *adjacency, const double *metric, int target, double *distance,
                         int *order, HeapEntry *room)
{
    Heap heap = {room, 0};
    int reached = 0;
    vector_fill(distance, INFINITY, adjacency->graph->node_count);
    distance[target] = 0;
    heap_push(&heap, 0, target);
    while (heap.count) {
        HeapEntry top = heap_pop(&heap);
        if (top.key > distance[top.item])
            continue;
        order[reached++] = top.item;
        for (int j = adjacency->in_start[top.item]; j < adjacency->in_start[top.item + 1]; j++) {
            Neighbour before = adjacency->in[j];
            double length = top.key + metric[before.arc];
            if (length < distance[before.node]) {
                distance[before.node] = length;
                heap_push(&heap, length, before.node);
            }
        }
    }
    return reached;
}

bool metrics_are_comparable(const Graph *graph, const double *metric)
{
    double least = INFINITY, most = 0, sum = 0;
    for (int a = 0; a < graph->arc_count; a++)
        if (metric[a] < INFINITY) {
            least = lesser(least, metric[a]);
            most = greater(most, metric[a]);
            sum += metric[a];
        }
    return least > 4 * TOLERANCE_ROUNDING * lesser(sum, most * graph->node_count);
}
