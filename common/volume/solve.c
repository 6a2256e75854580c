#include "volume/solve.h"

#include <limits.h>

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "volume/flows.h"
#include "volume/hub_tree.h"

/* Rounds of a method that is only given a try. */
enum { BRIEF_CUTS = 40, BRIEF_PLAY = 300 };

/* Sizes, in commodities times lanes. */
#define TINY 500          /* cuts are quick on any polytope */
#define MOST_FOR_CUTS 5e4 /* outside a hull, they are no match for fictitious play above this */

/* The first routings: on the cheapest paths, with their bound, and for a large hose on a tree. False where a
 * pair has none. */
static bool evaluate_cheapest(RobustMaster *master, const Paths *start, Error *error)
{
    const RobustProblem *problem = &master->problem;
    int lanes = problem->lanes->graph.lane_count, count = master->demands.count;
    double *lengths = NEW(double, lanes);
    for (int lane = 0; lane < lanes; lane++)
        if (problem->objective == OBJECTIVE_CONGESTION && problem->lanes->capacity[lane] > 0)
            lengths[lane] = 1 / problem->lanes->capacity[lane];
    Paths cheapest = {0}, completed = {0};
    robust_metric_bound(master, lengths, &cheapest);
    bool *routed = NEW(bool, problem->polytope->width), ok = true;
    for (int i = 0; i < cheapest.list.count; i++)
        routed[cheapest.list.at[i].commodity / problem->split.sets] = true;
    for (int d = 0; ok && d < problem->polytope->width; d++)
        ok = routed[d] || problem->polytope->high[d] <= 0 || lanes_disconnected(problem->lanes, d, error);

    bool tree_first = ok && problem->polytope->kind == POLYTOPE_HOSE && (double)count * lanes > MOST_FOR_CUTS;
    if (tree_first) {
        hub_tree_routing(master, &cheapest, &completed);
        robust_evaluate(master, &completed, NULL);
    }
    if (ok && (!tree_first || !master->incumbent.reserved || !deadline_passed(master->deadline)))
        robust_evaluate(master, &cheapest, NULL);
    ok = ok && (master->penalised.reserved ||
                fail_with(error, STATUS_STOPPED,
                          "stopped: at this size the time limit is too short to find the worst matrix of "
                          "every link even once; raise --time-limit"));
    if (ok && start) {
        paths_complete(&completed, start, &cheapest, count);
        robust_evaluate(master, &completed, NULL);
    }
    free(lengths);
    free(routed);
    paths_free(&cheapest);
    paths_free(&completed);
    return ok;
}

/*
 * Cuts are quickest, and split the fewest pairs, where few lanes are full; the interior-point method
 * wins elsewhere. Cuts also finish what that leaves: knees inside a range, and the last digits.
 */
static void run_methods(RobustMaster *master, bool fits_cheapest)
{
    const Polytope *polytope = master->problem.polytope;
    bool is_hull = polytope->kind == POLYTOPE_HULL, is_probe = isfinite(master->hopeless);
    double size = (double)master->demands.count * master->demands.graph->lane_count;
    bool suits_cuts = size <= MOST_FOR_CUTS;
    bool is_single = is_hull && polytope->points->count == 1;
    if (robust_is_over(master))
        return;
    if (!suits_cuts && !is_single && !is_probe) /* a good routing early, in case the time runs out */
        solve_by_fictitious_play(master, BRIEF_PLAY);
    if ((is_single || (is_hull && fits_cheapest) || size <= TINY) && !robust_is_over(master))
        solve_by_cutting_planes(master, is_single ? INT_MAX : BRIEF_CUTS);
    if (robust_is_over(master))
        return;
    if (!solve_by_interior_point(master) && !is_probe && (suits_cuts || !is_hull))
        solve_by_fictitious_play(master, suits_cuts ? BRIEF_PLAY : INT_MAX);
    robust_repair(master);
    if (!robust_is_over(master) && (is_hull || suits_cuts))
        solve_by_cutting_planes(master, is_probe ? BRIEF_CUTS : INT_MAX);
    robust_repair(master);
}

/* Finds a routing within the capacities by lowering the congestion, or says how low that can go. */
static bool find_feasible(RobustMaster *master, Error *error)
{
    RobustProblem problem = master->problem;
    problem.objective = OBJECTIVE_CONGESTION;
    RobustMaster phase_one = robust_new(&problem, master->deadline, 0);
    phase_one.enough = 1 + TOLERANCE_RESERVATION;
    phase_one.hopeless = isfinite(master->hopeless) ? phase_one.enough : INFINITY;
    bool ok = evaluate_cheapest(&phase_one, &master->least_congested.paths, error);
    if (ok)
        run_methods(&phase_one, false);
    double reached = robust_objective(&phase_one);
    if (ok && reached <= phase_one.enough)
        robust_evaluate(master, &phase_one.incumbent.paths, NULL);
    else if (ok &&
             (phase_one.bound > phase_one.enough || phase_one.bound >= reached * (1 - TOLERANCE_OPTIMAL)))
        ok = lanes_overloaded(problem.lanes, phase_one.bound, reached, phase_one.lengths, error);
    else if (ok)
        ok = fail_with(error, STATUS_STOPPED,
                       "stopped before any routing was found that fits the capacities: the least congestion "
                       "possible is between %s and %s",
                       number_brief(phase_one.bound).text, number_brief(reached).text);
    robust_free(&phase_one);
    return ok;
}

bool robust_solve(const RobustProblem *problem, RobustGoal goal, RobustSolution *solution, Error *error)
{
    RobustMaster master = robust_new(problem, goal.deadline, goal.gap);
    master.hopeless = goal.cutoff > 0 ? goal.cutoff : INFINITY;
    bool ok = evaluate_cheapest(&master, goal.start, error);
    bool fits_cheapest = ok && problem->objective == OBJECTIVE_COST && master.penalised.congestion < 1;
    if (ok && !master.incumbent.reserved)
        robust_repair(&master);
    ok = ok && (master.incumbent.reserved || find_feasible(&master, error));
    if (ok)
        run_methods(&master, fits_cheapest);
    ok = ok &&
         (master.incumbent.reserved || fail_with(error, STATUS_STOPPED, "no routing was found that fits"));
    if (ok && goal.is_final && (goal.cutoff == 0 || robust_objective(&master) <= goal.cutoff))
        robust_move_to_vertex(&master);
    if (ok) {
        robust_routing_free(&solution->routing);
        *solution = (RobustSolution){master.incumbent, robust_objective(&master), master.bound};
        master.incumbent = (RobustRouting){0};
    }
    robust_free(&master);
    return ok;
}
