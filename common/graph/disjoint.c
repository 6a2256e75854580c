/* Successive shortest paths, with each node v split into its entrance 2v and its exit 2v + 1. */
#include "graph/disjoint.h"

#include <math.h>

#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/heap.h"

enum { NONE = -1 };

struct Disjoint {
    const Graph *graph;
    bool *used;   /* by arc: on one of the whole paths found so far */
    int *used_in; /* by inner node: the used arc into it, or NONE */
    double *potential, *distance;
    int *from, *by; /* the search's way into each split node: the split node before, and the arc or NONE */
    Heap heap;
};

Disjoint *disjoint_new(const Graph *graph)
{
    int n = graph->node_count;
    Disjoint *disjoint = NEW(Disjoint, 1);
    *disjoint = (Disjoint){graph,
                           NEW(bool, graph->arc_count),
                           NEW(int, n),
                           NEW(double, 2 * n),
                           NEW(double, 2 * n),
                           NEW(int, 2 * n),
                           NEW(int, 2 * n),
                           {NEW(HeapEntry, graph->arc_count + 2 * n + 2), 0}};
    return disjoint;
}

void disjoint_free(Disjoint *disjoint)
{
    if (!disjoint)
        return;
    free(disjoint->used);
    free(disjoint->used_in);
    free(disjoint->potential);
    free(disjoint->distance);
    free(disjoint->from);
    free(disjoint->by);
    free(disjoint->heap.at);
    free(disjoint);
}

static inline void relax(Disjoint *disjoint, int from, int to, int arc, double length)
{
    double reduced = length + disjoint->potential[from] - disjoint->potential[to];
    double further = disjoint->distance[from] + greater(reduced, 0);
    if (further < disjoint->distance[to]) {
        disjoint->distance[to] = further;
        disjoint->from[to] = from;
        disjoint->by[to] = arc;
        heap_push(&disjoint->heap, further, to);
    }
}

static bool search(Disjoint *disjoint, const double *length, int source, int target)
{
    const Graph *graph = disjoint->graph;
    vector_fill(disjoint->distance, INFINITY, 2 * graph->node_count);
    disjoint->distance[2 * source] = disjoint->distance[2 * source + 1] = 0;
    disjoint->heap.count = 0;
    heap_push(&disjoint->heap, 0, 2 * source + 1);
    while (disjoint->heap.count) {
        HeapEntry top = heap_pop(&disjoint->heap);
        int at = top.item, v = at / 2, in = disjoint->used_in[v];
        if (top.key > disjoint->distance[at])
            continue;
        if (v == target)
            return true;
        if (at % 2 == 0 && in == NONE) {
            relax(disjoint, at, at + 1, NONE, 0);
        } else if (at % 2 == 0) {
            relax(disjoint, at, 2 * graph->arcs[in].tail + 1, in, -length[in]);
        } else {
            if (in != NONE)
                relax(disjoint, at, at - 1, NONE, 0);
            for (int i = graph->out_start[v]; i < graph->out_start[v + 1]; i++) {
                int a = graph->out[i];
                if (!disjoint->used[a] && length[a] < INFINITY)
                    relax(disjoint, at, 2 * graph->arcs[a].head, a, length[a]);
            }
        }
    }
    return false;
}

static void augment(Disjoint *disjoint, int source, int target, double amount, double *flow)
{
    const Graph *graph = disjoint->graph;
    for (int at = 2 * target; at != 2 * source + 1; at = disjoint->from[at]) {
        int a = disjoint->by[at];
        if (a == NONE)
            continue;
        bool forward = at % 2 == 0;
        flow[a] += forward ? amount : -amount;
        disjoint->used[a] = forward;
        disjoint->used_in[graph->arcs[a].head] = forward ? a : NONE;
    }
    for (int at = 0; at < 2 * graph->node_count; at++)
        disjoint->potential[at] += lesser(disjoint->distance[at], disjoint->distance[2 * target]);
}

bool disjoint_flow(Disjoint *disjoint, const double *length, const double *distance, const int *via,
                   int source, int target, double share, double *flow)
{
    const Graph *graph = disjoint->graph;
    if (isinf(distance[target]))
        return false;
    CLEAR(flow, graph->arc_count);
    CLEAR(disjoint->used, graph->arc_count);
    for (int v = 0; v < graph->node_count; v++) {
        disjoint->used_in[v] = NONE;
        disjoint->potential[2 * v] = disjoint->potential[2 * v + 1] = lesser(distance[v], distance[target]);
    }
    for (int v = target; v != source; v = graph->arcs[via[v]].tail) {
        flow[via[v]] = share;
        disjoint->used[via[v]] = true;
        disjoint->used_in[v] = via[v];
    }
    for (int paths = 1; 1 - paths * share > TOLERANCE_LOAD; paths++) {
        if (!search(disjoint, length, source, target))
            return false;
        augment(disjoint, source, target, lesser(share, 1 - paths * share), flow);
    }
    return true;
}
