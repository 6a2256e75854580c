/*
 * The search on the routing engine, with each lane's violated matrices added as they are found. The LP's
 * routing jumps about, so matrices are also sought for a blend of it with the best routing so far (in-out
 * separation): those cut deeper, and the blend is often the new best.
 */
#include "volume/master.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/congestion.h"

#define OUTER_WEIGHT 0.3
#define MOST_VOLUMES 4e7 /* in all the matrices that the restricted master keeps */

typedef struct {
    RobustMaster *master;
    RestrictedMaster *rmp;
    Paths outer, blend;
    double *volumes, *matrix;
    int *scenario_of_point; /* of a hull, plus one */
    bool relaxed;           /* whether relaxed points count as matrices, so that the LP's bound is void */
    bool saw_relaxed;
    int added, rounds_left;
    double volumes_kept;
} CuttingPlanes;

/* What the LP's solution lets the lane carry. */
static double allowance(const CuttingPlanes *cuts, int lane)
{
    const RobustProblem *problem = &cuts->master->problem;
    if (problem->objective == OBJECTIVE_COST)
        return rmp_supply(cuts->rmp, lane);
    double capacity = problem->lanes->capacity[lane];
    return isinf(capacity) ? INFINITY : rmp_supply(cuts->rmp, 0) * capacity;
}

static bool is_violated(CuttingPlanes *cuts, int lane)
{
    const Terms *shares = rmp_shares(cuts->rmp, lane);
    double load = 0;
    for (int i = 0; i < shares->count; i++)
        load += shares->at[i].value * cuts->volumes[shares->at[i].index];
    return load > allowance(cuts, lane) * (1 + TOLERANCE_LOAD);
}

static void take_relaxed_point(CuttingPlanes *cuts, const Worst *worst)
{
    const RobustProblem *problem = &cuts->master->problem;
    split_matrix(&problem->split, worst->relaxed, problem->polytope->width, cuts->volumes);
    for (int d = 0; d < problem->polytope->width; d++)
        if (worst->past_knee[d] > cuts->volumes[2 * d + 1]) {
            cuts->volumes[2 * d] = greater(worst->relaxed[d] - worst->past_knee[d], 0);
            cuts->volumes[2 * d + 1] = worst->past_knee[d];
        }
}

static void add_cut(void *context, int lane, const Ramps *ramps, const Worst *worst)
{
    CuttingPlanes *cuts = context;
    const RobustProblem *problem = &cuts->master->problem;
    int point = worst_point(cuts->master->search);
    cuts->saw_relaxed |= worst->is_relaxed;
    if (worst->is_relaxed && cuts->relaxed) {
        take_relaxed_point(cuts, worst);
        point = -1;
    } else {
        worst_filled(problem->polytope, ramps, worst->matrix, cuts->matrix);
        split_matrix(&problem->split, cuts->matrix, problem->polytope->width, cuts->volumes);
    }
    if (!is_violated(cuts, lane))
        return;
    int scenario = point < 0 ? -1 : cuts->scenario_of_point[point] - 1;
    if (scenario < 0) {
        scenario = rmp_add_scenario(cuts->rmp, cuts->volumes);
        cuts->volumes_kept += cuts->master->demands.count;
    }
    if (point >= 0)
        cuts->scenario_of_point[point] = scenario + 1;
    cuts->added += rmp_add_load(cuts->rmp, lane, scenario, true);
}

static void take_bound(CuttingPlanes *cuts)
{
    if (!cuts->relaxed)
        robust_take_bound(cuts->master, rmp_bound(cuts->rmp), rmp_bound_lengths(cuts->rmp));
}

static int extend(void *context, RestrictedMaster *rmp, bool *stop)
{
    CuttingPlanes *cuts = context;
    RobustMaster *master = cuts->master;
    WorstCallback callback = {add_cut, cuts};
    cuts->added = 0;
    cuts->saw_relaxed = false;
    rmp_paths(rmp, &cuts->outer);
    robust_evaluate(master, &cuts->outer, &callback);
    if (cuts->added) {
        paths_blend(&cuts->blend, &cuts->outer, OUTER_WEIGHT, &master->penalised.paths, master->least_share);
        robust_evaluate(master, &cuts->blend, &callback);
    }
    take_bound(cuts);
    *stop = robust_is_over(master) || --cuts->rounds_left <= 0 || cuts->volumes_kept > MOST_VOLUMES;
    return cuts->added;
}

static void add_supplies(RestrictedMaster *rmp, const RobustMaster *master)
{
    const RobustProblem *problem = &master->problem;
    const Lanes *lanes = problem->lanes;
    if (problem->objective == OBJECTIVE_CONGESTION) {
        congestion_state(rmp, &lanes->graph, lanes->capacity);
        return;
    }
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        double capacity = lanes->capacity[lane] * robust_allowance(master);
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

void solve_by_cutting_planes(RobustMaster *master, int rounds)
{
    const Polytope *polytope = master->problem.polytope;
    CuttingPlanes cuts = {.master = master,
                          .rounds_left = rounds,
                          .rmp = rmp_new(&master->demands),
                          .volumes = NEW(double, master->demands.count),
                          .matrix = NEW(double, polytope->width),
                          .scenario_of_point = NEW(int, polytope->points ? polytope->points->count : 0)};
    add_supplies(cuts.rmp, master);
    split_matrix(&master->problem.split, polytope->centre, polytope->width, cuts.volumes);
    rmp_add_matrix(cuts.rmp, cuts.volumes);
    if (master->least_share > 0)
        suggest_paths(cuts.rmp, &master->penalised.paths);
    RmpGoal goal = rmp_goal(master->deadline);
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
