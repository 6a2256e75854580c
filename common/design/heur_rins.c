/*
 * Relaxation induced neighbourhood search (Danna, Rothberg and Le Pape, 2005): a sub-MIP over the links on
 * which the incumbent and the root's LP solution differ most.
 */
#include "design/heuristics.h"

#include "base/vector.h"

double *distances_from_root(DesignWorker *worker)
{
    const DesignProblem *problem = worker->problem;
    double *distance = NEW(double, problem->graph.link_count),
           *root_counts = NEW(double, problem->offers.count);
    master_counts(worker->master, worker->mip->root_x, root_counts);
    for (int e = 0; e < problem->graph.link_count; e++) {
        double difference = 0;
        for (int j = problem->links[e].first; j < problem->links[e].end; j++)
            difference += fabs(root_counts[j] - worker->incumbent.counts[j]);
        distance[e] = -(lesser(difference, 1) + 0.15) * random_real(&worker->mip->random);
    }
    free(root_counts);
    return distance;
}

static void run(MipWorker *mip, void *size, double until)
{
    (void)until;
    double *distance = distances_from_root(mip->context);
    search_neighbourhood(mip->context, (Neighbourhood){.distance = distance}, size);
    free(distance);
}

const Heuristic heur_rins = {{"RINS", sizeof(double), .applies = has_neighbourhoods}, run, .weight = 1};
