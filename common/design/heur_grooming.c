/* Designs with single paths, from the simulated annealing of routing/groom.h. */
#include "design/heuristics.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/groom.h"

/* Rounds get longer as the search does, up to this effort. */
#define MOST_EFFORT 0.3

typedef struct {
    const DesignProblem *problem;
    double *counts;
} Buyer;

static Purchase buy(void *context, int link, double need)
{
    const Buyer *buyer = context;
    double usable = buyer->problem->states.at[0].utilization;
    double cost = offers_cover(buyer->problem, link, need * (1 + TOLERANCE_LOAD) / usable, buyer->counts);
    return (Purchase){cost, usable * offers_capacity(buyer->problem, link, buyer->counts)};
}

static void run(MipWorker *mip, void *state, double until)
{
    DesignWorker *worker = mip->context;
    bool *from_incumbent = state;
    const DesignProblem *problem = worker->problem;
    const Ints *matrices = &worker->oracle->active.matrices;
    Buyer buyer = {problem, NEW(double, problem->offers.count)};
    Series active = series_pick(problem->series, matrices->at, matrices->count);
    for (int k = 0; k < active.width; k++) /* a pair with traffic only in other matrices needs a path too */
        if (problem->peak[k] > 0 && active.values[k] == 0)
            active.values[k] = TOLERANCE_ROUNDING * problem->peak[k];
    GroomGoal goal = {buy,
                      &buyer,
                      mip->dual_bound * mip->model->cost_unit,
                      lesser(MOST_EFFORT, 0.001 + 0.1 * mip_work(worker->mip) / WORK_A_SECOND),
                      random_bits(&worker->mip->random),
                      worker->mip->deadline};
    Paths paths = {0};
    const RoutingTable *routings = &worker->incumbent.routings;
    if (*from_incumbent && routings->rows && routings->at[0]->single)
        paths_mix(&paths, &routings->at[0]->paths, 1);
    if (groom(&problem->demands, &active, &goal, &paths) < INFINITY) {
        design_suggest(worker, &paths);
        if (oracle_replay_suggestion(worker->oracle, true))
            trim_required(worker, until);
    }
    worker->mip->work += 2 * goal.effort * WORK_A_SECOND;
    *from_incumbent = random_below(&mip->random, 2);
    paths_free(&paths);
    series_free(&active);
    free(buyer.counts);
}

static bool applies(const MipWorker *mip)
{
    const DesignProblem *problem = design_of(mip)->problem;
    for (int k = 0; k < problem->demands.count; k++)
        if (commodity_is_diversified(&problem->demands.commodities[k]))
            return false;
    return problem->rules.unsplittable ||
           (problem->states.count == 1 && !problem->linear && !design_of(mip)->exchanges_links &&
            mip_work(mip) > 0.05 * WORK_A_SECOND);
}

const Heuristic heur_grooming = {{"grooming", sizeof(bool), .applies = applies}, run, .weight = 1};
