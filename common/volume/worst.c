/*
 * Branch and bound over the ramps that steepen. Such a ramp is first replaced by its chord; a branch then
 * keeps its pair on one side of the knee. Without any, the first relaxation is exact.
 */
#include "volume/oracle.h"

#include "base/tolerance.h"
#include "base/vector.h"

Oracle *oracle_new(const Polytope *polytope)
{
    int width = polytope->width;
    Oracle *oracle = NEW(Oracle, 1);
    *oracle = (Oracle){.polytope = polytope,
                       .worst = {.matrix = NEW(double, width),
                                 .relaxed = NEW(double, width),
                                 .past_knee = NEW(double, width)},
                       .from = NEW(double, width),
                       .to = NEW(double, width),
                       .room = NEW(double, polytope->facets.count),
                       .matrix = NEW(double, width),
                       .duals = NEW(double, polytope->facets.count)};
    return oracle;
}

void oracle_free(Oracle *oracle)
{
    if (!oracle)
        return;
    void *arrays[] = {oracle->worst.matrix,
                      oracle->worst.relaxed,
                      oracle->worst.past_knee,
                      oracle->from,
                      oracle->to,
                      oracle->stretches.at,
                      oracle->room,
                      oracle->matrix,
                      oracle->duals,
                      oracle->facet_scale,
                      oracle->by_pair};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    transport_free(oracle->transport);
    lp_free(oracle->lp);
    free(oracle);
}

int oracle_point(const Oracle *oracle)
{
    return oracle->point;
}

double ramps_load(const Ramps *ramps, const double *matrix)
{
    double load = 0;
    for (int i = 0; i < ramps->count; i++)
        load += ramp_load(&ramps->at[i], matrix[ramps->at[i].pair]);
    return load;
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
} Branch;

typedef LIST(Branch) Branches;

static bool steepens(const Oracle *oracle, const Ramp *ramp)
{
    return ramp->after > ramp->before && oracle->from[ramp->pair] < ramp->knee &&
           ramp->knee < oracle->to[ramp->pair];
}

/* How much of the pair's volume the chord counts as past the knee. */
static double chord_past_knee(const Oracle *oracle, const Ramp *ramp)
{
    int d = ramp->pair;
    return (oracle->to[d] - ramp->knee) * (oracle->matrix[d] - oracle->from[d]) /
           (oracle->to[d] - oracle->from[d]);
}

static void list_stretches(Oracle *oracle, const Ramps *ramps)
{
    oracle->stretches.count = 0;
    for (int i = 0; i < ramps->count; i++) {
        const Ramp *ramp = &ramps->at[i];
        double from = oracle->from[ramp->pair], to = oracle->to[ramp->pair];
        double knee = lesser(greater(ramp->knee, from), to);
        if (steepens(oracle, ramp)) {
            double slope = (ramp->before * (knee - from) + ramp->after * (to - knee)) / (to - from);
            PUSH(oracle->stretches, (Stretch){ramp->pair, to - from, slope});
            continue;
        }
        if (knee > from)
            PUSH(oracle->stretches, (Stretch){ramp->pair, knee - from, ramp->before});
        if (to > knee)
            PUSH(oracle->stretches, (Stretch){ramp->pair, to - knee, ramp->after});
    }
}

static double pair_dual(const Oracle *oracle, int pair)
{
    const Terms *column = &oracle->polytope->columns[pair];
    double sum = 0;
    for (int i = 0; i < column->count; i++)
        sum += column->at[i].value * oracle->duals[column->at[i].index];
    return sum;
}

/* The Lagrangian bound on the rise from `from`. It holds for any dual values that are not negative. */
static double bound_rise(const Oracle *oracle)
{
    const Polytope *polytope = oracle->polytope;
    double bound = 0;
    for (int r = 0; r < polytope->facets.count; r++)
        bound += oracle->duals[r] * oracle->room[r];
    for (int i = 0; i < oracle->stretches.count; i++) {
        const Stretch *stretch = &oracle->stretches.at[i];
        double dual = pair_dual(oracle, stretch->pair);
        bound += stretch->width * (greater(stretch->slope - dual, 0) - greater(-dual, 0));
    }
    for (int d = 0; polytope->cuts.count && d < polytope->width; d++)
        bound += (oracle->to[d] - oracle->from[d]) * greater(-pair_dual(oracle, d), 0);
    return bound;
}

static bool has_room(Oracle *oracle)
{
    const Polytope *polytope = oracle->polytope;
    for (int r = 0; r < polytope->facets.count; r++) {
        if (oracle->room[r] < -TOLERANCE_LOAD * polytope->facets.at[r].size)
            return false;
        oracle->room[r] = greater(oracle->room[r], 0);
    }
    return true;
}

