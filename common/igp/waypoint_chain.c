/*
 * Each move takes a lane by its share of the potential, and a pair that crosses it, and tries other waypoints
 * for the pair; Gay, Hartert and Vissicchio (2017) focus their local search in the same way. With as many
 * pairs steered as are allowed, one must give up its waypoints for another to get some. Thinning lowers that
 * limit whenever the fill is low enough.
 */
#include "igp/waypoint_chain.h"

#include "base/vector.h"
#include "igp/waypoint_moves.h"

#define HOT_SHARE 1e-4 /* of the potential, below which a cell is not drawn */

/* Sharpness is relative to the greatest fill. The last part of a round sharpens fast, to polish the result.
 */
#define FIRST_SHARPNESS 20.0
#define POLISH_SHARPNESS 400.0
#define LAST_SHARPNESS 1e5
#define POLISH_FROM 0.8
#define STEERING_PRICE 3.0 /* of one more steered pair, in temperatures */

enum { MOVES_BETWEEN_LOOKS = 32, KEPT_BETWEEN_LISTINGS = 8, DROP_CANDIDATES = 12, MOST_DRAWS = 8 };

typedef struct {
    int state, lane;
    double up_to; /* the sum of the weights so far */
} HotLane;

struct WaypointChain {
    const WaypointSpace *space;
    Random random;
    Steering steering;
    WaypointMover mover;
    int most_steered;
    bool is_near_bound;                 /* so that the smallest pairs matter too */
    double temperature, steering_price; /* in logarithms of the potential */

    LIST(HotLane) hot;
    int kept_since_listing;
    LIST(Ints) steered_across; /* by state and lane: steered pairs that cross it, or did so lately */

    double fill, best_fill, limit;
    int best_steered;
    LIST(PairWaypoints) since_best; /* what the moves after the best one replaced */
};

WaypointChain *waypoint_chain_new(const WaypointSpace *space, uint64_t seed)
{
    WaypointChain *chain = NEW(WaypointChain, 1);
    *chain = (WaypointChain){space, {seed}, .steering = steering_new(space)};
    chain->mover = waypoint_mover_new(&chain->steering, &chain->random);
    return chain;
}

void waypoint_chain_free(WaypointChain *chain)
{
    for (int i = 0; i < chain->steered_across.count; i++)
        free(chain->steered_across.at[i].at);
    waypoint_mover_free(&chain->mover);
    steering_free(&chain->steering);
    free(chain->steered_across.at);
    free(chain->hot.at);
    free(chain->since_best.at);
    free(chain);
}

void waypoint_chain_restart(WaypointChain *chain, const IgpRouting *routing)
{
    Steering *steering = &chain->steering;
    while (steering->steered.count)
        steering_assign(steering, steering->steered.at[0].pair, &(Waypoints){0});
    for (int i = 0; i < routing->lists.count; i++) {
        Waypoints waypoints = waypoints_of_list(routing, &routing->lists.at[i]);
        steering_assign(steering, routing->lists.at[i].pair, &waypoints);
    }
}

/* ---- Choosing a pair ---- */

static void note_crossings(WaypointChain *chain, int k)
{
    const WaypointSpace *space = chain->space;
    const Waypoints *waypoints = steering_waypoints(&chain->steering, k);
    for (int s = 0; waypoints->count && s < space->states.count; s++) {
        Ints *lists = chain->steered_across.at + s * space->problem->graph->lane_count;
        SegmentShares segments[MOST_WAYPOINTS + 1];
        int count =
            segments_of(&space->states.at[s], &space->problem->network->pairs.at[k], waypoints, segments);
        for (int i = 0; i < count; i++)
            for (const Term *share = segments[i].at; share < segments[i].end; share++)
                PUSH(lists[share->index], k);
    }
}

static void list_crossings(WaypointChain *chain)
{
    while (chain->steered_across.count <
           chain->space->states.count * chain->space->problem->graph->lane_count)
        PUSH(chain->steered_across, (Ints){0});
    for (int i = 0; i < chain->steered_across.count; i++)
        chain->steered_across.at[i].count = 0;
    for (int i = 0; i < chain->steering.steered.count; i++)
        note_crossings(chain, chain->steering.steered.at[i].pair);
}

