/*
 * Gradient projection on paths (Bertsekas and Gallager), for traffic that may split. A lane's length is the
 * slope of its penalty. A pass takes the sources in turn, with one shortest-path tree for each, and moves
 * traffic from longer paths to the tree's until both are equally long.
 */
#include "routing/reroute_state.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* A path must be shorter by this share, and this share of a flow must go, to be worth a move. */
#define WORTHWHILE 1e-3

/* No move leaves a flow with less of its commodity. */
#define LEAST_FRACTION 1e-3

/* To end overloads, it aims this share under the capacities. Each hop costs as much as the second overload.
 */
#define CAPACITY_MARGIN 1e-3
#define HOP_OVERLOAD 2e-5

/* Passes that may go by before the excess has fallen to this share of its least value. */
#define PASS_PROGRESS 0.8
enum { PASS_PATIENCE = 4, SEARCHES_A_PASS = 500 };

static double slope(const LanePenalty *penalty, int lane, double load)
{
    return penalty->base[lane] + penalty->weight[lane] * greater(0, load - penalty->target[lane]);
}

static void update_lane(Rerouter *rerouter, const LanePenalty *penalty, int lane)
{
    int width = rerouter->task.volumes.width;
    const double *load = lane_loads(rerouter, lane);
    rerouter->peak[lane] = width == 1 ? *load : vector_max(load, width);
    rerouter->length[lane] = slope(penalty, lane, rerouter->peak[lane]);
}

static double path_length(const Rerouter *rerouter, const Paths *paths, const Path *path)
{
    const int *arcs = path_arcs(paths, path);
    double sum = 0;
    for (int h = 0; h < path->hops; h++)
        sum += rerouter->length[rerouter->graph->arcs[arcs[h]].lane];
    return sum;
}

/* The length of the commodity's longest path in use. */
static double longest_path(const Rerouter *rerouter, int k)
{
    const RouteSet *normal = rerouter->task.normal;
    double longest = 0;
    if (!rerouter->is_lifted[k]) {
        for (int p = normal->first_path[k]; p < normal->first_path[k + 1]; p++)
            longest = greater(longest, path_length(rerouter, &normal->paths, &normal->paths.list.at[p]));
        return longest;
    }
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        if (rerouter->flows.list.at[flow].fraction > 0)
            longest =
                greater(longest, path_length(rerouter, &rerouter->flows, &rerouter->flows.list.at[flow]));
    return longest;
}

/* Lists the lanes that only one of the flows crosses: with -1 those of `from`, and with 1 those of `to`. */
static void list_difference(Rerouter *rerouter, const Path *from, const Path *to)
{
    Terms *lanes = &rerouter->difference;
    int *side = rerouter->side;
    lanes->count = 0;
    RESERVE(*lanes, from->hops + to->hops);
    for (int h = 0; h < from->hops; h++)
        side[flow_lane(rerouter, from, h)]--;
    for (int h = 0; h < to->hops; h++)
        side[flow_lane(rerouter, to, h)]++;
    for (const Path *path = from; path; path = path == from ? to : NULL)
        for (int h = 0; h < path->hops; h++) {
            int lane = flow_lane(rerouter, path, h);
            if (side[lane])
                lanes->at[lanes->count++] = (Term){lane, side[lane]};
            side[lane] = 0;
        }
}

/* The penalty's derivative after this much traffic has moved. */
static double derivative(const Rerouter *rerouter, const LanePenalty *penalty, double amount)
{
    double sum = 0;
    for (const Term *at = rerouter->difference.at; at < rerouter->difference.at + rerouter->difference.count;
         at++)
        sum += at->value * slope(penalty, at->index, rerouter->peak[at->index] + at->value * amount);
    return sum;
}

/* The amount up to `most` that minimises the penalty, by a few steps of regula falsi. */
static double best_amount(const Rerouter *rerouter, const LanePenalty *penalty, double most)
{
    double low = 0, high = most, at_low = derivative(rerouter, penalty, 0), start = at_low;
    if (at_low >= 0)
        return 0;
    double at_high = derivative(rerouter, penalty, most), amount = most;
    for (int step = 0; step < 6 && at_high > 0; step++) {
        amount = low + (high - low) * at_low / (at_low - at_high);
        double slope_there = derivative(rerouter, penalty, amount);
        if (fabs(slope_there) < -0.1 * start)
            break;
        /* The Illinois rule halves the value at the end that stays. */
        if (slope_there < 0) {
            low = amount;
            at_low = slope_there;
            at_high /= 2;
        } else {
            high = amount;
            at_high = slope_there;
            at_low /= 2;
        }
    }
    return amount;
}

static void move_flow(Rerouter *rerouter, const LanePenalty *penalty, int from, int to, double volume)
{
    Path *flows = rerouter->flows.list.at;
    list_difference(rerouter, &flows[from], &flows[to]);
    double share = best_amount(rerouter, penalty, flows[from].fraction * volume) / volume;
    rerouter->work += 60.0 * (flows[from].hops + flows[to].hops);
    share = share > 0 && flows[from].fraction - share < LEAST_FRACTION ? flows[from].fraction : share;
    if (share < WORTHWHILE * flows[from].fraction || flows[to].fraction + share < LEAST_FRACTION)
        return;
    flows[from].fraction -= share;
    flows[to].fraction += share;
    int width = rerouter->task.volumes.width;
    const double *volumes = volume_block_row(rerouter->task.volumes, flows[from].commodity);
    for (const Term *at = rerouter->difference.at; at < rerouter->difference.at + rerouter->difference.count;
         at++) {
        double *load = lane_loads(rerouter, at->index);
        for (int t = 0; t < width; t++)
            load[t] += at->value * share * volumes[t];
        update_lane(rerouter, penalty, at->index);
    }
    rerouter->work += rerouter->difference.count * (30.0 + 4 * width);
}

