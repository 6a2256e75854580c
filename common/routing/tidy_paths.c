/* Local changes, one commodity at a time, each kept only if no lane that gains load ends up overloaded. */
#include "routing/reroute_state.h"
#include "routing/tidy_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_PASSES = 4 };

static double fraction_of_flow(const Rerouter *rerouter, int flow)
{
    return rerouter->flows.list.at[flow].fraction;
}

static double flow_length(const Rerouter *rerouter, const double *length, int flow)
{
    const Path *path = &rerouter->flows.list.at[flow];
    double sum = 0;
    for (int h = 0; h < path->hops; h++)
        sum += length[flow_lane(rerouter, path, h)];
    return sum;
}

static bool lane_holds(const Rerouter *rerouter, int lane, double load)
{
    double capacity = rerouter->task.capacity[lane];
    return capacity > 0 && load <= capacity * (1 + 0.9 * TOLERANCE_LOAD);
}

/* On the lanes that it does not share with `other`, which may be NO_FLOW. */
static bool flow_fits(const Rerouter *rerouter, int flow, int other)
{
    const Path *path = &rerouter->flows.list.at[flow];
    for (int h = 0; h < path->hops; h++) {
        int lane = flow_lane(rerouter, path, h);
        if (!lane_holds(rerouter, lane,
                        vector_max(lane_loads(rerouter, lane), rerouter->task.volumes.width)) &&
            (other == NO_FLOW || !flow_crosses(rerouter, other, lane)))
            return false;
    }
    return true;
}

static bool try_move(Rerouter *rerouter, int from, int to, double share)
{
    double before = fraction_of_flow(rerouter, to);
    flows_shift(rerouter, from, -share);
    flows_shift(rerouter, to, share);
    if (flow_fits(rerouter, to, from))
        return true;
    flows_shift(rerouter, to, -share);
    flows_shift(rerouter, from, share);
    rerouter->flows.list.at[to].fraction = before;
    return false;
}

/* Takes the commodity off its flows, and lists those in `before`. */
static void take_off(Rerouter *rerouter, int k, Terms *before)
{
    before->count = 0;
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        if (fraction_of_flow(rerouter, flow) > 0) {
            PUSH(*before, (Term){flow, fraction_of_flow(rerouter, flow)});
            flows_shift(rerouter, flow, -fraction_of_flow(rerouter, flow));
        }
}

/* For a commodity that has been taken off. */
static bool try_normal_routes(Rerouter *rerouter, int k, Terms *room)
{
    const RouteSet *normal = rerouter->task.normal;
    for (int p = normal->first_path[k]; p < normal->first_path[k + 1]; p++) {
        const Path *path = &normal->paths.list.at[p];
        flows_shift(rerouter, flows_find(rerouter, k, path_arcs(&normal->paths, path), path->hops),
                    path->fraction);
    }
    bool fits = normal->first_path[k] < normal->first_path[k + 1];
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW && fits; flow = rerouter->next_flow.at[flow])
        fits = fraction_of_flow(rerouter, flow) == 0 || flow_fits(rerouter, flow, NO_FLOW);
    if (!fits)
        take_off(rerouter, k, room);
    return fits;
}

/* Likewise: the shortest path with room for all of it, if that is no longer than `longest`. */
static bool try_one_path(Rerouter *rerouter, int k, const double *length, double longest)
{
    const Commodity *ends = &rerouter->demands->commodities[k];
    const double *volume = volume_block_row(rerouter->task.volumes, k);
    for (int a = 0; a < rerouter->graph->arc_count; a++) {
        int lane = rerouter->graph->arcs[a].lane;
        bool holds =
            rerouter->task.capacity[lane] > 0 &&
            lane_holds(rerouter, lane,
                       vector_max_sum(lane_loads(rerouter, lane), volume, rerouter->task.volumes.width));
        rerouter->arc_length[a] = holds ? length[lane] : INFINITY;
    }
    int hops;
    double found = shortest_path(&rerouter->detour, rerouter->arc_length, ends->source, ends->target,
                                 ends->hops, rerouter->arcs, &hops);
    if (found > longest)
        return false;
    flows_shift(rerouter, flows_find(rerouter, k, rerouter->arcs, hops), 1);
    return true;
}