/* Solves the branch's relaxation into oracle->matrix. Returns its bound, or -INFINITY where it is empty. */
static double relax(Oracle *oracle, const Ramps *ramps, const Branch *all, const Branch *branch)
{
    const Polytope *polytope = oracle->polytope;
    COPY(oracle->from, polytope->low, polytope->width);
    COPY(oracle->to, polytope->high, polytope->width);
    for (; branch->ramp >= 0; branch = &all[branch->parent]) {
        const Ramp *ramp = &ramps->at[branch->ramp];
        (branch->past_knee ? oracle->from : oracle->to)[ramp->pair] = ramp->knee;
    }
    list_stretches(oracle, ramps);
    polytope_room(polytope, oracle->from, oracle->room);
    COPY(oracle->matrix, oracle->from, polytope->width);
    CLEAR(oracle->duals, polytope->facets.count);
    bool found = polytope->cuts.count           ? worst_by_lp(oracle)
                 : polytope_has_hoses(polytope) ? has_room(oracle) && worst_by_transport(oracle)
                                                : has_room(oracle) && worst_by_sort(oracle);
    return found ? ramps_load(ramps, oracle->from) + bound_rise(oracle) : -INFINITY;
}

/* The ramp whose chord overstates the load most at oracle->matrix, or -1. */
static int loosest_ramp(const Oracle *oracle, const Ramps *ramps, double least)
{
    int loosest = -1;
    for (int i = 0; i < ramps->count; i++) {
        const Ramp *ramp = &ramps->at[i];
        if (!steepens(oracle, ramp))
            continue;
        double over = (ramp->after - ramp->before) *
                      (chord_past_knee(oracle, ramp) - greater(oracle->matrix[ramp->pair] - ramp->knee, 0));
        if (over > least) {
            least = over;
            loosest = i;
        }
    }
    return loosest;
}

static void explore(Oracle *oracle, const Ramps *ramps, Branches *branches, Branch branch)
{
    Worst *worst = &oracle->worst;
    branch.bound = relax(oracle, ramps, branches->at, &branch);
    if (isinf(branch.bound))
        return;
    double load = ramps_load(ramps, oracle->matrix);
    if (load > worst->load) {
        worst->load = load;
        COPY(worst->matrix, oracle->matrix, oracle->polytope->width);
    }
    branch.next_ramp = loosest_ramp(oracle, ramps, TOLERANCE_ROUNDING * fabs(branch.bound));
    if (branch.next_ramp < 0)
        worst->bound = greater(worst->bound, branch.bound);
    else
        PUSH(*branches, branch);
}

static int highest_open(const Branches *branches)
{
    int highest = -1;
    for (int i = 0; i < branches->count; i++)
        if (branches->at[i].next_ramp >= 0 &&
            (highest < 0 || branches->at[i].bound > branches->at[highest].bound))
            highest = i;
    return highest;
}

static void keep_relaxed_point(Oracle *oracle, const Ramps *ramps)
{
    Worst *worst = &oracle->worst;
    COPY(worst->relaxed, oracle->matrix, oracle->polytope->width);
    CLEAR(worst->past_knee, oracle->polytope->width);
    for (int i = 0; i < ramps->count; i++)
        if (steepens(oracle, &ramps->at[i]))
            worst->past_knee[ramps->at[i].pair] = chord_past_knee(oracle, &ramps->at[i]);
}

const Worst *oracle_worst(Oracle *oracle, const Ramps *ramps, Effort effort)
{
    Worst *worst = &oracle->worst;
    oracle->point = -1;
    worst->bound = worst->load = -INFINITY;
    worst->is_relaxed = false;
    if (oracle->polytope->kind == POLYTOPE_HULL) {
        worst_in_hull(oracle, ramps);
        return worst;
    }
    Branches branches = {0};
    explore(oracle, ramps, &branches, (Branch){.parent = -1, .ramp = -1});
    int open;
    while ((open = highest_open(&branches)) >= 0) {
        Branch branch = branches.at[open];
        worst->is_relaxed = branch.bound > worst->load * (1 + 0.1 * TOLERANCE_LOAD);
        if (!worst->is_relaxed || branch.bound <= effort.enough || effort.branches-- <= 0) {
            worst->bound = greater(worst->bound, branch.bound);
            if (worst->is_relaxed && isfinite(relax(oracle, ramps, branches.at, &branch)))
                keep_relaxed_point(oracle, ramps);
            break;
        }
        worst->is_relaxed = false;
        branches.at[open].next_ramp = -1;
        for (int side = 0; side < 2; side++)
            explore(oracle, ramps, &branches,
                    (Branch){.parent = open, .ramp = branch.next_ramp, .past_knee = side});
    }
    free(branches.at);
    return isinf(worst->load) ? NULL : worst;
}
