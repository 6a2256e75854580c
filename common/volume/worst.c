/*
 * Branch and bound over the ramps that steepen. Such a ramp is first replaced by its chord; a branch then
 * keeps its pair on one side of the knee. Without any, the first relaxation is exact.
 */
#include "volume/worst_state.h"

#include <float.h>

#include "base/tolerance.h"
#include "base/vector.h"

WorstSearch *worst_search_new(const Polytope *polytope)
{
    int width = polytope->width;
    WorstSearch *search = NEW(WorstSearch, 1);
    *search = (WorstSearch){.polytope = polytope,
                            .best = CLONE(polytope->low, width),
                            .worst = {.relaxed = NEW(double, width), .past_knee = NEW(double, width)},
                            .from = CLONE(polytope->low, width),
                            .to = CLONE(polytope->high, width),
                            .room_at_low = NEW(double, polytope->facets.count),
                            .room = NEW(double, polytope->facets.count),
                            .matrix = CLONE(polytope->low, width),
                            .duals = NEW(double, polytope->facets.count)};
    polytope_room(polytope, polytope->low, search->room_at_low);
    return search;
}

void worst_search_free(WorstSearch *search)
{
    if (!search)
        return;
    void *arrays[] = {search->best,
                      search->worst.relaxed,
                      search->worst.past_knee,
                      search->from,
                      search->to,
                      search->stretches.at,
                      search->room,
                      search->matrix,
                      search->duals,
                      search->facet_scale,
                      search->by_pair,
                      search->touched.at,
                      search->room_at_low};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    transport_free(search->transport);
    lp_free(search->lp);
    free(search);
}

int worst_point(const WorstSearch *search)
{
    return search->point;
}

double ramps_load(const Ramps *ramps, const double *matrix)
{
    double load = 0;
    for (int i = 0; i < ramps->count; i++)
        load += ramp_load(&ramps->at[i], matrix[ramps->at[i].pair]);
    return load;
}

double worst_reservation(const Polytope *polytope, const Ramps *ramps, const Worst *worst)
{
    double size = 0;
    for (int i = 0; i < ramps->count; i++) {
        const Ramp *ramp = &ramps->at[i];
        double high = polytope->high[ramp->pair];
        size +=
            fabs(ramp->before) * lesser(ramp->knee, high) + fabs(ramp->after) * greater(high - ramp->knee, 0);
    }
    if (!worst)
        return size;
    double bound = greater(worst->bound, 0), rounding = 8 * DBL_EPSILON * size;
    return bound > 0 && rounding > TOLERANCE_LOAD * bound ? bound + rounding : bound;
}

void worst_filled(const Polytope *polytope, const Ramps *ramps, const double *matrix, double *filled)
{
    COPY(filled, matrix, polytope->width);
    if (polytope->kind == POLYTOPE_HULL)
        return;
    bool *falls = NEW(bool, polytope->width);
    for (int i = 0; i < ramps->count; i++)
        falls[ramps->at[i].pair] = ramps->at[i].after < 0;
    polytope_fill(polytope, falls, filled);
    free(falls);
}

/* One decision, on top of its parent's. */
typedef struct {
    int parent, ramp; /* -1 at the root */
    bool past_knee;
    double bound;
    int next_ramp; /* the one to branch on; -1 where it is closed, or has been branched on */
} WorstNode;

typedef LIST(WorstNode) WorstNodes;

static bool steepens(const WorstSearch *search, const Ramp *ramp)
{
    return ramp->after > ramp->before && search->from[ramp->pair] < ramp->knee &&
           ramp->knee < search->to[ramp->pair];
}

/* How much of the pair's volume the chord counts as past the knee. */
static double chord_past_knee(const WorstSearch *search, const Ramp *ramp)
{
    int d = ramp->pair;
    return (search->to[d] - ramp->knee) * (search->matrix[d] - search->from[d]) /
           (search->to[d] - search->from[d]);
}