static void list_hot_lanes(WaypointChain *chain)
{
    const WaypointSpace *space = chain->space;
    Steering *steering = &chain->steering;
    double sum = 0;
    steering->potential = steering->old_potential = vector_sum(steering->weight, space->cells);
    chain->hot.count = chain->kept_since_listing = 0;
    for (int s = 0; s < space->states.count; s++) {
        const SegmentState *state = &space->states.at[s];
        const double *weight = steering->weight + state->first_cell;
        double least = lesser(HOT_SHARE, 0.5 / space->cells) * steering->potential;
        for (int i = 0, cells = space->problem->graph->lane_count * state->width; i < cells; i++)
            if (weight[i] >= least) {
                sum += weight[i];
                PUSH(chain->hot, (HotLane){s, i / state->width, sum});
            }
    }
    steering->work += space->cells / 4.0;
}

static HotLane draw_hot_lane(WaypointChain *chain)
{
    double drawn = random_real(&chain->random) * chain->hot.at[chain->hot.count - 1].up_to;
    int low = 0, high = chain->hot.count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (chain->hot.at[middle].up_to <= drawn)
            low = middle + 1;
        else
            high = middle;
    }
    return chain->hot.at[low];
}

/* Whether the pair has traffic on the lane now. */
static bool crosses(const WaypointChain *chain, int k, HotLane hot)
{
    SegmentShares segments[MOST_WAYPOINTS + 1];
    int count = segments_of(&chain->space->states.at[hot.state], &chain->space->problem->network->pairs.at[k],
                            steering_waypoints(&chain->steering, k), segments);
    for (int i = 0; i < count; i++)
        for (const Term *share = segments[i].at; share < segments[i].end; share++)
            if (share->index == hot.lane)
                return true;
    return false;
}

/* Large pairs are drawn more often: every order of magnitude of the rank is as likely. -1 for none. */
static int draw_pair(WaypointChain *chain, HotLane hot)
{
    const Ints *plain = &chain->space->states.at[hot.state].crossing[hot.lane];
    Ints *steered =
        &chain->steered_across.at[hot.state * chain->space->problem->graph->lane_count + hot.lane];
    int kind = random_below(&chain->random, 16);
    if (kind == 0 && chain->steering.steered.count)
        return chain->steering.steered.at[random_below(&chain->random, chain->steering.steered.count)].pair;
    while (steered->count && (kind < 8 || !plain->count)) {
        int i = random_below(&chain->random, steered->count), k = steered->at[i];
        if (chain->steering.place[k] >= 0 && crosses(chain, k, hot))
            return k;
        steered->at[i] = steered->at[--steered->count];
    }
    if (plain->count && kind >= 12 && chain->is_near_bound)
        return plain->at[random_below(&chain->random, plain->count)];
    return plain->count ? plain->at[(int)pow(plain->count + 0.999, random_real(&chain->random)) - 1] : -1;
}

static void choose_priced_states(WaypointChain *chain, int first)
{
    WaypointMover *mover = &chain->mover;
    mover->states[0] = first;
    mover->state_count = 1;
    for (int i = 1; i < MOST_PRICED_STATES && chain->space->states.count > 1; i++) {
        int state = draw_hot_lane(chain).state;
        if (state != first && state != mover->states[mover->state_count - 1])
            mover->states[mover->state_count++] = state;
    }
}

/* ---- Moving ---- */

static bool is_best(const WaypointChain *chain)
{
    double fill = greater(chain->fill, chain->limit), best = greater(chain->best_fill, chain->limit);
    return fill < best * (1 - TOLERANCE_LOAD) ||
           (fill <= best && chain->steering.steered.count < chain->best_steered);
}

static void mark_best(WaypointChain *chain)
{
    chain->best_fill = chain->fill;
    chain->best_steered = chain->steering.steered.count;
    chain->since_best.count = 0;
}

