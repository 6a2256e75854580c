#include "graph/shortest.h"

#include "base/vector.h"

Shortest shortest_new(const Graph *graph)
{
    int n = graph->node_count;
    return (Shortest){.graph = graph,
                      .distance = NEW(double, n),
                      .via = NEW(int, n),
                      .order = NEW(int, n),
                      .heap = {NEW(HeapEntry, graph->arc_count + 2), 0},
                      .earlier = NEW(double, n)};
}

void shortest_free(Shortest *shortest)
{
    free(shortest->distance);
    free(shortest->via);
    free(shortest->order);
    free(shortest->heap.at);
    free(shortest->layer_via.at);
    free(shortest->earlier);
    *shortest = (Shortest){0};
}

void shortest_tree(Shortest *shortest, const double *length, int source, int target)
{
    const Graph *graph = shortest->graph;
    double *distance = shortest->distance;
    Heap heap = {shortest->heap.at, 0};
    vector_fill(distance, INFINITY, graph->node_count);
    distance[source] = 0;
    shortest->via[source] = -1;
    shortest->reached = 0;
    heap_push(&heap, 0, source);
    while (heap.count) {
        HeapEntry top = heap_pop(&heap);
        int v = top.item;
        if (top.key > distance[v])
            continue;
        shortest->order[shortest->reached++] = v;
        if (v == target)
            return;
        for (int i = graph->out_start[v], end = graph->out_start[v + 1]; i < end; i++) {
            int a = graph->out[i], head = graph->arcs[a].head;
            double further = top.key + length[a];
            if (further < distance[head]) {
                distance[head] = further;
                shortest->via[head] = a;
                heap_push(&heap, further, head);
            }
        }
    }
}

int shortest_trace(const Shortest *shortest, int node, int *arcs)
{
    const Arc *all = shortest->graph->arcs;
    int hops = 0;
    for (int v = node; shortest->via[v] >= 0; v = all[shortest->via[v]].tail)
        hops++;
    for (int v = node, i = hops; i > 0; v = all[shortest->via[v]].tail)
        arcs[--i] = shortest->via[v];
    return hops;
}

/* Bellman and Ford, a layer a hop. A node takes a new arc only where that is shorter, so no path loops. */
static double limited_path(Shortest *shortest, const double *length, int source, int target, int limit,
                           int *arcs, int *hops)
{
    const Graph *graph = shortest->graph;
    int n = graph->node_count;
    double *distance = shortest->distance;
    RESERVE(shortest->layer_via, limit * n);
    vector_fill(distance, INFINITY, n);
    distance[source] = 0;
    for (int layer = 0; layer < limit; layer++) {
        int *via = shortest->layer_via.at + layer * n;
        memset(via, -1, (size_t)n * sizeof *via);
        COPY(shortest->earlier, distance, n);
        for (int a = 0; a < graph->arc_count; a++) {
            const Arc *arc = &graph->arcs[a];
            if (shortest->earlier[arc->tail] + length[a] < distance[arc->head]) {
                distance[arc->head] = shortest->earlier[arc->tail] + length[a];
                via[arc->head] = a;
            }
        }
    }
    int first = limit;
    for (int layer = limit - 1, v = target; layer >= 0; layer--) {
        int a = shortest->layer_via.at[layer * n + v];
        if (a >= 0) {
            arcs[--first] = a;
            v = graph->arcs[a].tail;
        }
    }
    *hops = limit - first;
    COPY(arcs, arcs + first, *hops);
    return distance[target];
}

double shortest_path(Shortest *shortest, const double *length, int source, int target, int hop_limit,
                     int *arcs, int *hops)
{
    shortest_tree(shortest, length, source, target);
    *hops = isinf(shortest->distance[target]) ? 0 : shortest_trace(shortest, target, arcs);
    if (hop_limit == 0 || *hops <= hop_limit)
        return shortest->distance[target];
    return limited_path(shortest, length, source, target, hop_limit, arcs, hops);
}
