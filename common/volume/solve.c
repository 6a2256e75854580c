#include "volume/solve.h"

#include <limits.h>

#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "volume/flows.h"

/* Rounds of a method that is only given a try. */
enum { BRIEF_CUTS = 40, BRIEF_AVERAGES = 300 };

/* Sizes, in commodities times lanes. */
#define TINY 500          /* cuts are quick on any polytope */
#define MOST_FOR_CUTS 5e4 /* outside a hull, they are no match for averages above this */

/* The cheapest routing at the centre of the polytope, and its bound. False where a pair has none. */
static bool offer_first(Contest *contest, const Paths *start, Error *error)
{
    const Task *task = &contest->task;
    int lanes = task->lanes->graph.lane_count, count = contest->demands.count;
    double *centre = NEW(double, count), **volumes = NEW(double *, lanes), *lengths = NEW(double, lanes);
    split_matrix(&task->split, task->polytope->centre, task->polytope->width, centre);
    for (int lane = 0; lane < lanes; lane++) {
        volumes[lane] = centre;
        if (task->objective == OBJECTIVE_CONGESTION && task->lanes->capacity[lane] > 0)
            lengths[lane] = 1 / task->lanes->capacity[lane];
    }
    Paths cheapest = {0}, completed = {0};
    contest_prove(contest, lengths, volumes, &cheapest);
    bool *routed = NEW(bool, task->polytope->width), ok = true;
    for (int i = 0; i < cheapest.list.count; i++)
        routed[cheapest.list.at[i].commodity / task->split.sets] = true;
    for (int d = 0; ok && d < task->polytope->width; d++)
        ok = routed[d] || task->polytope->high[d] <= 0 || lanes_disconnected(task->lanes, d, error);

    if (ok)
        contest_offer(contest, &cheapest, NULL);
    if (ok && start) {
        paths_complete(&completed, start, &cheapest, count);
        contest_offer(contest, &completed, NULL);
    }
    void *arrays[] = {centre, volumes, lengths, routed};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    paths_free(&cheapest);
    paths_free(&completed);
    return ok;
}

/*
 * Cuts are quickest, and split the fewest pairs, where few lanes are contested; the interior-point method
 * wins elsewhere. Cuts also finish what that leaves: knees inside a range, and the last digits.
 */
static void run_methods(Contest *contest, bool uncontested)
{
    const Polytope *polytope = contest->task.polytope;
    bool is_hull = polytope->kind == POLYTOPE_HULL, is_trial = isfinite(contest->hopeless);
    double size = (double)contest->demands.count * contest->demands.graph->lane_count;
    bool suits_cuts = size <= MOST_FOR_CUTS;
    bool is_single = is_hull && polytope->points->count == 1;
    if (!suits_cuts && !is_single && !is_trial) /* a good routing early, in case the time runs out */
        solve_by_averages(contest, BRIEF_AVERAGES);
    if ((is_single || (is_hull && uncontested) || size <= TINY) && !contest_is_over(contest))
        solve_by_cuts(contest, is_single ? INT_MAX : BRIEF_CUTS);
    if (contest_is_over(contest))
        return;
    if (!solve_from_inside(contest) && !is_trial && (suits_cuts || !is_hull))
        solve_by_averages(contest, suits_cuts ? BRIEF_AVERAGES : INT_MAX);
    contest_repair(contest);
    if (!contest_is_over(contest) && (is_hull || suits_cuts))
        solve_by_cuts(contest, is_trial ? BRIEF_CUTS : INT_MAX);
    contest_repair(contest);
}

/* Finds a routing within the capacities by lowering the congestion, or says how low that can go. */
static bool offer_fitting(Contest *contest, Error *error)
{
    Task task = contest->task;
    task.objective = OBJECTIVE_CONGESTION;
    Contest relief = contest_new(&task, contest->deadline, 0);
    relief.enough = 1 + TOLERANCE_RESERVATION;
    relief.hopeless = isfinite(contest->hopeless) ? relief.enough : INFINITY;
    bool ok = offer_first(&relief, &contest->roomiest.paths, error);
    if (ok)
        run_methods(&relief, false);
    double reached = contest_objective(&relief);
    if (ok && reached <= relief.enough)
        contest_offer(contest, &relief.best.paths, NULL);
    else if (ok && (relief.bound > relief.enough || relief.bound >= reached * (1 - TOLERANCE_OPTIMAL)))
        ok = lanes_overloaded(task.lanes, relief.bound, reached, relief.lengths, error);
    else if (ok)
        ok = fail_with(error, STATUS_STOPPED,
                       "stopped before any routing was found that fits the capacities: the least congestion "
                       "possible is between %s and %s",
                       number_brief(relief.bound).text, number_brief(reached).text);
    contest_free(&relief);
    return ok;
}

bool solve_task(const Task *task, Attempt attempt, Solution *solution, Error *error)
{
    Contest contest = contest_new(task, attempt.deadline, attempt.gap);
    contest.hopeless = attempt.to_beat > 0 ? attempt.to_beat : INFINITY;
    bool ok = offer_first(&contest, attempt.start, error);
    bool uncontested = ok && task->objective == OBJECTIVE_COST && contest.nearest.congestion < 1;
    if (ok && !contest.best.reserved)
        contest_repair(&contest);
    ok = ok && (contest.best.reserved || offer_fitting(&contest, error));
    if (ok)
        run_methods(&contest, uncontested);
    ok = ok && (contest.best.reserved || fail_with(error, STATUS_STOPPED, "no routing was found that fits"));
    if (ok) {
        candidate_free(&solution->routing);
        *solution = (Solution){contest.best, contest_objective(&contest), contest.bound};
        contest.best = (Candidate){0};
    }
    contest_free(&contest);
    return ok;
}
