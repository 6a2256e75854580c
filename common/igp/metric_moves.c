#include "igp/metric_moves.h"

#include "base/vector.h"
#include "stream/metrics.h"

enum { BREAKPOINT_TRIES = 12 };

int *opposite_arcs(const Adjacency *adjacency, const double *metric)
{
    const Graph *graph = adjacency->graph;
    int *opposite = NEW(int, graph->arc_count);
    for (int a = 0; a < graph->arc_count; a++)
        opposite[a] = -1;
    for (int a = 0; a < graph->arc_count; a++) {
        const Arc *arc = &graph->arcs[a];
        bool one_way = graph->links[arc->link].model == LINKS_DIRECTED;
        for (int j = adjacency->out_start[arc->head];
             j < adjacency->out_start[arc->head + 1] && opposite[a] < 0 && metric[a] < INFINITY; j++) {
            Neighbour back = adjacency->out[j];
            if (back.node == arc->tail && opposite[back.arc] < 0 && metric[back.arc] < INFINITY &&
                (one_way || graph->arcs[back.arc].link == arc->link)) {
                opposite[a] = back.arc;
                opposite[back.arc] = a;
            }
        }
    }
    return opposite;
}

double metric_allowed(double metric)
{
    return lesser(greater(round(metric), 1), MAX_CHOSEN_METRIC);
}

double metric_nearby(double metric, Random *random)
{
    static const int steps[] = {-1, 1, -1, 1, -1, 1, -2, 2, -2, 2, -3, 3};
    int choice = random_below(random, LENGTH(steps) + 2);
    return metric_allowed(choice < LENGTH(steps) ? metric + steps[choice]
                                                 : 1 + random_below(random, 4 * (int)EQUAL_METRIC));
}

/* A node whose traffic to the row's target passes v: v itself, or one on a random way upstream. */
static int walk_upstream(const LoadTracker *tracker, const bool *is_next, int v, Random *random)
{
    const Adjacency *adjacency = tracker->adjacency;
    while (random_below(random, 3) > 0) {
        int found = 0, before = v;
        for (int j = adjacency->in_start[v]; j < adjacency->in_start[v + 1]; j++)
            if (is_next[adjacency->in[j].arc] && random_below(random, ++found) == 0)
                before = adjacency->in[j].node;
        if (!found)
            break;
        v = before;
    }
    return v;
}

/* How much longer than its shortest path the node's best other first hop is. */
static double least_slack(const LoadTracker *tracker, const double *distance, const bool *is_next, int v)
{
    const Adjacency *adjacency = tracker->adjacency;
    double least = INFINITY;
    for (int j = adjacency->out_start[v]; j < adjacency->out_start[v + 1]; j++) {
        Neighbour next = adjacency->out[j];
        if (!is_next[next.arc])
            least = lesser(least, tracker->metric[next.arc] + distance[next.node] - distance[v]);
    }
    return least;
}

/* The row of a target with much traffic on the arc, or -1. */
static int busy_row(const LoadTracker *tracker, int arc, Random *random)
{
    int tail = tracker->adjacency->graph->arcs[arc].tail, column = random_below(random, tracker->width),
        row = -1;
    double sum = 0;
    for (int r = 0; r < tracker->targets.count; r++) {
        if (!tracker->is_next[(size_t)r * (size_t)tracker->arcs + (size_t)arc])
            continue;
        size_t place = (size_t)r * (size_t)tracker->nodes + (size_t)tail;
        double flow = tracker->flow[place * (size_t)tracker->width + (size_t)column] / tracker->ways[place];
        sum += flow;
        row = random_real(random) * sum < flow ? r : row;
    }
    return row;
}

int metrics_that_split(const LoadTracker *tracker, int arc, Random *random, MetricChange *changes)
{
    const Adjacency *adjacency = tracker->adjacency;
    int row = busy_row(tracker, arc, random), count = 0;
    if (row < 0)
        return 0;
    const double *distance = tracker_distances(tracker, tracker->targets.at[row]);
    const bool *is_next = tracker->is_next + (size_t)row * (size_t)tracker->arcs;
    int v = walk_upstream(tracker, is_next, adjacency->graph->arcs[arc].tail, random);
    int first = adjacency->out_start[v], degree = adjacency->out_start[v + 1] - first;
    int wanted = 1 + random_below(random, 2) * random_below(random, MOST_SPLITS);
    for (int i = 0, offset = random_below(random, degree); i < degree && count < wanted; i++) {
        Neighbour next = adjacency->out[first + (offset + i) % degree];
        if (is_next[next.arc] || isinf(tracker->metric[next.arc] + distance[next.node]))
            continue;
        double metric = distance[v] - distance[next.node];
        if (metric >= 1)
            changes[count++] = (MetricChange){next.arc, metric_allowed(metric)};
    }
    return count;
}

double metric_at_breakpoint(const LoadTracker *tracker, int arc, bool raise, Random *random)
{
    const Arc *ends = &tracker->adjacency->graph->arcs[arc];
    double metric = tracker->metric[arc], past = random_below(random, 2);
    for (int i = 0; i < BREAKPOINT_TRIES && metric < INFINITY; i++) {
        int row =
            raise && i == 0 ? busy_row(tracker, arc, random) : random_below(random, tracker->targets.count);
        if (row < 0)
            break;
        const double *distance = tracker_distances(tracker, tracker->targets.at[row]);
        const bool *is_next = tracker->is_next + (size_t)row * (size_t)tracker->arcs;
        if (is_next[arc] != raise || isinf(distance[ends->head]))
            continue;
        double value = raise ? metric + past +
                                   least_slack(tracker, distance, is_next,
                                               walk_upstream(tracker, is_next, ends->tail, random))
                             : distance[ends->tail] - distance[ends->head] - past;
        if (value >= 1 && value < INFINITY)
            return metric_allowed(value);
    }
    return metric_allowed(raise ? metric + 1 : metric - 1);
}
