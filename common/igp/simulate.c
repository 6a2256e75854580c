/* Matrices go through a tracker in blocks. Each failure is tried on the normal loads, and then undone. */
#include "igp/simulate.h"

#include "base/vector.h"
#include "igp/shares.h"

/* A block's flows should fit the processor's cache. */
enum { BLOCK_BYTES = 1 << 19, WIDEST_BLOCK = 256, NARROWEST_BLOCK = 16, LARGEST_BLOCK_BYTES = 1 << 26 };

typedef struct {
    const IgpProblem *problem;
    const IgpRouting *routing;
    SimulationRequest request;
    Simulation *result;
    LoadTracker tracker;
    int first, count; /* the block's matrices */

    IgpRouting visited; /* the lists, without the waypoints that are skipped when nothing has failed */
    bool *steered;      /* by pair */
    bool disconnected;  /* some pair has no path even then */
    Ints stops;
    MetricChange *changes;
    double *normal_peak; /* by lane, in the block */
    double *row;
} Simulator;

bool *igp_pair_targets(const Network *network)
{
    bool *is_target = NEW(bool, network->nodes.count);
    for (int k = 0; k < network->pairs.count; k++)
        is_target[network->pairs.at[k].target] = true;
    return is_target;
}

/* The changes that take the state's links down. Returns their count; `changes` has room for every arc. */
static int igp_failure_changes(const Graph *graph, const FailureState *state, MetricChange *changes)
{
    int count = 0;
    for (int i = 0; i < state->links.count; i++) {
        const GraphLink *link = &graph->links[state->links.at[i]];
        changes[count++] = (MetricChange){link->arc, INFINITY};
        if (link->model != LINKS_DIRECTED)
            changes[count++] = (MetricChange){link->arc + 1, INFINITY};
    }
    return count;
}

void igp_state_metrics(const Graph *graph, const FailureState *state, const double *metric, double *after)
{
    COPY(after, metric, graph->arc_count);
    for (int i = 0; i < state->links.count; i++) {
        const GraphLink *link = &graph->links[state->links.at[i]];
        after[link->arc] = after[link->arc + (link->model != LINKS_DIRECTED)] = INFINITY;
    }
}

static LoadTracker tracker_for(const IgpProblem *problem, const IgpRouting *routing)
{
    bool *is_target = igp_pair_targets(problem->network);
    double column_bytes = 8;
    for (int i = 0; i < routing->waypoints.count; i++)
        is_target[routing->waypoints.at[i]] = true;
    for (int v = 0; v < problem->graph->node_count; v++)
        column_bytes += is_target[v] ? 8.0 * problem->graph->node_count : 0;
    double width = lesser(greater(BLOCK_BYTES / column_bytes, NARROWEST_BLOCK), WIDEST_BLOCK);
    width = lesser(lesser(width, LARGEST_BLOCK_BYTES / column_bytes), problem->series->count);
    LoadTracker tracker = tracker_new(problem->adjacency, is_target, (int)greater(width, 1));
    tracker_set_metrics(&tracker, routing->metric);
    free(is_target);
    return tracker;
}

/* Sets `stops` to the waypoints that the list visits under the tracker's present metrics. */
static void find_stops(Simulator *simulator, const SegmentList *list)
{
    const Pair *pair = &simulator->problem->network->pairs.at[list->pair];
    const LoadTracker *tracker = &simulator->tracker;
    simulator->stops.count = 0;
    for (int i = 0, at = pair->source; i < list->count; i++) {
        int waypoint = segment_list_waypoints(simulator->routing, list)[i];
        if (waypoint_is_visited(tracker_distances(tracker, waypoint),
                                tracker_distances(tracker, pair->target), at, waypoint)) {
            PUSH(simulator->stops, waypoint);
            at = waypoint;
        }
    }
}

static bool has_path(const Simulator *simulator, int k)
{
    const Pair *pair = &simulator->problem->network->pairs.at[k];
    return tracker_distances(&simulator->tracker, pair->target)[pair->source] < INFINITY;
}

/* The pair's volumes in the block. */
static const double *gather(Simulator *simulator, int k)
{
    for (int c = 0; c < simulator->tracker.width; c++)
        simulator->row[c] =
            c >= simulator->count ? 0 : series_row(simulator->problem->series, simulator->first + c)[k];
    return simulator->row;
}

