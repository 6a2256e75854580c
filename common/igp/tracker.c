#include "igp/tracker.h"

#include "base/vector.h"

/* What is left of a flow below this share of it is rounding. */
#define RESIDUE 1e-13

/* The repair is compiled twice, so that the usual width of 1 costs no loops. */
#define SPECIALISED static inline __attribute__((always_inline))

enum { VISITED = 1, REWIRED = 2, QUEUED = 4 };
enum { WIDE = 16 }; /* from here on the vector routines pay */

double tracker_bytes(const Graph *graph, int targets, int width)
{
    return (double)targets * (graph->node_count * (16.0 + 8.0 * width) + graph->arc_count);
}

LoadTracker tracker_new(const Adjacency *adjacency, const bool *is_target, int width)
{
    const Graph *graph = adjacency->graph;
    LoadTracker tracker = {adjacency,
                           graph->node_count,
                           graph->arc_count,
                           graph->lane_count,
                           width,
                           .row = NEW(int, graph->node_count)};
    for (int v = 0; v < tracker.nodes; v++) {
        tracker.row[v] = is_target[v] ? tracker.targets.count : -1;
        if (is_target[v])
            PUSH(tracker.targets, v);
    }
    size_t rows = (size_t)tracker.targets.count, places = rows * (size_t)tracker.nodes;
    tracker.metric = NEW(double, tracker.arcs);
    tracker.distance = NEW(double, places);
    tracker.is_next = NEW(bool, rows *(size_t)tracker.arcs);
    tracker.load = NEW(double, tracker.lanes *width);
    tracker.change = NEW(double, tracker.lanes *width);
    tracker.ways = NEW(int, places);
    tracker.order = NEW(int, places);
    tracker.reached = NEW(int, rows);
    tracker.flow = NEW(double, places *(size_t)width);
    tracker.pending = NEW(double, tracker.nodes *width);
    tracker.marks = NEW(unsigned char, tracker.nodes);
    tracker.lane_is_changed = NEW(bool, tracker.lanes);
    tracker.ways_left = NEW(int, tracker.nodes);
    tracker.stack = NEW(int, tracker.nodes);
    tracker.heap = NEW(HeapEntry, 2 * tracker.arcs + tracker.nodes + 2);
    RESERVE(tracker.changed_lanes, tracker.lanes + 1);
    return tracker;
}

void tracker_free(LoadTracker *tracker)
{
    void *arrays[] = {tracker->targets.at,   tracker->row,           tracker->metric,
                      tracker->distance,     tracker->is_next,       tracker->load,
                      tracker->change,       tracker->visited.at,    tracker->changed_lanes.at,
                      tracker->ways,         tracker->order,         tracker->reached,
                      tracker->flow,         tracker->pending,       tracker->marks,
                      tracker->ways_left,    tracker->stack,         tracker->lane_is_changed,
                      tracker->heap,         tracker->flipped.at,    tracker->old_metrics.at,
                      tracker->new_flows.at, tracker->flow_places.at};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    *tracker = (LoadTracker){0};
}

/* One target's part of the tracker. */
typedef struct {
    size_t first, first_arc; /* its places in the arrays by row and node, and by row and arc */
    double *distance, *flow;
    bool *is_next;
    int *ways;
} TargetRow;

static inline TargetRow row_at(const LoadTracker *tracker, int row)
{
    size_t first = (size_t)row * (size_t)tracker->nodes, first_arc = (size_t)row * (size_t)tracker->arcs;
    return (TargetRow){first,
                       first_arc,
                       tracker->distance + first,
                       tracker->flow + first * (size_t)tracker->width,
                       tracker->is_next + first_arc,
                       tracker->ways + first};
}

SPECIALISED void add_row(double *to, double factor, const double *from, int width)
{
    if (width >= WIDE)
        vector_add(to, factor, from, width);
    else
        for (int c = 0; c < width; c++)
            to[c] += factor * from[c];
}

void tracker_set_metrics(LoadTracker *tracker, const double *metric)
{
    const Adjacency *adjacency = tracker->adjacency;
    COPY(tracker->metric, metric, tracker->arcs);
    for (int r = 0; r < tracker->targets.count; r++) {
        TargetRow row = row_at(tracker, r);
        tracker->reached[r] = equal_cost_distances(adjacency, metric, tracker->targets.at[r], row.distance,
                                                   tracker->order + row.first, tracker->heap);
        for (int v = 0; v < tracker->nodes; v++) {
            row.ways[v] = 0;
            for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++)
                row.ways[v] += row.is_next[adjacency->out[j].arc] =
                    is_next_hop(metric, row.distance, v, adjacency->out[j]);
        }
    }
    tracker->work += (double)tracker->targets.count * tracker->nodes;
}

