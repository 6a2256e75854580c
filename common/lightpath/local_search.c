#include "lightpath/local_search.h"

#include "base/random.h"
#include "base/vector.h"
#include "lightpath/cuts.h"

/* A bout of swapping goes back to the best topology after this many trials, or moves. */
enum { BOUT_TRIALS = 30, BOUT_MOVES = 3000 };

/* Lanes whose effects differ by less than this are chosen among at random. */
#define NOISE 0.1

typedef struct {
    const Mesh *mesh;
    const TopologyGoal *goal;
    Topology *best;
    Trial trial;
    WeightedCuts cuts; /* its lightpaths are the topology under study */
    Random random;
    double *effects;
    long *frozen; /* by lane: the move until which its last change may not be undone */
    double *last; /* by lane: that change */
    long moves;
    double patience, gained_at;
} TopologySearch;

static double work_done(const TopologySearch *search)
{
    return search->trial.work + search->cuts.work;
}

static bool is_over(const TopologySearch *search)
{
    return search->best->total <= search->goal->enough || deadline_passed(search->goal->deadline) ||
           work_done(search) > lesser(search->gained_at + search->patience, 4 * search->patience);
}

static bool passes(TopologySearch *search)
{
    if (trial_passes(&search->trial, search->cuts.lightpaths))
        return true;
    cuts_add(&search->cuts, &search->trial.objection);
    return false;
}

static void offer(TopologySearch *search, Topology topology)
{
    if (topology_keep_better(search->best, topology))
        search->gained_at = work_done(search);
}

/* The lane whose last lightpath carries least, or -1. */
static int least_used(const TopologySearch *search, const bool *needed)
{
    const double *lightpaths = search->cuts.lightpaths, *usage = search->trial.usage;
    int best = -1;
    for (int lane = 0; lane < search->mesh->lanes; lane++)
        if (lightpaths[lane] > 0 && !needed[lane] &&
            (best < 0 || lightpaths[lane] - usage[lane] > lightpaths[best] - usage[best]))
            best = lane;
    return best;
}

/* Drops what the hard matrices can do without: many at a time from a lane that has many to spare. */
static void drop_lightpaths(TopologySearch *search, Deadline deadline)
{
    WeightedCuts *cuts = &search->cuts;
    bool *needed = NEW(bool, cuts->lanes);
    double *stride = NEW(double, cuts->lanes), end = work_done(search) + 4 * search->patience;
    for (int lane = 0; lane < cuts->lanes; lane++)
        stride[lane] = ceil(cuts->lightpaths[lane] / 64);
    for (int lane; (lane = least_used(search, needed)) >= 0;) {
        if (deadline_passed(deadline) || work_done(search) > end)
            break;
        double count = lesser(stride[lane], cuts->lightpaths[lane]);
        needed[lane] = !cuts_allow_removal(cuts, lane);
        if (needed[lane])
            continue;
        cuts_change(cuts, lane, -count);
        if (passes(search))
            continue;
        cuts_change(cuts, lane, count);
        stride[lane] = floor(count / 2);
        needed[lane] = count == 1;
    }
    free(needed);
    free(stride);
}

/* Drops lightpaths, and puts back what the whole series turns out to need, until that is nothing. */
static void descend(TopologySearch *search)
{
    Trial *trial = &search->trial;
    Topology worse = {0}, next; /* the last result, where it did not beat the best */
    for (bool grown = true; grown && !deadline_passed(search->goal->deadline);) {
        const Topology *now = worse.lightpaths ? &worse : search->best;
        int known = trial->hard.count;
        cuts_set(&search->cuts, now->lightpaths);
        trial_restore(trial, now);
        if (!passes(search))
            break;
        drop_lightpaths(search, deadline_share(search->goal->deadline, 0.6));
        if (!trial_complete(trial, search->cuts.lightpaths, now, true, &next))
            break;
        topology_free(&worse);
        if (next.total < search->best->total)
            offer(search, next);
        else
            worse = next;
        grown = trial->hard.count > known && !is_over(search);
    }
    topology_free(&worse);
}

/* Adds or removes the lightpath that leaves the cuts least violated, but does not undo a recent change. */
static void change_best_lane(TopologySearch *search, double by)
{
    WeightedCuts *cuts = &search->cuts;
    cuts_effects(cuts, by, search->effects);
    int best = -1;
    double least = INFINITY;
    for (int lane = 0; lane < cuts->lanes; lane++) {
        if (cuts->lightpaths[lane] + by < 0)
            continue;
        bool frozen = search->frozen[lane] > search->moves && search->last[lane] != by;
        double effect = search->effects[lane] + NOISE * random_real(&search->random) + (frozen ? 1e12 : 0);
        if (effect < least) {
            least = effect;
            best = lane;
        }
    }
    if (best < 0)
        return;
    cuts_change(cuts, best, by);
    search->last[best] = by;
    search->frozen[best] = search->moves + 1 + random_below(&search->random, 3);
    cuts->work += 6.0 * cuts->lanes;
}

/*
 * From the best topology less one lightpath, swaps lightpaths until the cuts and then the trial are content.
 */
static void swap_lightpaths(TopologySearch *search)
{
    WeightedCuts *cuts = &search->cuts;
    cuts_relax(cuts);
    cuts_set(cuts, search->best->lightpaths);
    trial_restore(&search->trial, search->best);
    change_best_lane(search, -1);
    long end = search->moves + BOUT_MOVES;
    for (int trials = BOUT_TRIALS; trials > 0 && search->moves < end && !is_over(search);) {
        if (!cuts_press(cuts)) {
            Topology found;
            trials--;
            if (passes(search)) {
                if (trial_complete(&search->trial, cuts->lightpaths, search->best, false, &found)) {
                    offer(search, found);
                    return;
                }
                cuts_add(cuts, &search->trial.objection);
            }
        }
        search->moves++;
        change_best_lane(search, 1);
        change_best_lane(search, -1);
    }
}

void topology_improve(const Mesh *mesh, const TopologyGoal *goal, Topology *best)
{
    if (best->total <= goal->enough || deadline_passed(goal->deadline))
        return;
    double size = mesh->lanes / 100.0; /* a small mesh needs little patience */
    TopologySearch search = {.mesh = mesh,
                             .goal = goal,
                             .best = best,
                             .trial = trial_new(mesh, goal->model, best, goal->seed, goal->deadline),
                             .cuts = cuts_new(mesh),
                             .random = {goal->seed},
                             .effects = NEW(double, mesh->lanes),
                             .frozen = NEW(long, mesh->lanes),
                             .last = NEW(double, mesh->lanes),
                             .patience = 1e9 * goal->effort * lesser(1, size * size)};
    descend(&search);
    while (!is_over(&search))
        swap_lightpaths(&search);
    trial_free(&search.trial);
    cuts_free(&search.cuts);
    free(search.effects);
    free(search.frozen);
    free(search.last);
}
