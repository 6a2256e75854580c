/* Randomised rounding: the root's capacities, each stretched or shrunk a little, rounded up and trimmed. */
#include "design/heuristics.h"

#include <limits.h>

#include "base/vector.h"

static void run(MipWorker *mip, void *state, double until)
{
    DesignWorker *worker = mip->context;
    double *noise = state;
    const DesignProblem *problem = worker->problem;
    int links = problem->graph.link_count;
    double *capacity = NEW(double, links), *counts = NEW(double, problem->offers.count);
    master_counts(worker->master, mip->root_x, counts);
    design_capacities(problem, counts, capacity);
    for (int e = 0; e < links; e++) {
        const LinkOffers *link = &problem->links[e];
        double wanted = capacity[e] * (1 + *noise * (random_real(&mip->random) - 0.3));
        if (link->first < link->end && random_real(&mip->random) < *noise / 2)
            wanted = greater(wanted, link->installed + problem->offers.at[link->first].capacity);
        offers_cover(problem, e, lesser(wanted, offers_most_capacity(problem, e)), counts);
    }
    design_capacities(worker->problem, counts, capacity);
    if (problem->states.count == 1) {
        oracle_check(worker->oracle, capacity,
                     (OracleQuery){.single = true, .open_first = true, .cuts = INT_MAX});
        trim_required(worker, until);
    } else if (design_grow(worker, counts)) { /* that takes no LP for each failure */
        trim_required(worker, until);
    }
    *noise = 0.5 * random_real(&mip->random);
    free(capacity);
    free(counts);
}

const Heuristic heur_rounding = {{"rounding", sizeof(double), .applies = can_trim}, run, .weight = 0.3};
