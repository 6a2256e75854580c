/* The routing that the rerouter changes, and its shortest paths. */
#include "routing/reroute_state.h"

#include "base/vector.h"

Rerouter *rerouter_new(const Demands *demands, uint64_t seed)
{
    const Graph *graph = demands->graph;
    int lanes = graph->lane_count;
    Rerouter *rerouter = NEW(Rerouter, 1);
    *rerouter = (Rerouter){.demands = demands,
                           .graph = graph,
                           .random = {seed},
                           .first_flow = NEW(int, demands->count),
                           .is_lifted = NEW(bool, demands->count),
                           .peak = NEW(double, lanes),
                           .pressure = NEW(double, lanes),
                           .open_start = NEW(int, graph->node_count + 1),
                           .open = NEW(OpenArc, graph->arc_count),
                           .length = NEW(double, lanes),
                           .tree = shortest_new(graph),
                           .detour = shortest_new(graph),
                           .arc_length = NEW(double, graph->arc_count),
                           .arcs = NEW(int, graph->node_count),
                           .users = NEW(Ints, lanes),
                           .listed = NEW(bool, lanes),
                           .queued = NEW(bool, lanes),
                           .by_source = demands_by_source(demands),
                           .marked = NEW(bool, demands->count),
                           .side = NEW(int, lanes),
                           .prices = NEW(double, lanes)};
    return rerouter;
}

void rerouter_free(Rerouter *rerouter)
{
    if (!rerouter)
        return;
    for (int lane = 0; lane < rerouter->graph->lane_count; lane++)
        free(rerouter->users[lane].at);
    void *arrays[] = {rerouter->first_flow, rerouter->next_flow.at,  rerouter->lifted.at,
                      rerouter->is_lifted,  rerouter->load.at,       rerouter->peak,
                      rerouter->pressure,   rerouter->open_start,    rerouter->open,
                      rerouter->length,     rerouter->arc_length,    rerouter->arcs,
                      rerouter->users,      rerouter->listed,        rerouter->queued,
                      rerouter->queue.at,   rerouter->by_source,     rerouter->marked,
                      rerouter->side,       rerouter->difference.at, rerouter->prices};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&rerouter->flows);
    shortest_free(&rerouter->tree);
    shortest_free(&rerouter->detour);
    free(rerouter);
}

void rerouter_seed(Rerouter *rerouter, uint64_t seed)
{
    rerouter->random = (Random){seed};
}

const double *rerouter_peaks(const Rerouter *rerouter)
{
    return rerouter->peak;
}

const double *rerouter_pressure(const Rerouter *rerouter)
{
    return rerouter->has_prices ? rerouter->prices : rerouter->pressure;
}

double rerouter_work(const Rerouter *rerouter)
{
    return rerouter->work;
}

