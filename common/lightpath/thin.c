#include "lightpath/thin.h"

#include "base/random.h"
#include "base/vector.h"
#include "lightpath/cuts.h"

/* A bout of swapping goes back to the best topology after this many trials, or moves. */
enum { BOUT_TRIALS = 30, BOUT_MOVES = 3000 };

/* Lanes whose effects differ by less than this are chosen among at random. */
#define NOISE 0.1

typedef struct {
    const Mesh *mesh;
    const ThinGoal *goal;
    Topology *best;
    Trial trial;
    Cuts cuts; /* its lightpaths are the topology under study */
    Random random;
    double *effects;
    long *frozen; /* by lane: the move until which its last change may not be undone */
    double *last; /* by lane: that change */
    long moves;
    double patience, gained_at;
} Thinning;

static double work_done(const Thinning *thinning)
{
    return thinning->trial.work + thinning->cuts.work;
}

static bool is_over(const Thinning *thinning)
{
    return thinning->best->total <= thinning->goal->enough || deadline_passed(thinning->goal->deadline) ||
           work_done(thinning) > lesser(thinning->gained_at + thinning->patience, 4 * thinning->patience);
}

static bool passes(Thinning *thinning)
{
    if (trial_passes(&thinning->trial, thinning->cuts.lightpaths))
        return true;
    cuts_add(&thinning->cuts, &thinning->trial.objection);
    return false;
}

static void offer(Thinning *thinning, Topology topology)
{
    if (topology_keep_better(thinning->best, topology))
        thinning->gained_at = work_done(thinning);
}

/* The lane whose last lightpath carries least, or -1. */
static int least_used(const Thinning *thinning, const bool *needed)
{
    const double *lightpaths = thinning->cuts.lightpaths, *usage = thinning->trial.usage;
    int best = -1;
    for (int lane = 0; lane < thinning->mesh->lanes; lane++)
        if (lightpaths[lane] > 0 && !needed[lane] &&
            (best < 0 || lightpaths[lane] - usage[lane] > lightpaths[best] - usage[best]))
            best = lane;
    return best;
}

/* Drops what the hard matrices can do without: many at a time from a lane that has many to spare. */
static void drop_lightpaths(Thinning *thinning, Deadline deadline)
{
    Cuts *cuts = &thinning->cuts;
    bool *needed = NEW(bool, cuts->lanes);
    double *stride = NEW(double, cuts->lanes), end = work_done(thinning) + 4 * thinning->patience;
    for (int lane = 0; lane < cuts->lanes; lane++)
        stride[lane] = ceil(cuts->lightpaths[lane] / 64);
    for (int lane; (lane = least_used(thinning, needed)) >= 0;) {
        if (deadline_passed(deadline) || work_done(thinning) > end)
            break;
        double count = lesser(stride[lane], cuts->lightpaths[lane]);
        needed[lane] = !cuts_allow_removal(cuts, lane);
        if (needed[lane])
            continue;
        cuts_change(cuts, lane, -count);
        if (passes(thinning))
            continue;
        cuts_change(cuts, lane, count);
        stride[lane] = floor(count / 2);
        needed[lane] = count == 1;
    }
    free(needed);
    free(stride);
}

/* Drops lightpaths, and puts back what the whole series turns out to need, until that is nothing. */
static void descend(Thinning *thinning)
{
    Trial *trial = &thinning->trial;
    Topology worse = {0}, next; /* the last result, where it did not beat the best */
    for (bool grown = true; grown && !deadline_passed(thinning->goal->deadline);) {
        const Topology *now = worse.lightpaths ? &worse : thinning->best;
        int known = trial->hard.count;
        cuts_set(&thinning->cuts, now->lightpaths);
        trial_restore(trial, now);
        if (!passes(thinning))
            break;
        drop_lightpaths(thinning, deadline_share(thinning->goal->deadline, 0.6));
        if (!trial_complete(trial, thinning->cuts.lightpaths, now, true, &next))
            break;
        topology_free(&worse);
        if (next.total < thinning->best->total)
            offer(thinning, next);
        else
            worse = next;
        grown = trial->hard.count > known && !is_over(thinning);
    }
    topology_free(&worse);
}

/* Adds or removes the lightpath that leaves the cuts least violated, but does not undo a recent change. */
static void change_best_lane(Thinning *thinning, double by)
{
    Cuts *cuts = &thinning->cuts;
    cuts_effects(cuts, by, thinning->effects);
    int best = -1;
    double least = INFINITY;
    for (int lane = 0; lane < cuts->lanes; lane++) {
        if (cuts->lightpaths[lane] + by < 0)
            continue;
        bool frozen = thinning->frozen[lane] > thinning->moves && thinning->last[lane] != by;
        double effect =
            thinning->effects[lane] + NOISE * random_real(&thinning->random) + (frozen ? 1e12 : 0);
        if (effect < least) {
            least = effect;
            best = lane;
        }
    }
    if (best < 0)
        return;
    cuts_change(cuts, best, by);
    thinning->last[best] = by;
    thinning->frozen[best] = thinning->moves + 1 + random_below(&thinning->random, 3);
    cuts->work += 6.0 * cuts->lanes;
}

/*
 * From the best topology less one lightpath, swaps lightpaths until the cuts and then the trial are content.
 */
static void swap_lightpaths(Thinning *thinning)
{
    Cuts *cuts = &thinning->cuts;
    cuts_relax(cuts);
    cuts_set(cuts, thinning->best->lightpaths);
    trial_restore(&thinning->trial, thinning->best);
    change_best_lane(thinning, -1);
    long end = thinning->moves + BOUT_MOVES;
    for (int trials = BOUT_TRIALS; trials > 0 && thinning->moves < end && !is_over(thinning);) {
        if (!cuts_press(cuts)) {
            Topology found;
            trials--;
            if (passes(thinning)) {
                if (trial_complete(&thinning->trial, cuts->lightpaths, thinning->best, false, &found)) {
                    offer(thinning, found);
                    return;
                }
                cuts_add(cuts, &thinning->trial.objection);
            }
        }
        thinning->moves++;
        change_best_lane(thinning, 1);
        change_best_lane(thinning, -1);
    }
}

void thin_out(const Mesh *mesh, const ThinGoal *goal, Topology *best)
{
    if (best->total <= goal->enough || deadline_passed(goal->deadline))
        return;
    double size = mesh->lanes / 100.0; /* a small mesh needs little patience */
    Thinning thinning = {.mesh = mesh,
                         .goal = goal,
                         .best = best,
                         .trial = trial_new(mesh, goal->model, best, goal->seed, goal->deadline),
                         .cuts = cuts_new(mesh),
                         .random = {goal->seed},
                         .effects = NEW(double, mesh->lanes),
                         .frozen = NEW(long, mesh->lanes),
                         .last = NEW(double, mesh->lanes),
                         .patience = 1e9 * goal->effort * lesser(1, size * size)};
    descend(&thinning);
    while (!is_over(&thinning))
        swap_lightpaths(&thinning);
    trial_free(&thinning.trial);
    cuts_free(&thinning.cuts);
    free(thinning.effects);
    free(thinning.frozen);
    free(thinning.last);
}
