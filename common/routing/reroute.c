/*
 * Negotiated congestion (after McMurchie and Ebeling): traffic leaves overloaded lanes for its shortest path,
 * and a lane that stays overloaded gets longer, until the commodities with a way round it have given way.
 */
#include "routing/reroute_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* The length of a lane with room, where a full one starts at 1. */
#define HOP_LENGTH 0.1

/* The excess must fall to this share of its least value to count as progress. */
#define PROGRESS 0.95

/* With this many commodities, gradient projection goes first, and leaves only a short negotiation. It pays
 * later where the work is limited to that of an LP. */
enum { MANY_COMMODITIES = 600, MANY_BESIDE_AN_LP = 1500, LAST_PATIENCE = 100 };

enum { FLOWS_A_VISIT = 24, PATHS_A_PLACEMENT = 4 };

static double overload(const Rerouter *rerouter, int lane)
{
    double capacity = rerouter->task.capacity[lane], over = rerouter->peak[lane] - capacity;
    return capacity > 0 && over > 0.5 * TOLERANCE_LOAD * capacity ? over : 0;
}

static bool has_room(const Rerouter *rerouter, int lane)
{
    return rerouter->peak[lane] < rerouter->task.capacity[lane] * (1 - NEGLIGIBLE_SHARE);
}

/* Traffic that may split pays for each full lane. */
static void set_split_length(Rerouter *rerouter, int lane)
{
    double length = has_room(rerouter, lane) ? HOP_LENGTH : HOP_LENGTH + 1 + rerouter->pressure[lane];
    if (length != rerouter->length[lane])
        rerouter->tree_source = -1;
    rerouter->length[lane] = length;
}

/* A whole commodity pays for what it would overload a lane by. */
static void set_single_lengths(Rerouter *rerouter, int k)
{
    int width = rerouter->task.volumes.width, arcs = rerouter->open_start[rerouter->graph->node_count];
    const double *volume = volume_block_row(rerouter->task.volumes, k);
    double most = vector_max(volume, width);
    for (int i = 0; i < arcs; i++) {
        int lane = rerouter->open[i].lane;
        double allowed = rerouter->task.capacity[lane] * (1 + 0.5 * TOLERANCE_LOAD);
        double over = rerouter->peak[lane] + most - allowed;
        if (over > 0 && width > 1)
            over = vector_max_sum(lane_loads(rerouter, lane), volume, width) - allowed;
        rerouter->length[lane] = HOP_LENGTH;
        if (over > 0)
            rerouter->length[lane] +=
                (1 + rerouter->pressure[lane]) * (0.3 + (over < most ? over / most : 1));
    }
    rerouter->tree_source = -1;
    rerouter->work += arcs * (width == 1 ? 8.0 : 20.0 + width);
}

static void survey_lane(Rerouter *rerouter, int lane)
{
    int width = rerouter->task.volumes.width;
    const double *load = lane_loads(rerouter, lane);
    rerouter->peak[lane] = width == 1 ? *load : vector_max(load, width);
    double over = overload(rerouter, lane);
    rerouter->excess += over;
    if (over > 0 && !rerouter->queued[lane]) {
        rerouter->queued[lane] = true;
        PUSH(rerouter->queue, lane);
    }
    set_split_length(rerouter, lane);
}

static void shift(Rerouter *rerouter, int flow, double share)
{
    const Path *path = &rerouter->flows.list.at[flow];
    bool was_unused = path->fraction == 0;
    flows_shift(rerouter, flow, share);
    for (int h = 0; h < path->hops; h++) {
        int lane = flow_lane(rerouter, path, h);
        rerouter->excess -= overload(rerouter, lane);
        survey_lane(rerouter, lane);
        if (was_unused && rerouter->listed[lane])
            PUSH(rerouter->users[lane], flow);
    }
}

/* The commodity's flow on the best path for it, or NO_FLOW. */
static int best_flow(Rerouter *rerouter, int k)
{
    if (rerouter->goal.single)
        set_single_lengths(rerouter, k);
    rerouter->searches++;
    int hops = flows_shortest_path(rerouter, k);
    return hops ? flows_find(rerouter, k, rerouter->arcs, hops) : NO_FLOW;
}

/* The least share of the commodity whose going ends the lane's overload, as far as the commodity can. */
static double share_over(const Rerouter *rerouter, int k, int lane)
{
    const double *volume = volume_block_row(rerouter->task.volumes, k), *load = lane_loads(rerouter, lane);
    double share = 0, capacity = rerouter->task.capacity[lane];
    for (int t = 0; t < rerouter->task.volumes.width; t++)
        if (load[t] - capacity > share * volume[t] && volume[t] > 0)
            share = (load[t] - capacity) / volume[t];
    return share;
}

