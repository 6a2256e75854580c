/*
 * The search on the routing engine, with each lane's violated matrices added as they are found. The LP's
 * routing jumps about, so matrices are also sought for a blend of it with the best routing so far (in-out
 * separation): those cut deeper, and the blend is often the new best.
 */
#include "volume/contest.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/congestion.h"

#define OUTER_WEIGHT 0.3
#define MOST_VOLUMES 4e7 /* in all the matrices that the restricted master keeps */

typedef struct {
    Contest *contest;
    RestrictedMaster *rmp;
    Paths outer, blend;
    double *volumes, *matrix;
    int *scenario_of_point; /* of a hull, plus one */
    bool relaxed;           /* whether relaxed points count as matrices, so that the LP's bound is void */
    bool saw_relaxed;
    int added, rounds_left;
    double volumes_kept;
} Cuts;

/* What the LP's solution lets the lane carry. */
static double allowance(const Cuts *cuts, int lane)
{
    const Task *task = &cuts->contest->task;
    if (task->objective == OBJECTIVE_COST)
        return rmp_supply(cuts->rmp, lane);
    double capacity = task->lanes->capacity[lane];
    return isinf(capacity) ? INFINITY : rmp_supply(cuts->rmp, 0) * capacity;
}

static bool is_violated(Cuts *cuts, int lane)
{
    const Terms *shares = rmp_shares(cuts->rmp, lane);
    double load = 0;
    for (int i = 0; i < shares->count; i++)
        load += shares->at[i].value * cuts->volumes[shares->at[i].index];
    return load > allowance(cuts, lane) * (1 + TOLERANCE_LOAD);
}

static void take_relaxed_point(Cuts *cuts, const Worst *worst)
{
    const Task *task = &cuts->contest->task;
    split_matrix(&task->split, worst->relaxed, task->polytope->width, cuts->volumes);
    for (int d = 0; d < task->polytope->width; d++)
        if (worst->past_knee[d] > cuts->volumes[2 * d + 1]) {
            cuts->volumes[2 * d] = greater(worst->relaxed[d] - worst->past_knee[d], 0);
            cuts->volumes[2 * d + 1] = worst->past_knee[d];
        }
}

static void add_cut(void *context, int lane, const Ramps *ramps, const Worst *worst)
{
    Cuts *cuts = context;
    const Task *task = &cuts->contest->task;
    int point = oracle_point(cuts->contest->oracle);
    cuts->saw_relaxed |= worst->is_relaxed;
    if (worst->is_relaxed && cuts->relaxed) {
        take_relaxed_point(cuts, worst);
        point = -1;
    } else {
        worst_filled(task->polytope, ramps, worst->matrix, cuts->matrix);
        split_matrix(&task->split, cuts->matrix, task->polytope->width, cuts->volumes);
    }
    if (!is_violated(cuts, lane))
        return;
    int scenario = point < 0 ? -1 : cuts->scenario_of_point[point] - 1;
    if (scenario < 0) {
        scenario = rmp_add_scenario(cuts->rmp, cuts->volumes);
        cuts->volumes_kept += cuts->contest->demands.count;
    }
    if (point >= 0)
        cuts->scenario_of_point[point] = scenario + 1;
    cuts->added += rmp_add_load(cuts->rmp, lane, scenario, true);
}

static void take_bound(Cuts *cuts)
{
    if (!cuts->relaxed)
        contest_take_bound(cuts->contest, rmp_bound(cuts->rmp), rmp_bound_lengths(cuts->rmp));
}

static int extend(void *context, RestrictedMaster *rmp, bool *stop)
{
    Cuts *cuts = context;
    Contest *contest = cuts->contest;
    Watcher watcher = {add_cut, cuts};
    cuts->added = 0;
    cuts->saw_relaxed = false;
    rmp_paths(rmp, &cuts->outer);
    contest_offer(contest, &cuts->outer, &watcher);
    if (cuts->added) {
        paths_blend(&cuts->blend, &cuts->outer, OUTER_WEIGHT, &contest->nearest.paths, contest->least_share);
        contest_offer(contest, &cuts->blend, &watcher);
    }
    take_bound(cuts);
    *stop = contest_is_over(contest) || --cuts->rounds_left <= 0 || cuts->volumes_kept > MOST_VOLUMES;
    return cuts->added;
}

static void add_supplies(RestrictedMaster *rmp, const Task *task)
{
    const Lanes *lanes = task->lanes;
    if (task->objective == OBJECTIVE_CONGESTION) {
        congestion_state(rmp, &lanes->graph, lanes->capacity);
        return;
    }
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        double capacity = lanes->capacity[lane];
        if (capacity <= 0)
            rmp_close_lane(rmp, lane);
        rmp_add_supply(rmp, lanes->price[lane], capacity, &(Terms){&(Term){lane, 1}, 1, 1});
    }
}

/* Offers each path on its own. */
static void suggest_paths(RestrictedMaster *rmp, const Paths *paths)
{
    Paths one = {0};
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        paths_clear(&one);
        paths_add(&one, path->commodity, 1, path_arcs(paths, path), path->hops);
        rmp_suggest(rmp, &one);
    }
    paths_free(&one);
}

void solve_by_cuts(Contest *contest, int rounds)
{
    const Polytope *polytope = contest->task.polytope;
    Cuts cuts = {.contest = contest,
                 .rounds_left = rounds,
                 .rmp = rmp_new(&contest->demands),
                 .volumes = NEW(double, contest->demands.count),
                 .matrix = NEW(double, polytope->width),
                 .scenario_of_point = NEW(int, polytope->points ? polytope->points->count : 0)};
    add_supplies(cuts.rmp, &contest->task);
    split_matrix(&contest->task.split, polytope->centre, polytope->width, cuts.volumes);
    rmp_add_matrix(cuts.rmp, cuts.volumes);
    if (contest->least_share > 0)
        suggest_paths(cuts.rmp, &contest->nearest.paths);
    RmpGoal goal = rmp_goal(contest->deadline);
    goal.extend = extend;
    goal.context = &cuts;
    RmpStatus status = rmp_solve(cuts.rmp, &goal);
    take_bound(&cuts);
    if (status == RMP_SOLVED && cuts.saw_relaxed) {
        cuts.relaxed = true;
        rmp_solve(cuts.rmp, &goal);
    }
    rmp_free(cuts.rmp);
    paths_free(&cuts.outer);
    paths_free(&cuts.blend);
    free(cuts.volumes);
    free(cuts.matrix);
    free(cuts.scenario_of_point);
}
