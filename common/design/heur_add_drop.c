/* Add and drop: adds a module or two to the incumbent, and sees what else can then go. */
#include "design/heuristics.h"

#include "base/vector.h"

static void run(MipWorker *mip, void *state, double until)
{
    DesignWorker *worker = mip->context;
    double *extra = state;
    const DesignProblem *problem = worker->problem;
    double *counts = CLONE(worker->incumbent.counts, problem->offers.count);
    int spared = -1;
    for (int added = 0; added < 1 + (int)*extra && problem->offers.count; added++) {
        const Offer *offer = &problem->offers.at[random_below(&mip->random, problem->offers.count)];
        double capacity = offers_capacity(problem, offer->link, counts) +
                          (problem->single_module ? 1e-3 : 1) * offer->capacity;
        spared = offer->link;
        offers_cover(problem, spared, lesser(capacity, offers_most_capacity(problem, spared)), counts);
    }
    *extra = 5 * random_real(&mip->random);
    trim_design(worker, counts, spared, until);
    free(counts);
}

static bool applies(const MipWorker *mip)
{
    return mip->incumbent.cost < INFINITY && can_trim(mip);
}

const Heuristic heur_add_drop = {{"add and drop", sizeof(double), .applies = applies}, run, .weight = 1};
