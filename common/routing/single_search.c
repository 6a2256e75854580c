/*
 * The exact search: depth first, the largest commodity first, an arc at a time. It prunes by budgets. Each
 * node has room to spare for traffic that passes through, and each metric has room for detours.
 */
#include "routing/single_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { METRICS = 2, MOST_NODES = 2000 };

/* A path's stay at one node. */
typedef struct {
    int rank, node, hops;
    int next; /* counts twice through the node's arcs: first those into the target, then the others */
    int arc;  /* the one it left by, or -1 */
    double load, through, detour[METRICS]; /* as they were before that arc */
} Visit;

typedef struct {
    Single *single;
    double *through;                             /* by node */
    double *length[METRICS], *distance[METRICS]; /* by arc; and by node and node */
    double detour[METRICS];
    double *block_load; /* a row for each lane, where matrices share the paths */
    LIST(Visit) visits;
} SingleSearch;

/* The most that can pass through each node, negative where its own traffic is too much. */
static double *room_through(const Single *single)
{
    const Graph *graph = single->graph;
    int n = graph->node_count;
    double *out = NEW(double, 3 * n), *in = out + n, *both = in + n, more = 1 + TOLERANCE_ROUNDING;
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        double capacity = more * single->capacity[arc->lane];
        out[arc->tail] += capacity;
        in[arc->head] += capacity;
        both[arc->tail] += capacity;
        if (graph->links[arc->link].model != LINKS_UNDIRECTED)
            both[arc->head] += capacity;
    }
    for (int k = 0; k < single->demands->count; k++) {
        const Commodity *commodity = &single->demands->commodities[k];
        out[commodity->source] -= single->volumes[k];
        in[commodity->target] -= single->volumes[k];
        both[commodity->source] -= single->volumes[k];
        both[commodity->target] -= single->volumes[k];
    }
    for (int v = 0; v < n; v++)
        out[v] = lesser(lesser(out[v], in[v]), both[v] / 2);
    return out;
}

bool single_nodes_hold(const Single *single)
{
    double *through = room_through(single);
    bool hold = true;
    for (int v = 0; v < single->graph->node_count; v++)
        hold &= through[v] >= 0;
    free(through);
    return hold;
}

/* Without a `metric`, every lane has length 1. */
static void set_metric(SingleSearch *search, int m, const double *metric)
{
    Single *single = search->single;
    const Graph *graph = single->graph;
    int n = graph->node_count;
    double *length = search->length[m] = NEW(double, graph->arc_count);
    double *distance = search->distance[m] = NEW(double, n *n), room = 0;
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        double capacity = single->capacity[arc->lane];
        length[a] = capacity <= 0 ? INFINITY : isinf(capacity) ? 0 : metric ? metric[arc->lane] : 1;
        if (capacity > 0 && length[a] > 0 && (a == 0 || arc[-1].lane != arc->lane))
            room += length[a] * capacity;
    }
    for (int v = 0; v < n; v++) {
        shortest_tree(&single->shortest, length, v, -1);
        COPY(distance + v * n, single->shortest.distance, n);
    }
    search->detour[m] = room * (1 + TOLERANCE_ROUNDING);
    for (int i = 0; i < single->count; i++) {
        const Commodity *commodity = &single->demands->commodities[single->order[i]];
        search->detour[m] -=
            single->volumes[single->order[i]] * distance[commodity->source * n + commodity->target];
    }
}

static bool on_path(const Visit *visit, int node)
{
    for (int h = 0; h <= visit->hops; h++)
        if (visit[-h].node == node)
            return true;
    return false;
}

static double *block_row(const SingleSearch *search, int lane)
{
    return search->block_load + (size_t)lane * (size_t)search->single->block.width;
}