static void improve_commodity(Rerouter *rerouter, const LanePenalty *penalty, int k)
{
    const Commodity *ends = &rerouter->demands->commodities[k];
    double longest = longest_path(rerouter, k) * (1 - WORTHWHILE);
    if (flows_distance(rerouter, ends->source, ends->target) >= longest)
        return;
    int hops = flows_shortest_path(rerouter, k), width = rerouter->task.volumes.width;
    const double *volumes = volume_block_row(rerouter->task.volumes, k);
    double volume = width == 1 ? *volumes : vector_max(volumes, width), length = 0;
    for (int h = 0; h < hops; h++) {
        int lane = rerouter->graph->arcs[rerouter->arcs[h]].lane;
        length += rerouter->task.capacity[lane] > 0 ? rerouter->length[lane] : INFINITY;
    }
    if (hops == 0 || length >= longest || volume <= 0)
        return;
    flows_lift(rerouter, k);
    int best = flows_find(rerouter, k, rerouter->arcs, hops);
    for (int flow = rerouter->first_flow[k]; flow != NO_FLOW; flow = rerouter->next_flow.at[flow])
        if (flow != best && rerouter->flows.list.at[flow].fraction > 0)
            move_flow(rerouter, penalty, flow, best, volume);
}

/* Marks the commodities that cross a lane which is above its target. */
static void mark_penalised(Rerouter *rerouter, const LanePenalty *penalty)
{
    const RouteSet *normal = rerouter->task.normal;
    const Paths *flows = &rerouter->flows;
    CLEAR(rerouter->marked, rerouter->demands->count);
    for (int lane = 0; lane < rerouter->graph->lane_count; lane++) {
        update_lane(rerouter, penalty, lane);
        for (int i = normal->lane_start[lane];
             rerouter->peak[lane] > penalty->target[lane] && i < normal->lane_start[lane + 1]; i++)
            rerouter->marked[normal->shares[i].index] = !rerouter->is_lifted[normal->shares[i].index];
    }
    for (const Path *flow = flows->list.at; flow < flows->list.at + flows->list.count; flow++)
        for (int h = 0; flow->fraction > 0 && h < flow->hops && !rerouter->marked[flow->commodity]; h++) {
            int lane = flow_lane(rerouter, flow, h);
            rerouter->marked[flow->commodity] = rerouter->peak[lane] > penalty->target[lane];
        }
    rerouter->work += 10.0 * flows->arcs.count + 6.0 * rerouter->demands->count;
}

bool gradient_pass(Rerouter *rerouter, const LanePenalty *penalty)
{
    int count = rerouter->demands->count, first = count ? random_below(&rerouter->random, count) : 0;
    mark_penalised(rerouter, penalty);
    rerouter->tree_source = -1;
    for (int i = 0; i < count; i++) {
        int k = rerouter->by_source[first + i < count ? first + i : first + i - count];
        if (i % 8192 == 8191 && deadline_passed(rerouter->goal.deadline))
            return false;
        if (!rerouter->marked[k] || rerouter->task.peak[k] <= 0)
            continue;
        improve_commodity(rerouter, penalty, k);
        rerouter->work += 250;
    }
    rerouter->tree_source = -1;
    return true;
}

/* The method of multipliers: a lane's target sinks for as long as its load stays above the aim. */
void gradient_end_overloads(Rerouter *rerouter)
{
    int lanes = rerouter->graph->lane_count, open = 0;
    const double *capacity = rerouter->task.capacity;
    double *target = NEW(double, 3 * lanes), *weight = target + lanes, *base = weight + lanes, mean = 0;
    for (int lane = 0; lane < lanes; lane++)
        if (capacity[lane] > 0 && capacity[lane] < INFINITY) {
            mean += capacity[lane];
            open++;
        }
    for (int lane = 0; lane < lanes; lane++) {
        target[lane] = capacity[lane] > 0 ? capacity[lane] * (1 - CAPACITY_MARGIN) : INFINITY;
        weight[lane] = isinf(target[lane]) ? 0 : 2 / (capacity[lane] + mean / open);
        base[lane] = HOP_OVERLOAD;
    }
    LanePenalty penalty = {target, weight, base};
    CLEAR(rerouter->prices, lanes);
    rerouter->has_prices = true;
    double least = INFINITY, excess = 1;
    int patience = PASS_PATIENCE + rerouter->goal.patience / SEARCHES_A_PASS;
    for (int idle = 0; excess > 0 && idle < patience && rerouter->work < rerouter->work_limit &&
                       gradient_pass(rerouter, &penalty);
         idle++) {
        excess = 0;
        for (int lane = 0; lane < lanes; lane++) {
            if (weight[lane] == 0)
                continue;
            double above = greater(0, rerouter->peak[lane] - target[lane]);
            excess += greater(0, rerouter->peak[lane] - capacity[lane]);
            rerouter->prices[lane] = weight[lane] * above;
            target[lane] = capacity[lane] * (1 - CAPACITY_MARGIN) - above;
        }
        if (excess < PASS_PROGRESS * least) {
            least = excess;
            idle = -1;
        }
    }
    free(target);
}
