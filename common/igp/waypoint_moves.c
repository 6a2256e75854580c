#include "igp/waypoint_moves.h"

#include "base/vector.h"

#define IDLE_SHARE 0.02 /* of a cell's mean weight */

enum { MOST_CANDIDATES = 40, MOST_SAMPLED = 24 };    /* nodes of a path, and nodes tried for a gap */
enum { ALONG_PATH = 15, WITH_RANDOM_WAYPOINT = 15 }; /* of a hundred proposals */

/* What a gap had before, if not one node. */
enum { GAP_WAS_EMPTY = -1, GAP_IS_NEW = -2 };

WaypointMover waypoint_mover_new(Steering *steering, Random *random)
{
    const Graph *graph = steering->space->problem->graph;
    return (WaypointMover){steering, random, .distance = NEW(double, graph->node_count),
                           .via = NEW(int, graph->node_count), .heap = NEW(HeapEntry, graph->arc_count + 2)};
}

void waypoint_mover_free(WaypointMover *mover)
{
    free(mover->distance);
    free(mover->via);
    free(mover->heap);
}

static const SegmentState *priced_state(const WaypointMover *mover, int i)
{
    return &mover->steering->space->states.at[mover->states[i]];
}

/* What this share of the pair on the lane adds to the potential. */
static inline double lane_price(const WaypointMover *mover, const SegmentState *state, int lane, double share)
{
    const Steering *steering = mover->steering;
    const double *volumes = state->volumes + (size_t)mover->pair * (size_t)state->width;
    double unit = share * state->scale[lane] * steering->sharpness, price = 0;
    for (int c = 0, cell = state->first_cell + lane * state->width; c < state->width; c++, cell++) {
        double step = unit * volumes[c], weight = steering->weight[cell];
        price += step * mover->idle_price;
        if (step < 0.25) {
            price += weight * step * (1 + step * (0.5 + step * (1.0 / 6)));
            continue;
        }
        double exponent = steering->sharpness * (steering->fill[cell] - steering->reference) + step;
        if (exponent > LEAST_EXPONENT / 2)
            price += exp(lesser(exponent, 600)) - weight;
    }
    return price;
}

/* It may stop once the price is above `limit`. */
static double segment_price(WaypointMover *mover, int from, int to, double limit)
{
    double price = 0;
    if (isinf(priced_state(mover, 0)->to[to].distance[from]))
        return INFINITY;
    for (int i = 0; i < mover->state_count && price <= limit; i++) {
        const SegmentState *state = priced_state(mover, i);
        SegmentShares shares = segment_shares(state, from, to);
        const Term *share = shares.at;
        for (; share < shares.end && price <= limit; share++)
            price += lane_price(mover, state, share->index, share->value);
        mover->steering->work += 3 + (double)(share - shares.at) * state->width;
    }
    return price;
}

static const Pair *ends_of(const WaypointMover *mover)
{
    return &mover->steering->space->problem->network->pairs.at[mover->pair];
}

static void insert_waypoint(Waypoints *waypoints, int at, int node)
{
    for (int i = waypoints->count++; i > at; i--)
        waypoints->at[i] = waypoints->at[i - 1];
    waypoints->at[at] = node;
}

static bool is_stop(const WaypointMover *mover, const Waypoints *waypoints, int node)
{
    bool found = node == ends_of(mover)->source || node == ends_of(mover)->target;
    for (int i = 0; i < waypoints->count; i++)
        found |= waypoints->at[i] == node;
    return found;
}

/* Any node, or one a few links from `near`. */
static int random_node(WaypointMover *mover, int near)
{
    const Adjacency *adjacency = mover->steering->space->problem->adjacency;
    int steps = random_below(mover->random, 4);
    if (steps == 0)
        return random_below(mover->random, adjacency->graph->node_count);
    for (; steps > 0 && adjacency->out_start[near] < adjacency->out_start[near + 1]; steps--)
        near = adjacency
                   ->out[adjacency->out_start[near] +
                         random_below(mover->random,
                                      adjacency->out_start[near + 1] - adjacency->out_start[near])]
                   .node;
    return near;
}

/* Puts the cheapest of some nodes, or none, at this position. What it had before is no choice. */
static bool fill_gap(WaypointMover *mover, Waypoints *waypoints, int at, int before)
{
    int nodes = mover->steering->space->problem->graph->node_count, best = -1;
    int from = at > 0 ? waypoints->at[at - 1] : ends_of(mover)->source;
    int to = at < waypoints->count ? waypoints->at[at] : ends_of(mover)->target;
    double direct = segment_price(mover, from, to, INFINITY),
           least = before == GAP_WAS_EMPTY ? (double)INFINITY : direct;
    double present = before == GAP_WAS_EMPTY ? direct
                     : before >= 0           ? segment_price(mover, from, before, INFINITY) +
                                         segment_price(mover, before, to, INFINITY)
                                   : -1;
    int tries = 1 + random_below(mover->random, nodes < MOST_SAMPLED ? nodes : MOST_SAMPLED);
    for (int i = 0; i < tries; i++) {
        int node = i % 4 ? random_below(mover->random, nodes) : random_node(mover, i % 8 ? from : to);
        if (node == before || is_stop(mover, waypoints, node))
            continue;
        double price = segment_price(mover, node, to, least);
        if (price < least)
            price += segment_price(mover, from, node, least - price);
        /* A waypoint on the way changes nothing. */
        if (price < least * (1 - TOLERANCE_LOAD) && fabs(price - present) > TOLERANCE_LOAD * present) {
            least = price;
            best = node;
        }
    }
    if (best >= 0)
        insert_waypoint(waypoints, at, best);
    return best >= 0 || before != GAP_WAS_EMPTY;
}