static void load_block(Simulator *simulator)
{
    const Network *network = simulator->problem->network;
    LoadTracker *tracker = &simulator->tracker;
    tracker_clear_traffic(tracker);
    for (int k = 0; k < network->pairs.count; k++)
        if (!simulator->steered[k])
            COPY(tracker_demand(tracker, network->pairs.at[k].source, network->pairs.at[k].target),
                 gather(simulator, k), tracker->width);
    for (int i = 0; i < simulator->visited.lists.count; i++) {
        const SegmentList *list = &simulator->visited.lists.at[i];
        const Pair *pair = &network->pairs.at[list->pair];
        const double *volumes = gather(simulator, list->pair);
        for (int w = 0, at = pair->source; w <= list->count; w++) {
            int next = w < list->count ? segment_list_waypoints(&simulator->visited, list)[w] : pair->target;
            vector_add(tracker_demand(tracker, at, next), list->fraction, volumes, tracker->width);
            at = next;
        }
    }
    tracker_spread(tracker);
}

static void try_list(Simulator *simulator, int k, double fraction, const int *waypoints, int count)
{
    const Pair *pair = &simulator->problem->network->pairs.at[k];
    const double *volumes = gather(simulator, k);
    for (int w = 0, at = pair->source; w <= count; w++) {
        int next = w < count ? waypoints[w] : pair->target;
        tracker_try_traffic(&simulator->tracker, at, next, fraction, volumes);
        at = next;
    }
}

/* Moves the traffic of the lists that skip other waypoints after the failure. */
static void skip_waypoints(Simulator *simulator)
{
    for (int i = 0; i < simulator->visited.lists.count; i++) {
        const SegmentList *list = &simulator->visited.lists.at[i];
        const int *before = segment_list_waypoints(&simulator->visited, list);
        find_stops(simulator, &simulator->routing->lists.at[i]);
        bool same = simulator->stops.count == list->count;
        for (int w = 0; same && w < list->count; w++)
            same = simulator->stops.at[w] == before[w];
        if (same)
            continue;
        try_list(simulator, list->pair, -list->fraction, before, list->count);
        try_list(simulator, list->pair, list->fraction, simulator->stops.at, simulator->stops.count);
    }
}

static void find_stranded(Simulator *simulator, int s)
{
    Simulation *result = simulator->result;
    for (int k = 0; k < simulator->problem->network->pairs.count && result->stranded_pair < 0; k++) {
        if (has_path(simulator, k) || failure_state_excuses(&simulator->problem->states->at[s], k))
            continue;
        const double *volumes = gather(simulator, k);
        for (int c = 0; c < simulator->count && result->stranded_pair < 0; c++)
            if (volumes[c] > 0) {
                result->stranded_pair = k;
                result->stranded_in = (Scenario){s, simulator->first + c};
            }
    }
}

/* The first matrix of the block with the lane's greatest load. */
static int peak_matrix(const Simulator *simulator, const double *load, const double *change)
{
    int best = 0;
    for (int c = 1; c < simulator->count; c++)
        best = load[c] + change[c] > load[best] + change[best] ? c : best;
    return simulator->first + best;
}

static void raise_by_lane(double *to, const double *load, const double *change, double divisor, int count)
{
    for (int c = 0; c < count; c++)
        to[c] = greater(to[c], (load[c] + change[c]) / divisor);
}

static void measure_lane(Simulator *simulator, int s, int lane)
{
    const IgpProblem *problem = simulator->problem;
    const LoadTracker *tracker = &simulator->tracker;
    const double *load = tracker->load + lane * tracker->width;
    const double *change = tracker->change + lane * tracker->width;
    double limit = problem->states->at[s].utilization, peak = simulator->normal_peak[lane];
    int e = problem->graph->lane_link[lane];
    if (s == 0 || tracker->lane_is_changed[lane])
        peak = vector_max_sum(load, change, simulator->count);
    LinkPeak *link = &simulator->result->links[e];
    if (s == 0)
        simulator->normal_peak[lane] = peak;
    if (s == 0 && peak > link->normal_load) {
        link->normal_load = peak;
        link->normal_matrix = peak_matrix(simulator, load, change);
    }
    if (peak <= TOLERANCE_ROUNDING * simulator->normal_peak[lane])
        return;
    if (peak / limit > link->need) {
        link->need = peak / limit;
        link->cause = (Scenario){s, peak_matrix(simulator, load, change)};
    }
    if (!problem->capacity)
        return;
    double utilization = peak / problem->capacity[e];
    if (utilization > simulator->result->states[s].utilization)
        simulator->result->states[s] = (StatePeak){utilization, lane, peak_matrix(simulator, load, change)};
    if (simulator->request.fill && utilization / limit > simulator->request.least_fill)
        raise_by_lane(simulator->request.fill + simulator->first, load, change, limit * problem->capacity[e],
                      simulator->count);
}