static void keep_move(WaypointChain *chain)
{
    Steering *steering = &chain->steering;
    for (int i = 0; i < steering->old_waypoints.count; i++) {
        PUSH(chain->since_best, steering->old_waypoints.at[i]);
        note_crossings(chain, steering->old_waypoints.at[i].pair);
    }
    bool jumped = steering->potential < 0.5 * steering->old_potential ||
                  steering->potential > 2 * steering->old_potential;
    steering_keep(steering);
    chain->fill = vector_max(steering->fill, chain->space->cells);
    steering->work += chain->space->cells / 16.0;
    if (fabs(chain->fill - steering->reference) * steering->sharpness > 4) {
        steering_weigh(steering);
        jumped = true;
    }
    if (jumped || ++chain->kept_since_listing >= KEPT_BETWEEN_LISTINGS)
        list_hot_lanes(chain);
    if (is_best(chain))
        mark_best(chain);
}

static void try_without_waypoints(Steering *steering, int k)
{
    steering_lift(steering, k);
    steering_put(steering, k, &(Waypoints){0});
}

/* Small pairs are drawn more often, since they are missed less. */
static int draw_steered(WaypointChain *chain)
{
    int best = -1;
    for (int draws = 1 + random_below(&chain->random, MOST_DRAWS); draws > 0; draws--) {
        int k = chain->steering.steered.at[random_below(&chain->random, chain->steering.steered.count)].pair;
        best = best < 0 || chain->space->peaks[k] < chain->space->peaks[best] ? k : best;
    }
    return best;
}

static void move(WaypointChain *chain)
{
    Steering *steering = &chain->steering;
    HotLane hot = draw_hot_lane(chain);
    int k = draw_pair(chain, hot), steered = steering->steered.count;
    steering->work += 16;
    if (k < 0 || (steered == 0 && chain->most_steered == 0))
        return;
    if (steering->place[k] < 0 && steered >= chain->most_steered)
        try_without_waypoints(steering, draw_steered(chain));
    Waypoints proposal;
    choose_priced_states(chain, hot.state);
    steering_lift(steering, k);
    if (!waypoint_mover_propose(&chain->mover, k, &proposal)) {
        steering_undo(steering);
        return;
    }
    steering_put(steering, k, &proposal);
    double allowed = -chain->temperature * log(1 - random_real(&chain->random)) -
                     chain->steering_price * (steering->steered.count - steered);
    if (steering->potential < steering->old_potential * exp(allowed))
        keep_move(chain);
    else
        steering_undo(steering);
}

/* Takes the waypoints from the pair, among a few, that needs them least. */
static void drop_one(WaypointChain *chain)
{
    Steering *steering = &chain->steering;
    double least = INFINITY;
    int best = draw_steered(chain);
    for (int i = 0; i < DROP_CANDIDATES && least > steering->potential; i++) {
        int k = draw_steered(chain);
        try_without_waypoints(steering, k);
        if (steering->potential < least) {
            least = steering->potential;
            best = k;
        }
        steering_undo(steering);
    }
    try_without_waypoints(steering, best);
    keep_move(chain);
}

/* Takes away every list, and every single waypoint, without which the fill stays within the limit. */
static void drop_needless(WaypointChain *chain, Deadline deadline)
{
    Steering *steering = &chain->steering;
    for (int i = chain->space->problem->series->width - 1; i >= 0; i--) {
        int k = chain->space->by_size[i];
        for (int w = steering_waypoints(steering, k)->count; w >= 0 && steering->place[k] >= 0; w--) {
            Waypoints fewer = *steering_waypoints(steering, k);
            bool fits = true;
            fewer.count = w == fewer.count ? 0 : fewer.count - 1;
            for (int j = w; j < fewer.count; j++)
                fewer.at[j] = fewer.at[j + 1];
            steering_lift(steering, k);
            steering_put(steering, k, &fewer);
            for (int c = 0; c < steering->old_cells.count && fits; c++)
                fits = steering->fill[steering->old_cells.at[c].cell] <= chain->limit;
            if (fits)
                keep_move(chain);
            else
                steering_undo(steering);
        }
        if (i % 1024 == 1023 && deadline_passed(deadline))
            break;
    }
}