/* Drops some waypoints, perhaps adds one at random, and fills the gap as well as it can. */
static bool propose_nearby(WaypointMover *mover, Waypoints *waypoints)
{
    int most = mover->steering->space->rules.waypoints, count = waypoints->count;
    int dropped = random_below(mover->random, 4) ? random_below(mover->random, 2)
                                                 : random_below(mover->random, count + 1);
    dropped = count == 0 ? 0 : dropped == 0 && count == most ? 1 : dropped;
    int at = random_below(mover->random, count - dropped + 1);
    int before = dropped == 0 ? GAP_WAS_EMPTY : dropped == 1 ? waypoints->at[at] : GAP_IS_NEW;
    waypoints->count -= dropped;
    for (int i = at; i < waypoints->count; i++)
        waypoints->at[i] = waypoints->at[i + dropped];
    if (waypoints->count + 2 <= most && random_below(mover->random, 100) < WITH_RANDOM_WAYPOINT) {
        int side = random_below(mover->random, 2);
        int node = random_node(mover, side ? ends_of(mover)->source : ends_of(mover)->target);
        if (!is_stop(mover, waypoints, node)) {
            insert_waypoint(waypoints, at, node);
            return fill_gap(mover, waypoints, at + side, GAP_IS_NEW);
        }
    }
    return fill_gap(mover, waypoints, at, before);
}

/* Lists the inner nodes of the cheapest path in the first state, from the target back. Returns their count.
 */
static int cheapest_path(WaypointMover *mover, int *nodes, int room)
{
    const WaypointSpace *space = mover->steering->space;
    const Adjacency *adjacency = space->problem->adjacency;
    const FailureState *failure = &space->problem->states->at[space->working.at[mover->states[0]].state];
    const Pair *pair = ends_of(mover);
    Heap heap = {mover->heap, 0};
    vector_fill(mover->distance, INFINITY, adjacency->graph->node_count);
    mover->distance[pair->source] = 0;
    heap_push(&heap, 0, pair->source);
    while (heap.count && heap.at[0].item != pair->target) {
        HeapEntry top = heap_pop(&heap);
        for (int j = adjacency->out_start[top.item];
             j < adjacency->out_start[top.item + 1] && top.key == mover->distance[top.item]; j++) {
            Neighbour next = adjacency->out[j];
            double length = top.key;
            if (length >= mover->distance[next.node] || isinf(space->metric[next.arc]) ||
                (failure->links.count &&
                 failure_state_has_link_down(failure, adjacency->graph->arcs[next.arc].link)))
                continue;
            for (int i = 0; i < mover->state_count; i++)
                length += lane_price(mover, priced_state(mover, i), next.lane, 1);
            mover->steering->work += 4 * mover->state_count;
            if (length < mover->distance[next.node]) {
                mover->distance[next.node] = length;
                mover->via[next.node] = top.item;
                heap_push(&heap, length, next.node);
            }
        }
    }
    int count = 0;
    for (int v = heap.count ? mover->via[pair->target] : pair->source; v != pair->source && count < room;
         v = mover->via[v])
        nodes[count++] = v;
    return count;
}

/* The cheapest waypoints that follow the cheapest path, by dynamic programming over its nodes. */
static void propose_along_path(WaypointMover *mover, Waypoints *waypoints)
{
    int most = mover->steering->space->rules.waypoints, stops[MOST_CANDIDATES + 2];
    int last = cheapest_path(mover, stops + 1, MOST_CANDIDATES) + 1;
    double price[MOST_CANDIDATES + 2]
                [MOST_WAYPOINTS + 1]; /* from a stop to the target, with so many between */
    int next[MOST_CANDIDATES + 2][MOST_WAYPOINTS + 1];
    stops[0] = ends_of(mover)->target;
    stops[last] = ends_of(mover)->source;
    double limit = segment_price(mover, stops[last], stops[0], INFINITY);
    for (int i = 1; i <= last; i++) {
        double direct = i == last ? limit : segment_price(mover, stops[i], stops[0], limit);
        for (int w = 0; w <= most; w++) {
            price[i][w] = direct;
            next[i][w] = 0;
        }
        for (int j = 1; j < i; j++) {
            double room = lesser(limit, price[i][1]) - price[j][most - 1];
            double segment = room > 0 ? segment_price(mover, stops[i], stops[j], room) : (double)INFINITY;
            for (int w = 1; w <= most && segment <= room; w++)
                if (segment + price[j][w - 1] < price[i][w] * (1 - TOLERANCE_LOAD)) {
                    price[i][w] = segment + price[j][w - 1];
                    next[i][w] = j;
                }
        }
    }
    waypoints->count = 0;
    for (int w = most, i = next[last][w]; i > 0; i = next[i][--w])
        waypoints->at[waypoints->count++] = stops[i];
}

bool waypoint_mover_propose(WaypointMover *mover, int pair, Waypoints *proposal)
{
    Steering *steering = mover->steering;
    const Waypoints *present = steering_waypoints(steering, pair);
    mover->pair = pair;
    mover->idle_price = IDLE_SHARE * steering->old_potential / steering->space->cells;
    *proposal = *present;
    if (random_below(mover->random, 100) < ALONG_PATH)
        propose_along_path(mover, proposal);
    else if (!propose_nearby(mover, proposal))
        return false;
    return !waypoints_equal(proposal, present);
}
