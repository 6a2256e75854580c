#include "check/distances.h"

#include <math.h>

#include "base/vector.h"

Distances distances_new(const Graph *graph)
{
    int nodes = graph->node_count;
    Distances distances = {.graph = graph,
                           .distance = NEW(double, nodes),
                           .order = NEW(int, nodes),
                           .arcs_into = NEW(Ints, nodes),
                           .heap = NEW(int, nodes),
                           .place = NEW(int, nodes),
                           .before_hop = NEW(double, nodes)};
    for (int a = 0; a < graph->arc_count; a++)
        PUSH(distances.arcs_into[graph->arcs[a].head], a);
    return distances;
}

void distances_free(Distances *distances)
{
    int_lists_free(distances->arcs_into, distances->graph->node_count);
    free(distances->distance);
    free(distances->order);
    free(distances->heap);
    free(distances->place);
    free(distances->before_hop);
}

static void put(Distances *distances, int node, int place)
{
    distances->heap[place] = node;
    distances->place[node] = place;
}

static void sift_up(Distances *distances, int node, int place)
{
    const double *distance = distances->distance;
    for (; place > 0 && distance[distances->heap[(place - 1) / 2]] > distance[node]; place = (place - 1) / 2)
        put(distances, distances->heap[(place - 1) / 2], place);
    put(distances, node, place);
}

/* Fills the top of a heap of `count` nodes with `node`. */
static void sift_down(Distances *distances, int node, int count)
{
    const double *distance = distances->distance;
    const int *heap = distances->heap;
    int place = 0;
    for (int child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && distance[heap[child + 1]] < distance[heap[child]];
        if (distance[heap[child]] >= distance[node])
            break;
        put(distances, heap[child], place);
    }
    put(distances, node, place);
}

/* Goes on from a heap of `open` nodes. Only those marked in `only`, if given, may come nearer. */
static void settle_open_nodes(Distances *distances, const double *length, int open, const bool *only)
{
    const Graph *graph = distances->graph;
    double *distance = distances->distance;
    while (open > 0) {
        int node = distances->heap[0];
        distances->order[distances->reached++] = node;
        open--;
        sift_down(distances, distances->heap[open], open);
        const Ints *into = &distances->arcs_into[node];
        for (int i = 0; i < into->count; i++) {
            int tail = graph->arcs[into->at[i]].tail;
            double through = distance[node] + length[into->at[i]];
            if (through >= distance[tail] || (only && !only[tail]))
                continue;
            int place = isinf(distance[tail]) ? open++ : distances->place[tail];
            distance[tail] = through;
            sift_up(distances, tail, place);
        }
    }
}

void distances_to(Distances *distances, const double *length, int target)
{
    vector_fill(distances->distance, INFINITY, distances->graph->node_count);
    distances->distance[target] = 0;
    distances->reached = 0;
    put(distances, target, 0);
    settle_open_nodes(distances, length, 1, NULL);
}

void distances_repair(Distances *distances, const double *length, const Ints *nodes, const bool *marked)
{
    const Graph *graph = distances->graph;
    double *distance = distances->distance;
    int open = 0, kept = 0;
    for (int i = 0; i < distances->reached; i++)
        if (!marked[distances->order[i]])
            distances->order[kept++] = distances->order[i];
    distances->reached = kept;
    for (int i = 0; i < nodes->count; i++) {
        int node = nodes->at[i];
        distance[node] = INFINITY;
        for (int j = graph->out_start[node]; j < graph->out_start[node + 1]; j++) {
            int head = graph->arcs[graph->out[j]].head;
            if (!marked[head])
                distance[node] = lesser(distance[node], length[graph->out[j]] + distance[head]);
        }
        if (isfinite(distance[node]))
            sift_up(distances, node, open++);
    }
    settle_open_nodes(distances, length, open, marked);
}

void distances_within(Distances *distances, const double *length, int target, int hops)
{
    const Graph *graph = distances->graph;
    double *distance = distances->distance;
    vector_fill(distance, INFINITY, graph->node_count);
    distance[target] = 0;
    for (int hop = 0; hop < hops && hop < graph->node_count; hop++) {
        COPY(distances->before_hop, distance, graph->node_count);
        for (int a = 0; a < graph->arc_count; a++) {
            const Arc *arc = &graph->arcs[a];
            distance[arc->tail] = lesser(distance[arc->tail], length[a] + distances->before_hop[arc->head]);
        }
    }
}

Ints *commodities_by_target(const Demands *demands)
{
    Ints *lists = NEW(Ints, demands->graph->node_count);
    for (int k = 0; k < demands->count; k++)
        PUSH(lists[demands->commodities[k].target], k);
    return lists;
}

void int_lists_free(Ints *lists, int count)
{
    for (int i = 0; i < count; i++)
        free(lists[i].at);
    free(lists);
}