/* How much of `share` the flow can take before a lane that still has room is full. */
static double share_fitting(const Rerouter *rerouter, int flow, double share)
{
    const Path *path = &rerouter->flows.list.at[flow];
    const double *volume = volume_block_row(rerouter->task.volumes, path->commodity);
    for (int h = 0; h < path->hops; h++) {
        int lane = flow_lane(rerouter, path, h), width = rerouter->task.volumes.width;
        const double *load = lane_loads(rerouter, lane);
        double capacity = rerouter->task.capacity[lane];
        if (!has_room(rerouter, lane))
            continue;
        for (int t = 0; t < width; t++)
            if (capacity - load[t] < share * volume[t])
                share = (capacity - load[t]) / volume[t];
    }
    return share;
}

/* Takes as much of the flow off the overloaded lane as it should, and offers that the best path. */
static void divert(Rerouter *rerouter, int flow, int lane)
{
    Path path = rerouter->flows.list.at[flow];
    double share = rerouter->goal.single ? path.fraction : share_over(rerouter, path.commodity, lane);
    if (share == 0)
        return;
    share = share > path.fraction - NEGLIGIBLE_SHARE ? path.fraction : greater(share, TOLERANCE_ROUNDING);
    shift(rerouter, flow, -share);
    int other = best_flow(rerouter, path.commodity);
    other = other == NO_FLOW ? flow : other;
    double moved = rerouter->goal.single || other == flow ? share : share_fitting(rerouter, other, share);
    shift(rerouter, other, moved);
    if (moved < share)
        shift(rerouter, flow, share - moved);
}

/* Every commodity on a listed lane is lifted, so no flow can come to cross it but through shift. */
static void list_users(Rerouter *rerouter, int lane)
{
    flows_lift_lane(rerouter, lane);
    rerouter->users[lane].count = 0;
    for (int flow = 0; flow < rerouter->flows.list.count; flow++)
        if (rerouter->flows.list.at[flow].fraction > 0 && flow_crosses(rerouter, flow, lane))
            PUSH(rerouter->users[lane], flow);
    rerouter->listed[lane] = true;
    rerouter->work += 4.0 * rerouter->flows.arcs.count;
}

static void relieve(Rerouter *rerouter, int lane)
{
    Ints *users = &rerouter->users[lane];
    if (!rerouter->listed[lane])
        list_users(rerouter, lane);
    int tries = users->count < FLOWS_A_VISIT ? users->count : FLOWS_A_VISIT;
    for (int i = tries ? random_below(&rerouter->random, users->count) : 0;
         tries > 0 && users->count && overload(rerouter, lane) > 0;) {
        i %= users->count;
        int flow = users->at[i], count = users->count;
        if (rerouter->flows.list.at[flow].fraction > 0) {
            divert(rerouter, flow, lane);
            tries--;
        }
        /* A flow that has emptied goes. One that emptied and came back has been listed again at the end. */
        if (rerouter->flows.list.at[flow].fraction == 0 || (users->count > count && users->at[count] == flow))
            users->at[i] = users->at[--users->count];
        i++;
    }
    if (overload(rerouter, lane) > 0) {
        rerouter->pressure[lane] += 1;
        set_split_length(rerouter, lane);
    }
    rerouter->searches++;
}

static bool is_open(const Rerouter *rerouter, int flow)
{
    const Path *path = &rerouter->flows.list.at[flow];
    for (int h = 0; h < path->hops; h++)
        if (rerouter->task.capacity[flow_lane(rerouter, path, h)] <= 0)
            return false;
    return true;
}

/* Empties the flows that cross a closed lane; for single paths, all but the largest. */
static void clear_displaced(Rerouter *rerouter, int k)
{
    int largest = NO_FLOW;
    const Path *flows = rerouter->flows.list.at;
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow]) {
        if (flows[flow].fraction > 0 && !is_open(rerouter, flow))
            flows_shift(rerouter, flow, -flows[flow].fraction);
        if (flows[flow].fraction > (largest == NO_FLOW ? 0 : flows[largest].fraction))
            largest = flow;
    }
    if (!rerouter->goal.single || largest == NO_FLOW)
        return;
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        flows_shift(rerouter, flow, (flow == largest) - flows[flow].fraction);
}

