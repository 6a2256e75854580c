/* For large-neighbourhood search: keeps most of the incumbent, and solves a sub-MIP for the rest. */
#include "design/heuristics.h"

#include "base/sort.h"
#include "base/vector.h"

enum { FEWEST_LINKS = 6, FIRST_LINKS = 20 };

/* A sub-MIP gets this share of the work done so far, between these amounts. */
#define WORK_SHARE 0.02
#define LEAST_WORK (0.0005 * WORK_A_SECOND)
#define MOST_WORK (0.4 * WORK_A_SECOND)

/* Fixes all links but the first `count` of `order`. Returns whether the sub-MIP was solved to the end. */
static bool solve_rest(DesignWorker *worker, const int *order, int count)
{
    const DesignProblem *problem = worker->problem;
    MipWorker *mip = worker->mip;
    const double *x = mip->incumbent.x;
    double *lower = NEW(double, mip->model->width), *upper = CLONE(mip->model->upper.at, mip->model->width);
    for (int i = count; i < problem->graph.link_count; i++) {
        const LinkOffers *link = &problem->links[order[i]];
        int open = worker->master->open[order[i]];
        for (int j = link->first; j < link->end && !problem->linear; j++)
            lower[j] = upper[j] = x[j];
        if (open >= 0)
            lower[open] = upper[open] = x[open];
    }
    double work = mip_work(mip);
    bool finished =
        mip_solve_sub(mip, lower, upper, work + lesser(WORK_SHARE * work, MOST_WORK) + LEAST_WORK);
    free(lower);
    free(upper);
    return finished;
}

void search_neighbourhood(DesignWorker *worker, const double *distance, double *size)
{
    int links = worker->problem->graph.link_count, *order = NEW(int, links);
    sort_ascending(distance, links, order);
    if (*size == 0)
        *size = lesser(0.5, (double)FIRST_LINKS / links);
    int count = (int)lesser(links - 1, greater(FEWEST_LINKS, *size * links));
    *size = greater(0.01, lesser(0.9, *size * (solve_rest(worker, order, count) ? 1.05 : 0.93)));
    free(order);
}

bool has_neighbourhoods(const MipWorker *mip)
{
    const DesignWorker *worker = design_of(mip);
    const DesignProblem *problem = worker->problem;
    return mip->incumbent.cost < INFINITY && problem->graph.link_count > 1 &&
           (!problem->linear || problem->rules.setup_costs) &&
           (!problem->rules.unsplittable || !problem->one_routing || worker->master->routed.count);
}