void tracker_clear_traffic(LoadTracker *tracker)
{
    CLEAR(tracker->flow, (size_t)tracker->targets.count * (size_t)tracker->nodes * (size_t)tracker->width);
}

void tracker_spread(LoadTracker *tracker)
{
    const Adjacency *adjacency = tracker->adjacency;
    int width = tracker->width;
    CLEAR(tracker->load, tracker->lanes * width);
    for (int r = 0; r < tracker->targets.count; r++) {
        TargetRow row = row_at(tracker, r);
        for (int i = tracker->reached[r] - 1; i > 0; i--) {
            int v = tracker->order[row.first + (size_t)i];
            for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++) {
                Neighbour next = adjacency->out[j];
                if (!row.is_next[next.arc])
                    continue;
                add_row(tracker->load + next.lane * width, 1.0 / row.ways[v], row.flow + v * width, width);
                add_row(row.flow + next.node * width, 1.0 / row.ways[v], row.flow + v * width, width);
            }
        }
    }
}

/* ---- Repairing the distances ---- */

/* Notes a node whose next hops may change. The log has room for every node. */
static inline void visit(LoadTracker *tracker, const TargetRow *row, int v)
{
    if (tracker->marks[v])
        return;
    tracker->marks[v] = VISITED;
    tracker->ways_left[v] = row->ways[v];
    tracker->visited.at[tracker->visited.count++] =
        (NodeUndo){row->first + (size_t)v, row->distance[v], row->ways[v]};
}

/* A next hop of v has become longer. With its last one, the node's distance rises. */
static inline void lose_way(LoadTracker *tracker, const TargetRow *row, int v, int *raised)
{
    visit(tracker, row, v);
    if (--tracker->ways_left[v] == 0) {
        row->distance[v] = INFINITY;
        tracker->stack[(*raised)++] = v;
    }
}

static inline void offer_path(LoadTracker *tracker, const TargetRow *row, Heap *heap, int v, double length)
{
    if (!length_ties(length, row->distance[v]) || isinf(length))
        return;
    visit(tracker, row, v);
    if (!length_ties(row->distance[v], length)) {
        row->distance[v] = length;
        heap_push(heap, length, v);
    }
}

/* Lists on the stack the nodes that have lost all their shortest paths, and returns their count. */
static inline int find_raised(LoadTracker *tracker, const TargetRow *row)
{
    const Adjacency *adjacency = tracker->adjacency;
    int raised = 0;
    for (int i = 0; i < tracker->old_metrics.count; i++) {
        MetricChange old = tracker->old_metrics.at[i];
        if (row->is_next[old.arc] && tracker->metric[old.arc] > old.metric)
            lose_way(tracker, row, adjacency->graph->arcs[old.arc].tail, &raised);
    }
    for (int i = 0; i < raised; i++)
        for (int j = adjacency->in_start[tracker->stack[i]]; j < adjacency->in_start[tracker->stack[i] + 1];
             j++) {
            Neighbour before = adjacency->in[j];
            bool counted = false;
            if (!row->is_next[before.arc])
                continue;
            for (int c = 0; c < tracker->old_metrics.count; c++)
                counted |= tracker->old_metrics.at[c].arc == before.arc &&
                           tracker->metric[before.arc] > tracker->old_metrics.at[c].metric;
            if (!counted)
                lose_way(tracker, row, before.node, &raised);
        }
    return raised;
}

static inline void repair_distances(LoadTracker *tracker, const TargetRow *row)
{
    const Adjacency *adjacency = tracker->adjacency;
    const double *metric = tracker->metric;
    Heap heap = {tracker->heap, 0};
    for (int i = 0, raised = find_raised(tracker, row); i < raised; i++) {
        int v = tracker->stack[i];
        double least = INFINITY;
        for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++)
            least = lesser(least, metric[adjacency->out[j].arc] + row->distance[adjacency->out[j].node]);
        row->distance[v] = least;
        if (least < INFINITY)
            heap_push(&heap, least, v);
    }
    for (int i = 0; i < tracker->old_metrics.count; i++) {
        MetricChange old = tracker->old_metrics.at[i];
        const Arc *arc = &adjacency->graph->arcs[old.arc];
        if (metric[old.arc] < old.metric)
            offer_path(tracker, row, &heap, arc->tail, metric[old.arc] + row->distance[arc->head]);
    }
    while (heap.count) {
        HeapEntry top = heap_pop(&heap);
        if (top.key > row->distance[top.item])
            continue;
        for (int j = adjacency->in_start[top.item]; j < adjacency->in_start[top.item + 1]; j++)
            offer_path(tracker, row, &heap, adjacency->in[j].node, top.key + metric[adjacency->in[j].arc]);
    }
}