int flows_find(Rerouter *rerouter, int commodity, const int *arcs, int hops)
{
    Paths *flows = &rerouter->flows;
    for (int flow = rerouter->first_flow[commodity]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        if (path_has_arcs(flows, &flows->list.at[flow], arcs, hops))
            return flow;
    PUSH(rerouter->next_flow, rerouter->first_flow[commodity]);
    paths_push(flows, commodity, 0, arcs, hops);
    rerouter->work += 100;
    return rerouter->first_flow[commodity] = flows->list.count - 1;
}

void flows_shift(Rerouter *rerouter, int flow, double share)
{
    Path *path = &rerouter->flows.list.at[flow];
    int width = rerouter->task.volumes.width;
    path->fraction += share;
    path_add_load(rerouter->graph, rerouter->task.volumes, &rerouter->flows, path, share, rerouter->load.at);
    rerouter->work += path->hops * (width == 1 ? 30 : 80 + 3 * width);
}

bool flow_crosses(const Rerouter *rerouter, int flow, int lane)
{
    const Path *path = &rerouter->flows.list.at[flow];
    for (int h = 0; h < path->hops; h++)
        if (flow_lane(rerouter, path, h) == lane)
            return true;
    return false;
}

void flows_lift(Rerouter *rerouter, int commodity)
{
    const RouteSet *normal = rerouter->task.normal;
    if (rerouter->is_lifted[commodity])
        return;
    rerouter->is_lifted[commodity] = true;
    rerouter->first_flow[commodity] = NO_FLOW;
    PUSH(rerouter->lifted, commodity);
    for (int p = normal->first_path[commodity]; p < normal->first_path[commodity + 1]; p++) {
        const Path *path = &normal->paths.list.at[p];
        int flow = flows_find(rerouter, commodity, path_arcs(&normal->paths, path), path->hops);
        rerouter->flows.list.at[flow].fraction += path->fraction;
    }
}

void flows_lift_lane(Rerouter *rerouter, int lane)
{
    const RouteSet *normal = rerouter->task.normal;
    for (int i = normal->lane_start[lane]; i < normal->lane_start[lane + 1]; i++)
        if (rerouter->task.peak[normal->shares[i].index] > 0)
            flows_lift(rerouter, normal->shares[i].index);
}

static void empty_commodity(Rerouter *rerouter, int k)
{
    flows_lift(rerouter, k);
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        flows_shift(rerouter, flow, -rerouter->flows.list.at[flow].fraction);
}

static void list_open_arcs(Rerouter *rerouter)
{
    const Graph *graph = rerouter->graph;
    int count = 0;
    for (int v = 0; v < graph->node_count; v++) {
        for (int i = graph->out_start[v]; i < graph->out_start[v + 1]; i++) {
            const Arc *arc = &graph->arcs[graph->out[i]];
            if (rerouter->task.capacity[arc->lane] > 0)
                rerouter->open[count++] = (OpenArc){arc->head, arc->lane, graph->out[i]};
        }
        rerouter->open_start[v + 1] = count;
    }
    rerouter->tree_source = -1;
}

void flows_begin(Rerouter *rerouter)
{
    const RoutingCase *task = &rerouter->task;
    const Paths *start = rerouter->goal.start;
    int size = rerouter->graph->lane_count * task->volumes.width;
    while (rerouter->lifted.count)
        rerouter->is_lifted[rerouter->lifted.at[--rerouter->lifted.count]] = false;
    paths_clear(&rerouter->flows);
    rerouter->next_flow.count = 0;
    rerouter->stranded = rerouter->has_prices = false;
    RESERVE(rerouter->load, size + 1);
    COPY(rerouter->load.at, task->normal_load, size);
    CLEAR(rerouter->pressure, rerouter->graph->lane_count);
    list_open_arcs(rerouter);

    /* The excused count as lifted, so that nothing lifts them again, but have no flows. */
    for (int i = 0; i < task->excused->count; i++) {
        empty_commodity(rerouter, task->excused->at[i]);
        rerouter->first_flow[task->excused->at[i]] = NO_FLOW;
    }
    for (int first = 0, end; start && first < start->list.count; first = end) {
        int k = start->list.at[first].commodity;
        end = paths_commodity_end(start, first);
        if (task->peak[k] <= 0 || rerouter->is_lifted[k])
            continue;
        empty_commodity(rerouter, k);
        for (const Path *path = start->list.at + first; path < start->list.at + end; path++)
            flows_shift(rerouter, flows_find(rerouter, k, path_arcs(start, path), path->hops),
                        path->fraction);
    }
    rerouter->work += 30.0 * rerouter->graph->arc_count + 2.0 * size;
}

double flows_distance(Rerouter *rerouter, int source, int target)
{
    Shortest *tree = &rerouter->tree;
    double *distance = tree->distance;
    Heap heap = tree->heap;
    int scanned = 0, settled = 0;
    if (rerouter->tree_source != source) {
        vector_fill(distance, INFINITY, rerouter->graph->node_count);
        distance[source] = 0;
        tree->via[source] = -1;
        heap.count = 0;
        heap_push(&heap, 0, source);
        rerouter->tree_source = source;
    }
    while (heap.count && heap.at[0].key < distance[target]) {
        HeapEntry top = heap_pop(&heap);
        if (top.key > distance[top.item])
            continue;
        const OpenArc *arc = rerouter->open + rerouter->open_start[top.item];
        const OpenArc *end = rerouter->open + rerouter->open_start[top.item + 1];
        scanned += (int)(end - arc);
        settled++;
        for (; arc < end; arc++) {
            double further = top.key + rerouter->length[arc->lane];
            if (further < distance[arc->head]) {
                distance[arc->head] = further;
                tree->via[arc->head] = arc->arc;
                heap_push(&heap, further, arc->head);
            }
        }
    }
    tree->heap = heap;
    rerouter->work += 150 + 12.0 * scanned + 100.0 * settled;
    return distance[target];
}

static int find_detour(Rerouter *rerouter, const Commodity *commodity)
{
    const Graph *graph = rerouter->graph;
    const RoutingCase *task = &rerouter->task;
    double closed_length = graph->node_count * (1 + vector_max(rerouter->length, graph->lane_count));
    for (int a = 0; a < graph->arc_count; a++) {
        int lane = graph->arcs[a].lane;
        rerouter->arc_length[a] = task->capacity[lane] > 0 ? rerouter->length[lane]
                                  : task->down[lane]       ? INFINITY
                                                           : closed_length;
    }
    int hops;
    double length = shortest_path(&rerouter->detour, rerouter->arc_length, commodity->source,
                                  commodity->target, commodity->hops, rerouter->arcs, &hops);
    rerouter->stranded |= length >= closed_length;
    rerouter->work += (50.0 + 6 * commodity->hops) * graph->arc_count;
    return isinf(length) ? 0 : hops;
}

int flows_shortest_path(Rerouter *rerouter, int commodity)
{
    const Commodity *ends = &rerouter->demands->commodities[commodity];
    if (isinf(flows_distance(rerouter, ends->source, ends->target)))
        return find_detour(rerouter, ends);
    int hops = shortest_trace(&rerouter->tree, ends->target, rerouter->arcs);
    return ends->hops && hops > ends->hops ? find_detour(rerouter, ends) : hops;
}

void flows_sort_lifted(Rerouter *rerouter)
{
    rerouter->lifted.count = 0;
    for (int k = 0; k < rerouter->demands->count; k++)
        if (rerouter->is_lifted[k])
            rerouter->lifted.at[rerouter->lifted.count++] = k;
    rerouter->work += 2.0 * rerouter->demands->count;
}

void rerouter_paths(Rerouter *rerouter, Paths *paths)
{
    const Paths *flows = &rerouter->flows;
    paths_clear(paths);
    flows_sort_lifted(rerouter);
    for (int i = 0; i < rerouter->lifted.count; i++) {
        int first = paths->list.count;
        double total = 0;
        for (int flow = rerouter->first_flow[rerouter->lifted.at[i]]; flow != NO_FLOW;
             flow = rerouter->next_flow.at[flow])
            if (flows->list.at[flow].fraction > 0) {
                paths_append(paths, flows, &flows->list.at[flow], 1);
                total += flows->list.at[flow].fraction;
            }
        for (int p = first; p < paths->list.count; p++)
            paths->list.at[p].fraction /= total;
    }
    rerouter->work += 40.0 * paths->arcs.count;
}