/* ---- Stages ---- */

static void start_stage(WaypointChain *chain, double sharpness, double limit)
{
    steering_measure(&chain->steering, sharpness);
    list_crossings(chain);
    list_hot_lanes(chain);
    chain->fill = chain->steering.reference;
    chain->limit = limit;
    mark_best(chain);
}

static bool has_time(const WaypointChain *chain, Stage stage, double end, int moves)
{
    return chain->steering.work < end && (moves % MOVES_BETWEEN_LOOKS || !deadline_passed(stage.deadline));
}

/* Steps back to the best, to write it down, and forward again. */
static void end_stage(WaypointChain *chain, WaypointResult *result)
{
    Steering *steering = &chain->steering;
    int count = chain->since_best.count;
    for (int step = 0; step <= 2 * count; step++) {
        if (step == count) {
            steering_to_routing(steering, &result->routing);
            continue;
        }
        PairWaypoints *entry = &chain->since_best.at[abs(count - step) - 1];
        Waypoints present = *steering_waypoints(steering, entry->pair);
        steering_assign(steering, entry->pair, &entry->waypoints);
        entry->waypoints = present;
    }
    result->fill = chain->best_fill;
}

void waypoint_chain_relieve(WaypointChain *chain, Stage stage, WaypointResult *result)
{
    const WaypointRules *rules = &chain->space->rules;
    bool polishing = stage.progress > POLISH_FROM;
    stage.progress =
        polishing ? (stage.progress - POLISH_FROM) / (1 - POLISH_FROM) : stage.progress / POLISH_FROM;
    double sharpness = polishing ? stage_value(stage, POLISH_SHARPNESS, LAST_SHARPNESS)
                                 : stage_value(stage, FIRST_SHARPNESS, POLISH_SHARPNESS);
    steering_measure(&chain->steering, sharpness);
    double gap = 1 - rules->enough / chain->steering.reference;
    chain->is_near_bound = gap < SMALL_GAP;
    sharpness = greater(sharpness, (chain->is_near_bound ? 0.5 : 2) /
                                       greater(gap, TOLERANCE_OPTIMAL)); /* enough to see what is left */
    chain->temperature = lesser(3.0 / chain->space->problem->series->width, 0.1) *
                         (polishing ? stage_value(stage, 1, 0.01) : 1);
    chain->steering_price = chain->temperature * STEERING_PRICE;
    chain->most_steered = rules->changes >= 0 ? rules->changes : chain->space->problem->series->width;
    start_stage(chain, sharpness, rules->enough);
    double end = chain->steering.work + stage.work;
    for (int moves = 0; chain->best_fill > rules->enough && has_time(chain, stage, end, moves); moves++)
        move(chain);
    end_stage(chain, result);
}

/* No one sharpness or temperature suits all networks, so each stage draws its own. */
void waypoint_chain_thin(WaypointChain *chain, Stage stage, double limit, WaypointResult *result)
{
    double sharpness = stage_value((Stage){.progress = random_real(&chain->random)}, 100, 1e4);
    chain->temperature = stage_value((Stage){.progress = random_real(&chain->random)}, 0.01, 0.5);
    chain->steering_price = 0;
    chain->is_near_bound = false;
    start_stage(chain, sharpness, limit);
    if (chain->fill <= limit) {
        drop_needless(chain, stage.deadline);
        mark_best(chain);
    }
    double end = chain->steering.work + stage.work;
    chain->most_steered = chain->steering.steered.count;
    for (int moves = 0; chain->most_steered > 0 && has_time(chain, stage, end, moves); moves++) {
        if (chain->fill > limit) {
            move(chain);
            continue;
        }
        if (chain->steering.steered.count)
            drop_one(chain);
        chain->most_steered = chain->steering.steered.count;
    }
    end_stage(chain, result);
}