static void simulate_state(Simulator *simulator, int s)
{
    const IgpProblem *problem = simulator->problem;
    LoadTracker *tracker = &simulator->tracker;
    tracker_try(tracker, simulator->changes,
                igp_failure_changes(problem->graph, &problem->states->at[s], simulator->changes), false);
    bool reach_changed = tracker_reach_changed(tracker);
    if (reach_changed)
        skip_waypoints(simulator);
    if ((reach_changed || simulator->disconnected) && !simulator->request.ignores_stranded)
        find_stranded(simulator, s);
    for (int lane = 0; lane < tracker->lanes; lane++)
        measure_lane(simulator, s, lane);
    tracker_undo(tracker);
}

static void prepare(Simulator *simulator)
{
    const SimulationRequest *request = &simulator->request;
    int matrices = simulator->problem->series->count;
    for (int i = 0; i < simulator->routing->lists.count; i++) {
        const SegmentList *list = &simulator->routing->lists.at[i];
        find_stops(simulator, list);
        igp_routing_add_list(&simulator->visited, list->pair, list->fraction, simulator->stops.at,
                             simulator->stops.count);
        simulator->steered[list->pair] = true;
    }
    for (int k = 0; k < simulator->problem->network->pairs.count; k++)
        simulator->disconnected |= !has_path(simulator, k);
    if (request->fill)
        CLEAR(request->fill, matrices);
}

static void sum_up(const IgpProblem *problem, Simulation *result)
{
    result->congestion = result->states[0].utilization;
    for (int s = 0; s < problem->states->count; s++) {
        double utilization = result->states[s].utilization;
        if (s > 0)
            result->failure_congestion = greater(result->failure_congestion, utilization);
        result->fill = greater(result->fill, utilization / problem->states->at[s].utilization);
    }
}

bool igp_simulate(const IgpProblem *problem, const IgpRouting *routing, SimulationRequest request,
                  Deadline deadline, Simulation *simulation)
{
    const Graph *graph = problem->graph;
    *simulation = (Simulation){NEW(StatePeak, problem->states->count), NEW(LinkPeak, graph->link_count),
                               .stranded_pair = -1};
    Simulator simulator = {problem,
                           routing,
                           request,
                           simulation,
                           tracker_for(problem, routing),
                           .steered = NEW(bool, problem->network->pairs.count),
                           .changes = NEW(MetricChange, graph->arc_count),
                           .normal_peak = NEW(double, graph->lane_count)};
    int width = simulator.tracker.width;
    bool in_time = true;
    simulator.row = NEW(double, width);
    prepare(&simulator);
    for (; in_time && simulator.first < problem->series->count; simulator.first += width) {
        int left = problem->series->count - simulator.first;
        simulator.count = left < width ? left : width;
        load_block(&simulator);
        for (int s = 0; in_time && s < problem->states->count; s++) {
            in_time = s % 16 || !deadline_passed(deadline);
            simulate_state(&simulator, s);
        }
    }
    sum_up(problem, simulation);
    simulation->work = simulator.tracker.work * (1 + width / 16.0) +
                       (double)problem->series->count * problem->series->width / 8;
    tracker_free(&simulator.tracker);
    igp_routing_free(&simulator.visited);
    free(simulator.steered);
    free(simulator.stops.at);
    free(simulator.changes);
    free(simulator.normal_peak);
    free(simulator.row);
    return in_time;
}

void simulation_free(Simulation *simulation)
{
    free(simulation->states);
    free(simulation->links);
    *simulation = (Simulation){0};
}
