/* Large-neighbourhood search (Shaw, 1998): a sub-MIP over the links around one node or two. */
#include "design/heuristics.h"

#include "base/vector.h"

double *distances_from_centres(DesignWorker *worker, int link)
{
    const Graph *graph = &worker->problem->graph;
    double *near = NEW(double, graph->node_count), *distance = NEW(double, graph->link_count);
    for (int e = 0; e < graph->link_count; e++)
        distance[e] = 0.2 + random_real(&worker->mip->random);
    vector_fill(near, INFINITY, graph->node_count);
    for (int centres = 1 + random_below(&worker->mip->random, 2); link < 0 && centres > 0; centres--)
        near[random_below(&worker->mip->random, graph->node_count)] = 0;
    if (link >= 0)
        near[graph->links[link].a] = near[graph->links[link].b] = 0;
    for (bool changed = true; changed;) {
        changed = false;
        for (int e = 0; e < graph->link_count; e++) {
            double *a = &near[graph->links[e].a], *b = &near[graph->links[e].b],
                   further = lesser(*a, *b) + distance[e];
            if (further < greater(*a, *b)) {
                *(*a < *b ? b : a) = further;
                changed = true;
            }
        }
    }
    for (int e = 0; e < graph->link_count; e++)
        distance[e] = greater(near[graph->links[e].a], near[graph->links[e].b]) + 0.1 * distance[e];
    free(near);
    return distance;
}

static void run(MipWorker *mip, void *size, double until)
{
    (void)until;
    double *distance = distances_from_centres(mip->context, -1);
    search_neighbourhood(mip->context, (Neighbourhood){.distance = distance}, size);
    free(distance);
}

const Heuristic heur_region = {{"region", sizeof(double), .applies = has_neighbourhoods}, run, .weight = 2};
