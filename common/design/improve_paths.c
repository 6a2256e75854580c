/* Designs with single paths, from the grooming search that lightpath design uses too. */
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
    double cost = offers_cover(buyer->problem, link, need * (1 + TOLERANCE_LOAD), buyer->counts);
    return (Purchase){cost, offers_capacity(buyer->problem, link, buyer->counts)};
}

void improve_paths(Search *search, double *reach, double until)
{
    const DesignProblem *problem = search->problem;
    Carrier *carrier = &search->carrier;
    Buyer buyer = {problem, NEW(double, problem->offers.count)};
    Series working = series_pick(problem->series, carrier->working.at, carrier->working.count);
    for (int k = 0; k < working.width; k++) /* a pair with traffic only in other matrices needs a path too */
        if (problem->peak[k] > 0 && working.values[k] == 0)
            working.values[k] = TOLERANCE_ROUNDING * problem->peak[k];
    GroomGoal goal = {buy,
                      &buyer,
                      search->proven * search->model->cost_unit,
                      lesser(MOST_EFFORT, 0.001 + 0.1 * search_work(search) / WORK_A_SECOND),
                      random_bits(&search->random),
                      search->deadline};
    Paths paths = {0};
    if (*reach > 0.5 && search->best.proof.count && search->best.proof.routes[0]->single)
        paths_mix(&paths, &search->best.proof.routes[0]->paths, 1);
    if (groom(&problem->demands, &working, &goal, &paths) < INFINITY) {
        carrier_suggest(carrier, &paths);
        if (carrier_replay_latest(carrier))
            trim_loads(search, until);
    }
    search->work += 2 * goal.effort * WORK_A_SECOND;
    *reach = random_real(&search->random);
    paths_free(&paths);
    series_free(&working);
    free(buyer.counts);
}
