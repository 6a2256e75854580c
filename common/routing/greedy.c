#include "routing/greedy.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "graph/shortest.h"

struct Greedy {
    const Demands *demands;
    const Graph *graph;
    Shortest shortest;
    int *direct;  /* by commodity: an arc, or -1 */
    Ints *into;   /* by node: the arcs that enter it */
    int *onward;  /* by node: its arc to the target in hand, or -1 */
    double *room; /* by lane */
    double *left; /* by commodity: the volume still to route */
    double *length, *needs;
    int *arcs, *needy, *order;

    const double *volumes;
    Paths *paths;
};

Greedy *greedy_new(const Demands *demands)
{
    const Graph *graph = demands->graph;
    Greedy *greedy = NEW(Greedy, 1);
    *greedy = (Greedy){.demands = demands,
                       .graph = graph,
                       .shortest = shortest_new(graph),
                       .direct = NEW(int, demands->count),
                       .into = NEW(Ints, graph->node_count),
                       .onward = NEW(int, graph->node_count),
                       .room = NEW(double, graph->lane_count),
                       .left = NEW(double, demands->count),
                       .length = NEW(double, graph->arc_count),
                       .needs = NEW(double, demands->count),
                       .arcs = NEW(int, graph->node_count),
                       .needy = NEW(int, demands->count),
                       .order = NEW(int, demands->count)};
    for (int v = 0; v < graph->node_count; v++)
        greedy->onward[v] = -1;
    for (int a = 0; a < graph->arc_count; a++)
        PUSH(greedy->into[graph->arcs[a].head], a);
    for (int k = 0; k < demands->count; k++) {
        const Ints *into = &greedy->into[demands->commodities[k].target];
        greedy->direct[k] = -1;
        for (int i = 0; i < into->count && greedy->direct[k] < 0; i++)
            if (graph->arcs[into->at[i]].tail == demands->commodities[k].source)
                greedy->direct[k] = into->at[i];
    }
    return greedy;
}

void greedy_free(Greedy *greedy)
{
    if (!greedy)
        return;
    for (int v = 0; v < greedy->graph->node_count; v++)
        free(greedy->into[v].at);
    void *arrays[] = {greedy->direct, greedy->into,  greedy->onward, greedy->room,  greedy->left,
                      greedy->length, greedy->needs, greedy->arcs,   greedy->needy, greedy->order};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    shortest_free(&greedy->shortest);
    free(greedy);
}

static double *room_of(const Greedy *greedy, int arc)
{
    return &greedy->room[greedy->graph->arcs[arc].lane];
}

static bool is_routed(const Greedy *greedy, int k)
{
    return greedy->left[k] <= 0.01 * TOLERANCE_ROUNDING * greedy->volumes[k];
}

/* Sends as much as the path has room for, up to `most`. */
static void send(Greedy *greedy, int k, const int *arcs, int hops, double most)
{
    double amount = lesser(most, greedy->left[k]);
    for (int h = 0; h < hops; h++)
        amount = lesser(amount, *room_of(greedy, arcs[h]));
    if (amount <= 0)
        return;
    for (int h = 0; h < hops; h++)
        *room_of(greedy, arcs[h]) -= amount;
    greedy->left[k] -= amount;
    paths_add(greedy->paths, k, amount / greedy->volumes[k], arcs, hops);
}

static void send_by_two_hops(Greedy *greedy, int k)
{
    const Graph *graph = greedy->graph;
    int source = greedy->demands->commodities[k].source;
    const Ints *into = &greedy->into[greedy->demands->commodities[k].target];
    for (int i = 0; i < into->count; i++)
        greedy->onward[graph->arcs[into->at[i]].tail] = into->at[i];
    while (!is_routed(greedy, k)) {
        double widest = 0;
        for (int i = graph->out_start[source]; i < graph->out_start[source + 1]; i++) {
            int first = graph->out[i], second = greedy->onward[graph->arcs[first].head];
            double width = second < 0 ? 0 : lesser(*room_of(greedy, first), *room_of(greedy, second));
            if (width > widest) {
                widest = width;
                greedy->arcs[0] = first;
                greedy->arcs[1] = second;
            }
        }
        if (widest == 0)
            break;
        send(greedy, k, greedy->arcs, 2, INFINITY);
    }
    for (int i = 0; i < into->count; i++)
        greedy->onward[graph->arcs[into->at[i]].tail] = -1;
}

static bool send_by_any_path(Greedy *greedy, int k)
{
    const Commodity *commodity = &greedy->demands->commodities[k];
    while (!is_routed(greedy, k)) {
        for (int a = 0; a < greedy->graph->arc_count; a++) {
            double room = *room_of(greedy, a);
            greedy->length[a] = room > 0 ? 1 + greedy->left[k] / (greedy->left[k] + room) : INFINITY;
        }
        int hops;
        if (isinf(shortest_path(&greedy->shortest, greedy->length, commodity->source, commodity->target, 0,
                                greedy->arcs, &hops)))
            return false;
        send(greedy, k, greedy->arcs, hops, INFINITY);
    }
    return true;
}

bool greedy_route(Greedy *greedy, const double *capacity, const double *volumes, const Paths *start,
                  Paths *paths)
{
    greedy->volumes = volumes;
    greedy->paths = paths;
    paths_clear(paths);
    COPY(greedy->room, capacity, greedy->graph->lane_count);
    COPY(greedy->left, volumes, greedy->demands->count);
    for (int i = 0; start && i < start->list.count; i++) {
        const Path *path = &start->list.at[i];
        send(greedy, path->commodity, path_arcs(start, path), path->hops,
             path->fraction * volumes[path->commodity]);
    }
    int count = 0;
    for (int k = 0; k < greedy->demands->count; k++) {
        if (greedy->direct[k] >= 0)
            send(greedy, k, &greedy->direct[k], 1, INFINITY);
        if (!is_routed(greedy, k)) {
            greedy->needs[count] = greedy->left[k];
            greedy->needy[count++] = k;
        }
    }
    sort_descending(greedy->needs, count, greedy->order);
    for (int i = 0; i < count; i++)
        send_by_two_hops(greedy, greedy->needy[greedy->order[i]]);
    bool fits = true;
    for (int i = 0; i < count; i++) {
        int k = greedy->needy[greedy->order[i]];
        fits = fits && send_by_any_path(greedy, k);
        if (!is_routed(greedy, k) && greedy->direct[k] >= 0)
            paths_add(paths, k, greedy->left[k] / volumes[k], &greedy->direct[k], 1);
    }
    return fits;
}
