/* Successive shortest paths. Where nodes have no limit, only their second halves are used in the search. */
#include "graph/mincost.h"

#include <math.h>

#include "base/tolerance.h"
#include "base/vector.h"

typedef struct {
    const double *length, *limit;
    double node_limit;
    int start, end; /* halves of nodes */
    int entrance;   /* 0, or 1 where nodes are not split */
} Request;

MinCost mincost_new(const Graph *graph)
{
    int n = graph->node_count, arcs = graph->arc_count;
    MinCost mincost = {.graph = graph,
                       .flow = NEW(double, arcs),
                       .potential = NEW(double, 2 * n),
                       .in_start = NEW(int, n + 2),
                       .in = NEW(int, arcs),
                       .through = NEW(double, n),
                       .distance = NEW(double, 2 * n),
                       .from = NEW(int, 2 * n),
                       .by = NEW(int, 2 * n),
                       .heap = {NEW(HeapEntry, 2 * arcs + 2 * n + 2), 0}};
    for (int a = 0; a < arcs; a++)
        mincost.in_start[graph->arcs[a].head + 2]++;
    for (int v = 0; v < n; v++)
        mincost.in_start[v + 2] += mincost.in_start[v + 1];
    for (int a = 0; a < arcs; a++)
        mincost.in[mincost.in_start[graph->arcs[a].head + 1]++] = a;
    return mincost;
}

void mincost_free(MinCost *mincost)
{
    void *arrays[] = {mincost->flow, mincost->potential, mincost->in_start,
                      mincost->in,   mincost->through,   mincost->distance,
                      mincost->from, mincost->by,        mincost->heap.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    *mincost = (MinCost){0};
}

static inline void relax(MinCost *mincost, int from, int to, int arc, double length)
{
    double further =
        mincost->distance[from] + greater(0, length + mincost->potential[from] - mincost->potential[to]);
    if (further < mincost->distance[to]) {
        mincost->distance[to] = further;
        mincost->from[to] = from;
        mincost->by[to] = arc;
        heap_push(&mincost->heap, further, to);
    }
}

static void scan(MinCost *mincost, const Request *request, int at)
{
    const Graph *graph = mincost->graph;
    int v = at / 2;
    bool used = mincost->through[v] > TOLERANCE_ROUNDING;
    if (at % 2 == request->entrance && used)
        for (int i = mincost->in_start[v]; i < mincost->in_start[v + 1]; i++) {
            int a = mincost->in[i];
            if (mincost->flow[a] > TOLERANCE_ROUNDING)
                relax(mincost, at, 2 * graph->arcs[a].tail + 1, ~a - 1, -request->length[a]);
        }
    if (at % 2 == 0) {
        if (mincost->through[v] < request->node_limit - TOLERANCE_ROUNDING)
            relax(mincost, at, at + 1, -1, 0);
        return;
    }
    if (request->entrance == 0 && used)
        relax(mincost, at, at - 1, -1, 0);
    for (int i = graph->out_start[v]; i < graph->out_start[v + 1]; i++) {
        int a = graph->out[i];
        if (mincost->flow[a] < request->limit[a] - TOLERANCE_ROUNDING)
            relax(mincost, at, 2 * graph->arcs[a].head + request->entrance, a, request->length[a]);
    }
}

/*
 * `by` is an arc forward, -1 within a node, or -2 - arc backward.
 * Moves the potentials on if it reaches the end.
 */
static bool search(MinCost *mincost, const Request *request)
{
    int halves = 2 * mincost->graph->node_count;
    mincost->searches++;
    vector_fill(mincost->distance, INFINITY, halves);
    mincost->distance[request->start] = mincost->distance[request->start - 1] = 0;
    mincost->heap.count = 0;
    heap_push(&mincost->heap, 0, request->start);
    while (mincost->heap.count && mincost->heap.at[0].key < mincost->distance[request->end]) {
        HeapEntry top = heap_pop(&mincost->heap);
        if (top.key <= mincost->distance[top.item])
            scan(mincost, request, top.item);
    }
    double reach = mincost->distance[request->end];
    for (int at = 0; at < halves && reach < INFINITY; at++)
        mincost->potential[at] += lesser(mincost->distance[at], reach);
    return reach < INFINITY;
}

static double augment(MinCost *mincost, const Request *request, double most)
{
    const Arc *arcs = mincost->graph->arcs;
    for (int at = request->end; at != request->start; at = mincost->from[at]) {
        int a = mincost->by[at];
        double through = mincost->through[at / 2];
        most = lesser(most, a >= 0   ? request->limit[a] - mincost->flow[a]
                            : a < -1 ? mincost->flow[-2 - a]
                            : at % 2 ? request->node_limit - through
                                     : through);
    }
    for (int at = request->end; at != request->start; at = mincost->from[at]) {
        int a = mincost->by[at];
        if (a == -1)
            continue;
        mincost->flow[a >= 0 ? a : -2 - a] += a >= 0 ? most : -most;
        mincost->through[arcs[a >= 0 ? a : -2 - a].head] += a >= 0 ? most : -most;
    }
    return most;
}

double mincost_flow(MinCost *mincost, const double *length, const double *limit, double node_limit,
                    int source, int target)
{
    int nodes = mincost->graph->node_count, entrance = node_limit >= 1;
    Request request = {length, limit, node_limit, 2 * source + 1, 2 * target + entrance, entrance};
    CLEAR(mincost->flow, mincost->graph->arc_count);
    CLEAR(mincost->through, nodes);
    CLEAR(mincost->potential, 2 * nodes);
    double sent = 0;
    while (sent < 1 - TOLERANCE_ROUNDING && search(mincost, &request))
        sent += augment(mincost, &request, 1 - sent);
    for (int v = 0; v < nodes && entrance; v++)
        mincost->potential[2 * v] = mincost->potential[2 * v + 1];
    return sent;
}