/* ---- Moving the traffic ---- */

static inline void enqueue(LoadTracker *tracker, const TargetRow *row, Heap *heap, int v)
{
    if (tracker->marks[v] & QUEUED)
        return;
    tracker->marks[v] |= QUEUED;
    heap_push(heap, -row->distance[v], v);
}

/* Sends factor x volumes from v over its next hops. */
SPECIALISED void send_on(LoadTracker *tracker, const TargetRow *row, Heap *heap, int v, double factor,
                         const double *volumes, int width)
{
    const Adjacency *adjacency = tracker->adjacency;
    int ways = row->ways[v];
    if (ways > 1)
        factor /= ways;
    for (const Neighbour *next = adjacency->out + adjacency->out_start[v]; ways; next++) {
        if (!row->is_next[next->arc])
            continue;
        ways--;
        tracker->changed_lanes.at[tracker->changed_lanes.count] = next->lane;
        tracker->changed_lanes.count += !tracker->lane_is_changed[next->lane];
        tracker->lane_is_changed[next->lane] = true;
        add_row(tracker->change + next->lane * width, factor, volumes, width);
        if (row->distance[next->node] > 0) {
            add_row(tracker->pending + next->node * width, factor, volumes, width);
            enqueue(tracker, row, heap, next->node);
        }
    }
}

/* Where the node's next hops differ, it takes back all that it sent. */
SPECIALISED void rewire(LoadTracker *tracker, const TargetRow *row, Heap *heap, int v, int width)
{
    const Adjacency *adjacency = tracker->adjacency;
    int first = tracker->flipped.count, ways = row->ways[v];
    double limit = row->distance[v] < INFINITY ? row->distance[v] * (1 + TOLERANCE_ROUNDING) : -1;
    for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++) {
        Neighbour next = adjacency->out[j];
        bool is_next = tracker->metric[next.arc] + row->distance[next.node] <= limit;
        tracker->flipped.at[tracker->flipped.count] = row->first_arc + (size_t)next.arc;
        tracker->flipped.count += is_next != row->is_next[next.arc];
        ways += is_next - row->is_next[next.arc];
    }
    if (tracker->flipped.count == first)
        return;
    send_on(tracker, row, heap, v, -1, row->flow + v * width, width);
    for (int i = first; i < tracker->flipped.count; i++)
        tracker->is_next[tracker->flipped.at[i]] = !tracker->is_next[tracker->flipped.at[i]];
    row->ways[v] = ways;
    tracker->marks[v] |= REWIRED;
    enqueue(tracker, row, heap, v);
}

/* Passes on what is pending, farthest node first. A node that was rewired sends its whole flow. */
SPECIALISED void drain(LoadTracker *tracker, const TargetRow *row, Heap *heap, bool keepable, int width)
{
    while (heap->count) {
        int v = heap_pop(heap).item;
        double *pending = tracker->pending + v * width;
        const double *flow = row->flow + v * width;
        bool moves = false;
        if (keepable) {
            tracker->flow_places.at[tracker->flow_places.count++] = row->first + (size_t)v;
            for (int c = 0; c < width; c++)
                tracker->new_flows.at[tracker->new_flows.count++] = flow[c] + pending[c];
        }
        if (tracker->marks[v] & REWIRED)
            for (int c = 0; c < width; c++)
                pending[c] = flow[c] + pending[c] > RESIDUE * flow[c] ? flow[c] + pending[c] : 0;
        for (int c = 0; c < width && !moves; c++)
            moves = fabs(pending[c]) > 1e-2 * RESIDUE * flow[c];
        if (moves)
            send_on(tracker, row, heap, v, 1, pending, width);
        CLEAR(pending, width);
        tracker->marks[v] = 0;
        tracker->work++;
    }
}

static inline bool is_affected(const LoadTracker *tracker, int r)
{
    const double *distance = tracker->distance + (size_t)r * (size_t)tracker->nodes;
    for (int i = 0; i < tracker->old_metrics.count; i++) {
        MetricChange old = tracker->old_metrics.at[i];
        const Arc *arc = &tracker->adjacency->graph->arcs[old.arc];
        double metric = tracker->metric[old.arc];
        if (metric > old.metric ? tracker->is_next[(size_t)r * (size_t)tracker->arcs + (size_t)old.arc]
                                : length_ties(metric + distance[arc->head], distance[arc->tail]))
            return true;
    }
    return false;
}