static void lift_displaced(Rerouter *rerouter)
{
    const RoutingCase *task = &rerouter->task;
    const RouteSet *normal = task->normal;
    for (int lane = 0; lane < rerouter->graph->lane_count; lane++)
        if (task->capacity[lane] <= 0)
            flows_lift_lane(rerouter, lane);
    for (int i = 0; i < normal->unrouted.count; i++)
        if (task->peak[normal->unrouted.at[i]] > 0)
            flows_lift(rerouter, normal->unrouted.at[i]);
    for (int k = 0; rerouter->goal.single && !normal->single && k < rerouter->demands->count; k++)
        if (normal->first_path[k + 1] - normal->first_path[k] > 1)
            flows_lift(rerouter, k);
    flows_sort_lifted(rerouter);
    for (int i = 0; i < rerouter->lifted.count; i++)
        clear_displaced(rerouter, rerouter->lifted.at[i]);
}

/* Routes the share of the commodity that has no flow. False where it has no path. */
static bool place(Rerouter *rerouter, int k)
{
    double missing = 1;
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        missing -= rerouter->flows.list.at[flow].fraction;
    for (int paths = 1; missing > TOLERANCE_ROUNDING; paths++) {
        int flow = best_flow(rerouter, k);
        if (flow == NO_FLOW)
            return false;
        double share = rerouter->goal.single || paths == PATHS_A_PLACEMENT
                           ? missing
                           : share_fitting(rerouter, flow, missing);
        shift(rerouter, flow, share);
        missing -= share;
    }
    return true;
}

static bool place_displaced(Rerouter *rerouter)
{
    const Ints *excused = rerouter->task.excused;
    for (int i = 0, next = 0; i < rerouter->lifted.count; i++) {
        int k = rerouter->lifted.at[i];
        if (next < excused->count && excused->at[next] == k)
            next++;
        else if (!place(rerouter, k) || (i % 1024 == 1023 && deadline_passed(rerouter->goal.deadline)))
            return false;
    }
    return true;
}

static void survey_lanes(Rerouter *rerouter)
{
    rerouter->queue.count = 0;
    rerouter->excess = 0;
    for (int lane = 0; lane < rerouter->graph->lane_count; lane++) {
        rerouter->queued[lane] = rerouter->listed[lane] = false;
        survey_lane(rerouter, lane);
    }
}

/* Whether it ended every overload. */
static bool negotiate(Rerouter *rerouter)
{
    double least = rerouter->excess, small = TOLERANCE_ROUNDING * least;
    int progress = rerouter->searches;
    for (int visits = 1; rerouter->queue.count; visits++) {
        int place = random_below(&rerouter->random, rerouter->queue.count), lane = rerouter->queue.at[place];
        if (overload(rerouter, lane) == 0) {
            rerouter->queued[lane] = false;
            rerouter->queue.at[place] = rerouter->queue.at[--rerouter->queue.count];
            continue;
        }
        if (rerouter->searches - progress >= rerouter->goal.patience ||
            rerouter->work > rerouter->work_limit ||
            (visits % 64 == 0 && deadline_passed(rerouter->goal.deadline)))
            return false;
        relieve(rerouter, lane);
        if (rerouter->excess < PROGRESS * least && least > small) {
            least = rerouter->excess;
            progress = rerouter->searches;
        }
    }
    return true;
}

RerouteResult rerouter_run(Rerouter *rerouter, const RoutingCase *task, RerouteGoal goal)
{
    rerouter->task = *task;
    rerouter->goal = goal;
    rerouter->searches = 0;
    rerouter->work_limit = goal.work > 0 ? rerouter->work + goal.work : INFINITY;
    flows_begin(rerouter);
    lift_displaced(rerouter);
    survey_lanes(rerouter);
    if (!place_displaced(rerouter))
        return REROUTE_FAILED;
    for (int pass = 0; goal.penalty && pass < goal.patience; pass++)
        gradient_pass(rerouter, goal.penalty);
    if (goal.penalty)
        return rerouter->stranded ? REROUTE_OVERLOADS : REROUTE_FITS;
    bool many = rerouter->demands->count > (goal.work > 0 ? MANY_BESIDE_AN_LP : MANY_COMMODITIES);
    if (!goal.single && many && rerouter->queue.count) {
        gradient_end_overloads(rerouter);
        survey_lanes(rerouter);
        rerouter->goal.patience = goal.patience < LAST_PATIENCE ? goal.patience : LAST_PATIENCE;
    } else {
        rerouter->goal.patience += rerouter->demands->count / 16;
    }
    return negotiate(rerouter) && !rerouter->stranded ? REROUTE_FITS : REROUTE_OVERLOADS;
}