static void list_stretches(WorstSearch *search, const Ramps *ramps)
{
    search->stretches.count = 0;
    for (int i = 0; i < ramps->count; i++) {
        const Ramp *ramp = &ramps->at[i];
        double from = search->from[ramp->pair], to = search->to[ramp->pair];
        double knee = lesser(greater(ramp->knee, from), to);
        if (steepens(search, ramp)) {
            double slope = (ramp->before * (knee - from) + ramp->after * (to - knee)) / (to - from);
            PUSH(search->stretches, (Stretch){ramp->pair, to - from, slope});
            continue;
        }
        if (knee > from)
            PUSH(search->stretches, (Stretch){ramp->pair, knee - from, ramp->before});
        if (to > knee)
            PUSH(search->stretches, (Stretch){ramp->pair, to - knee, ramp->after});
    }
}

static double pair_dual(const WorstSearch *search, int pair)
{
    const Terms *column = &search->polytope->columns[pair];
    double sum = 0;
    for (int i = 0; i < column->count; i++)
        sum += column->at[i].value * search->duals[column->at[i].index];
    return sum;
}

/* The Lagrangian bound on the rise from `from`. It holds for any dual values that are not negative. */
static double bound_rise(const WorstSearch *search)
{
    const Polytope *polytope = search->polytope;
    double bound = 0;
    for (int r = 0; r < polytope->facets.count; r++)
        bound += search->duals[r] * search->room[r];
    for (int i = 0; i < search->stretches.count; i++) {
        const Stretch *stretch = &search->stretches.at[i];
        double dual = pair_dual(search, stretch->pair);
        bound += stretch->width * (greater(stretch->slope - dual, 0) - greater(-dual, 0));
    }
    for (int d = 0; polytope->cuts.count && d < polytope->width; d++)
        bound += (search->to[d] - search->from[d]) * greater(-pair_dual(search, d), 0);
    return bound;
}

static bool has_room(WorstSearch *search)
{
    const Polytope *polytope = search->polytope;
    for (int r = 0; r < polytope->facets.count; r++) {
        if (search->room[r] < -TOLERANCE_LOAD * polytope->facets.at[r].size)
            return false;
        search->room[r] = greater(search->room[r], 0);
    }
    return true;
}

static void reset_touched(WorstSearch *search)
{
    for (int i = 0; i < search->touched.count; i++) {
        int d = search->touched.at[i];
        search->matrix[d] = search->from[d] = search->polytope->low[d];
        search->to[d] = search->polytope->high[d];
    }
}

/* Undoes the last search, and lists the pairs that this one may move. */
static void start_search(WorstSearch *search, const Ramps *ramps)
{
    const Polytope *polytope = search->polytope;
    reset_touched(search);
    for (int i = 0; i < search->touched.count; i++)
        search->best[search->touched.at[i]] = polytope->low[search->touched.at[i]];
    search->touched.count = 0;
    for (int i = 0; i < (polytope->cuts.count ? polytope->width : ramps->count); i++)
        PUSH(search->touched, polytope->cuts.count ? i : ramps->at[i].pair);
}

/* Solves the branch's relaxation into search->matrix. Returns its bound, or -INFINITY where it is empty. */
static double relax(WorstSearch *search, const Ramps *ramps, const WorstNode *all, const WorstNode *branch)
{
    const Polytope *polytope = search->polytope;
    reset_touched(search);
    bool is_root = branch->ramp < 0;
    for (; branch->ramp >= 0; branch = &all[branch->parent]) {
        const Ramp *ramp = &ramps->at[branch->ramp];
        (branch->past_knee ? search->from : search->to)[ramp->pair] = ramp->knee;
        search->matrix[ramp->pair] = search->from[ramp->pair];
    }
    list_stretches(search, ramps);
    if (is_root)
        COPY(search->room, search->room_at_low, polytope->facets.count);
    else
        polytope_room(polytope, search->from, search->room);
    CLEAR(search->duals, polytope->facets.count);
    bool found = polytope->cuts.count           ? worst_by_lp(search)
                 : polytope_has_hoses(polytope) ? has_room(search) && worst_by_transport(search)
                                                : has_room(search) && worst_by_sort(search);
    return found ? ramps_load(ramps, search->from) + bound_rise(search) : -INFINITY;
}