/* Takes the arc, if the rules and the budgets allow it. */
static bool advance(SingleSearch *search, Visit *visit, int a)
{
    Single *single = search->single;
    const Arc *arc = &single->graph->arcs[a];
    int k = single->order[visit->rank], n = single->graph->node_count;
    const Commodity *commodity = &single->demands->commodities[k];
    double volume = single->volumes[k], left[METRICS];
    bool passes = arc->head != commodity->target;
    if (single->load[arc->lane] + volume > single->capacity[arc->lane] ||
        (passes && (volume > search->through[arc->head] || visit->hops + 1 == commodity->hops ||
                    on_path(visit, arc->head))))
        return false;
    for (int m = 0; m < METRICS; m++) {
        const double *to_target = search->distance[m] + commodity->target;
        left[m] = search->detour[m] -
                  volume * (search->length[m][a] + to_target[arc->head * n] - to_target[arc->tail * n]);
        if (!(left[m] >= 0))
            return false;
    }
    if (single->block.width) {
        double *row = block_row(search, arc->lane);
        const double *volumes = volume_block_row(single->block, k);
        single->effort -= single->block.width / 8;
        if (vector_max_sum(row, volumes, single->block.width) > single->capacity[arc->lane])
            return false;
        vector_add(row, 1, volumes, single->block.width);
    }
    visit->arc = a;
    visit->load = single->load[arc->lane];
    visit->through = search->through[arc->head];
    COPY(visit->detour, search->detour, METRICS);
    single->load[arc->lane] += volume;
    search->through[arc->head] -= passes ? volume : 0;
    COPY(search->detour, left, METRICS);
    return true;
}

static void retreat(SingleSearch *search, Visit *visit)
{
    const Arc *arc = &search->single->graph->arcs[visit->arc];
    const Single *single = search->single;
    if (single->block.width)
        vector_add(block_row(search, arc->lane), -1,
                   volume_block_row(single->block, single->order[visit->rank]), single->block.width);
    single->load[arc->lane] = visit->load;
    search->through[arc->head] = visit->through;
    COPY(search->detour, visit->detour, METRICS);
    visit->arc = -1;
}

static const Commodity *commodity_of(const SingleSearch *search, int rank)
{
    return &search->single->demands->commodities[search->single->order[rank]];
}

/* Leaves the node by its next possible arc. False where none is left. */
static bool leave(SingleSearch *search, Visit *visit)
{
    const Graph *graph = search->single->graph;
    int first = graph->out_start[visit->node], degree = graph->out_start[visit->node + 1] - first;
    int target = commodity_of(search, visit->rank)->target;
    if (visit->arc >= 0)
        retreat(search, visit);
    while (visit->next < 2 * degree) {
        bool early = visit->next < degree;
        int a = graph->out[first + visit->next++ - (early ? 0 : degree)];
        search->single->effort--;
        if ((graph->arcs[a].head == target) == early && advance(search, visit, a))
            return true;
    }
    return false;
}

static SingleAnswer explore(SingleSearch *search)
{
    Single *single = search->single;
    PUSH(search->visits, (Visit){.node = commodity_of(search, 0)->source, .arc = -1});
    for (long step = 1; search->visits.count; step++) {
        if (single->effort <= 0 || (step % 4096 == 0 && deadline_passed(single->deadline)))
            return SINGLE_UNDECIDED;
        Visit *visit = &search->visits.at[search->visits.count - 1];
        if (!leave(search, visit)) {
            search->visits.count--;
            continue;
        }
        Visit next = {visit->rank, single->graph->arcs[visit->arc].head, visit->hops + 1, .arc = -1};
        if (next.node == commodity_of(search, next.rank)->target) {
            if (++next.rank == single->count)
                return SINGLE_YES;
            next.node = commodity_of(search, next.rank)->source;
            next.hops = 0;
        }
        PUSH(search->visits, next);
    }
    return SINGLE_NO;
}

SingleAnswer single_search(Single *single, const double *metric)
{
    if (single->graph->node_count > MOST_NODES)
        return SINGLE_UNDECIDED;
    SingleSearch search = {.single = single,
                           .through = room_through(single),
                           .block_load = NEW(double, single->graph->lane_count * single->block.width)};
    set_metric(&search, 0, NULL);
    set_metric(&search, 1, metric);
    CLEAR(single->load, single->graph->lane_count);
    SingleAnswer answer = explore(&search);
    for (int i = 0; i < search.visits.count && answer == SINGLE_YES; i++) {
        const Visit *visit = &search.visits.at[i];
        Ints *route = &single->route[single->order[visit->rank]];
        route->count = visit->hops;
        PUSH(*route, visit->arc);
    }
    for (int m = 0; m < METRICS; m++) {
        free(search.length[m]);
        free(search.distance[m]);
    }
    free(search.through);
    free(search.block_load);
    free(search.visits.at);
    return answer;
}
