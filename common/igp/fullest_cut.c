#include "igp/fullest_cut.h"

#include "base/vector.h"

/*
 * A set of nodes that grows by the neighbour most strongly tied to it. Traffic and capacity count from the
 * set, or to it.
 */
typedef struct {
    bool outward;
    bool *inside;
    double *traffic_gain, *capacity_gain, *tie; /* by node: what adding it would change */
    double traffic, capacity;
} GrowingCut;

static void cut_add_node(GrowingCut *cut, const Adjacency *links, const double *capacity,
                         const Adjacency *pairs, const double *volumes, int v)
{
    cut->inside[v] = true;
    cut->traffic += cut->traffic_gain[v];
    cut->capacity += cut->capacity_gain[v];
    for (int side = 0; side < 2; side++) {
        const int *start = side ? links->in_start : links->out_start;
        for (int j = start[v]; j < start[v + 1]; j++) {
            Neighbour other = (side ? links->in : links->out)[j];
            cut->capacity_gain[other.node] -= capacity[other.lane];
            cut->tie[other.node] += capacity[other.lane];
        }
        start = side ? pairs->in_start : pairs->out_start;
        for (int j = start[v]; j < start[v + 1]; j++) {
            Neighbour other = (side ? pairs->in : pairs->out)[j];
            cut->traffic_gain[other.node] -= volumes[other.lane];
        }
    }
}

static void cut_start(GrowingCut *cut, const Graph *graph, const double *capacity, const double *traffic)
{
    CLEAR(cut->inside, graph->node_count);
    CLEAR(cut->tie, graph->node_count);
    CLEAR(cut->capacity_gain, graph->node_count);
    COPY(cut->traffic_gain, traffic, graph->node_count);
    cut->traffic = cut->capacity = 0;
    for (int a = 0; a < graph->arc_count; a++)
        cut->capacity_gain[cut->outward ? graph->arcs[a].tail : graph->arcs[a].head] +=
            capacity[graph->arcs[a].lane];
}

/* The neighbour that adds the least capacity to the cut, for the capacity that ties it; or -1. */
static int cut_next_node(const GrowingCut *cut, int nodes)
{
    int best = -1;
    for (int v = 0; v < nodes; v++)
        if (!cut->inside[v] && cut->tie[v] > 0 &&
            (best < 0 || cut->capacity_gain[v] * cut->tie[best] < cut->capacity_gain[best] * cut->tie[v]))
            best = v;
    return best;
}

bool fullest_cut(const Adjacency *links, const double *capacity, const Adjacency *pairs,
                 const double *volumes, const int *seeds, int seed_count, double *crosses)
{
    const Graph *graph = links->graph;
    int nodes = graph->node_count;
    double *room = NEW(double, 4 * nodes), *traffic = room + 3 * nodes, best = 0;
    double *finite = NEW(double, graph->lane_count);
    double total = vector_sum(volumes, pairs->graph->link_count);
    GrowingCut cut = {false, NEW(bool, nodes), room, room + nodes, room + 2 * nodes, 0, 0};
    for (int lane = 0; lane < graph->lane_count; lane++)
        finite[lane] = isinf(capacity[lane]) ? 1e3 * total : capacity[lane];
    for (int side = 0; side < 2; side++) {
        cut.outward = side;
        CLEAR(traffic, nodes);
        for (int k = 0; k < pairs->graph->link_count; k++)
            traffic[side ? pairs->graph->links[k].a : pairs->graph->links[k].b] += volumes[k];
        for (int i = 0; i < seed_count; i++) {
            cut_start(&cut, graph, finite, traffic);
            for (int v = seeds[i], size = 1; v >= 0 && size < nodes; size++) {
                cut_add_node(&cut, links, finite, pairs, volumes, v);
                if (cut.traffic > best * cut.capacity && cut.traffic > TOLERANCE_CHECK * total &&
                    cut.capacity > 0) {
                    best = cut.traffic / cut.capacity;
                    CLEAR(crosses, graph->lane_count);
                    for (int a = 0; a < graph->arc_count; a++)
                        if (cut.inside[graph->arcs[a].tail] == cut.outward &&
                            cut.inside[graph->arcs[a].head] != cut.outward)
                            crosses[graph->arcs[a].lane] = 1;
                }
                v = cut_next_node(&cut, nodes);
            }
        }
    }
    free(cut.inside);
    free(room);
    free(finite);
    return best > 0;
}