/* The ramp whose chord overstates the load most at search->matrix, or -1. */
static int loosest_ramp(const WorstSearch *search, const Ramps *ramps, double least)
{
    int loosest = -1;
    for (int i = 0; i < ramps->count; i++) {
        const Ramp *ramp = &ramps->at[i];
        if (!steepens(search, ramp))
            continue;
        double over = (ramp->after - ramp->before) *
                      (chord_past_knee(search, ramp) - greater(search->matrix[ramp->pair] - ramp->knee, 0));
        if (over > least) {
            least = over;
            loosest = i;
        }
    }
    return loosest;
}

static void explore(WorstSearch *search, const Ramps *ramps, WorstNodes *branches, WorstNode branch)
{
    Worst *worst = &search->worst;
    branch.bound = relax(search, ramps, branches->at, &branch);
    if (isinf(branch.bound))
        return;
    double load = ramps_load(ramps, search->matrix);
    if (load > worst->load) {
        worst->load = load;
        for (int i = 0; i < search->touched.count; i++)
            search->best[search->touched.at[i]] = search->matrix[search->touched.at[i]];
    }
    branch.next_ramp = loosest_ramp(search, ramps, TOLERANCE_ROUNDING * fabs(branch.bound));
    if (branch.next_ramp < 0)
        worst->bound = greater(worst->bound, branch.bound);
    else
        PUSH(*branches, branch);
}

static int highest_open(const WorstNodes *branches)
{
    int highest = -1;
    for (int i = 0; i < branches->count; i++)
        if (branches->at[i].next_ramp >= 0 &&
            (highest < 0 || branches->at[i].bound > branches->at[highest].bound))
            highest = i;
    return highest;
}

static void keep_relaxed_point(WorstSearch *search, const Ramps *ramps)
{
    Worst *worst = &search->worst;
    COPY(worst->relaxed, search->matrix, search->polytope->width);
    CLEAR(worst->past_knee, search->polytope->width);
    for (int i = 0; i < ramps->count; i++)
        if (steepens(search, &ramps->at[i]))
            worst->past_knee[ramps->at[i].pair] = chord_past_knee(search, &ramps->at[i]);
}

const Worst *worst_find(WorstSearch *search, const Ramps *ramps, WorstEffort effort)
{
    Worst *worst = &search->worst;
    search->point = -1;
    worst->bound = worst->load = -INFINITY;
    worst->is_relaxed = false;
    if (search->polytope->kind == POLYTOPE_HULL) {
        worst_in_hull(search, ramps);
        return worst;
    }
    worst->matrix = search->best;
    start_search(search, ramps);
    WorstNodes branches = {0};
    explore(search, ramps, &branches, (WorstNode){.parent = -1, .ramp = -1});
    int open;
    while (branches.at && (open = highest_open(&branches)) >= 0) {
        WorstNode branch = branches.at[open];
        worst->is_relaxed = branch.bound > worst->load * (1 + 0.1 * TOLERANCE_LOAD);
        if (!worst->is_relaxed || branch.bound <= effort.enough || effort.branches-- <= 0) {
            worst->bound = greater(worst->bound, branch.bound);
            if (worst->is_relaxed && isfinite(relax(search, ramps, branches.at, &branch)))
                keep_relaxed_point(search, ramps);
            break;
        }
        worst->is_relaxed = false;
        branches.at[open].next_ramp = -1;
        for (int side = 0; side < 2; side++)
            explore(search, ramps, &branches,
                    (WorstNode){.parent = open, .ramp = branch.next_ramp, .past_knee = side});
    }
    free(branches.at);
    return isinf(worst->load) ? NULL : worst;
}