/* Makes room in the logs for all that one target can add. */
static inline void reserve_logs(LoadTracker *tracker, bool keepable)
{
    if (tracker->visited.count + tracker->nodes > tracker->visited.room)
        RESERVE(tracker->visited, tracker->visited.count + tracker->nodes);
    if (tracker->flipped.count + tracker->arcs >= tracker->flipped.room)
        RESERVE(tracker->flipped, tracker->flipped.count + tracker->arcs + 1);
    if (keepable && tracker->flow_places.count + tracker->nodes > tracker->flow_places.room) {
        RESERVE(tracker->flow_places, tracker->flow_places.count + tracker->nodes);
        RESERVE(tracker->new_flows, tracker->flow_places.room * tracker->width);
    }
}

SPECIALISED void repair(LoadTracker *tracker, bool keepable, int width)
{
    for (int r = 0; r < tracker->targets.count; r++) {
        if (!is_affected(tracker, r))
            continue;
        TargetRow row = row_at(tracker, r);
        Heap heap = {tracker->heap, 0};
        reserve_logs(tracker, keepable);
        int first = tracker->visited.count;
        repair_distances(tracker, &row);
        for (int i = first; i < tracker->visited.count; i++) {
            int v = (int)(tracker->visited.at[i].at - row.first);
            tracker->marks[v] &= QUEUED;
            rewire(tracker, &row, &heap, v, width);
        }
        drain(tracker, &row, &heap, keepable, width);
        tracker->work += tracker->visited.count - first;
    }
}

void tracker_try(LoadTracker *tracker, const MetricChange *changes, int count, bool keepable)
{
    for (int i = 0; i < count; i++) {
        MetricChange old = {changes[i].arc, tracker->metric[changes[i].arc]};
        if (old.metric != changes[i].metric)
            PUSH(tracker->old_metrics, old);
        tracker->metric[old.arc] = changes[i].metric;
    }
    tracker->work++;
    if (tracker->width == 1)
        repair(tracker, keepable, 1);
    else
        repair(tracker, keepable, tracker->width);
}

void tracker_try_traffic(LoadTracker *tracker, int source, int target, double factor, const double *volumes)
{
    TargetRow row = row_at(tracker, tracker->row[target]);
    Heap heap = {tracker->heap, 0};
    send_on(tracker, &row, &heap, source, factor, volumes, tracker->width);
    drain(tracker, &row, &heap, false, tracker->width);
}

static void end_try(LoadTracker *tracker)
{
    for (int i = 0; i < tracker->changed_lanes.count; i++) {
        int lane = tracker->changed_lanes.at[i];
        tracker->lane_is_changed[lane] = false;
        if (tracker->width == 1)
            tracker->change[lane] = 0;
        else
            CLEAR(tracker->change + lane * tracker->width, tracker->width);
    }
    tracker->changed_lanes.count = tracker->visited.count = tracker->old_metrics.count = 0;
    tracker->flipped.count = tracker->flow_places.count = tracker->new_flows.count = 0;
}

void tracker_keep(LoadTracker *tracker)
{
    int width = tracker->width;
    for (int i = 0; i < tracker->changed_lanes.count; i++) {
        int lane = tracker->changed_lanes.at[i];
        add_row(tracker->load + lane * width, 1, tracker->change + lane * width, width);
    }
    for (int i = 0; i < tracker->flow_places.count; i++)
        for (int c = 0; c < width; c++)
            tracker->flow[tracker->flow_places.at[i] * (size_t)width + (size_t)c] =
                greater(tracker->new_flows.at[i * width + c], 0);
    end_try(tracker);
}

void tracker_undo(LoadTracker *tracker)
{
    for (int i = 0; i < tracker->old_metrics.count; i++)
        tracker->metric[tracker->old_metrics.at[i].arc] = tracker->old_metrics.at[i].metric;
    for (int i = 0; i < tracker->visited.count; i++) {
        NodeUndo undo = tracker->visited.at[i];
        tracker->distance[undo.at] = undo.distance;
        tracker->ways[undo.at] = undo.ways;
    }
    for (int i = 0; i < tracker->flipped.count; i++)
        tracker->is_next[tracker->flipped.at[i]] = !tracker->is_next[tracker->flipped.at[i]];
    end_try(tracker);
}

bool tracker_reach_changed(const LoadTracker *tracker)
{
    for (int i = 0; i < tracker->visited.count; i++)
        if ((tracker->visited.at[i].distance < INFINITY) !=
            (tracker->distance[tracker->visited.at[i].at] < INFINITY))
            return true;
    return false;
}