/* Empties each flow into another that is no longer, where that has room. */
static bool merge_flows(Rerouter *rerouter, const Terms *flows, const double *length)
{
    bool merged = false;
    for (const Term *from = flows->at; from < flows->at + flows->count; from++)
        for (const Term *to = flows->at; to < flows->at + flows->count; to++)
            if (to != from && fraction_of_flow(rerouter, from->index) > 0 &&
                fraction_of_flow(rerouter, to->index) > 0 &&
                flow_length(rerouter, length, to->index) <= flow_length(rerouter, length, from->index))
                merged |= try_move(rerouter, from->index, to->index, fraction_of_flow(rerouter, from->index));
    return merged;
}

static bool may_merge(const Rerouter *rerouter, int k)
{
    return rerouter->task.after_failure || !commodity_is_diversified(&rerouter->demands->commodities[k]);
}

typedef enum { PATHS_KEPT, PATHS_IMPROVED, PATHS_NORMAL } PathChange;

static PathChange simplify_commodity(Rerouter *rerouter, int k, const double *length, Terms *before,
                                     Terms *room)
{
    take_off(rerouter, k, before);
    if (before->count == 0 || try_normal_routes(rerouter, k, room))
        return PATHS_NORMAL;
    double mean = 0;
    for (const Term *flow = before->at; flow < before->at + before->count; flow++)
        mean += flow->value * flow_length(rerouter, length, flow->index);
    double longest = mean * (before->count > 1 ? 1 + TOLERANCE_PRICING : 1 - TOLERANCE_PRICING);
    if (may_merge(rerouter, k) && try_one_path(rerouter, k, length, longest))
        return PATHS_IMPROVED;
    for (const Term *flow = before->at; flow < before->at + before->count; flow++)
        flows_shift(rerouter, flow->index, flow->value);
    return may_merge(rerouter, k) && merge_flows(rerouter, before, length) ? PATHS_IMPROVED : PATHS_KEPT;
}

static void begin(Rerouter *rerouter, const RoutingCase *task, const Paths *moved)
{
    rerouter->task = *task;
    rerouter->goal = (RerouteGoal){.start = moved};
    flows_begin(rerouter);
}

void simplify_paths(Rerouter *rerouter, const RoutingCase *task, const double *length, Deadline deadline,
                    Paths *moved)
{
    Terms before = {0}, room = {0};
    begin(rerouter, task, moved);
    Ints open = {CLONE(rerouter->lifted.at, rerouter->lifted.count), rerouter->lifted.count, 0};
    bool changed = true;
    for (int pass = 0; pass < MOST_PASSES && changed; pass++) {
        int kept = 0;
        changed = false;
        for (int i = 0; i < open.count && (i % 64 < 63 || !deadline_passed(deadline)); i++) {
            PathChange change = simplify_commodity(rerouter, open.at[i], length, &before, &room);
            changed |= change != PATHS_KEPT;
            if (change != PATHS_NORMAL)
                open.at[kept++] = open.at[i];
        }
        open.count = kept;
    }
    rerouter_paths(rerouter, moved);
    free(open.at);
    free(before.at);
    free(room.at);
}

/* Moves the share to another of the commodity's flows, or else takes enough from one to reach the least
 * share. */
static bool end_tiny_share(Rerouter *rerouter, int k, int tiny)
{
    for (int fill = 0; fill < 2; fill++)
        for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow]) {
            double share = fraction_of_flow(rerouter, tiny), other = fraction_of_flow(rerouter, flow);
            if (flow == tiny || other < 3 * TIDY_LEAST_SHARE)
                continue;
            if (fill ? try_move(rerouter, flow, tiny, TIDY_LEAST_SHARE * (1 + TOLERANCE_CHECK) - share)
                     : try_move(rerouter, tiny, flow, share))
                return true;
        }
    return false;
}

int remove_tiny_shares(Rerouter *rerouter, const RoutingCase *task, Paths *moved)
{
    begin(rerouter, task, moved);
    int left = 0;
    for (bool changed = true; changed;) {
        changed = false;
        left = 0;
        for (int i = 0; i < rerouter->lifted.count; i++) {
            int k = rerouter->lifted.at[i];
            for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow]) {
                double share = fraction_of_flow(rerouter, flow);
                if (share == 0 || share >= TIDY_LEAST_SHARE)
                    continue;
                bool ended = may_merge(rerouter, k) && end_tiny_share(rerouter, k, flow);
                changed |= ended;
                left += !ended;
            }
        }
    }
    rerouter_paths(rerouter, moved);
    return left;
}
