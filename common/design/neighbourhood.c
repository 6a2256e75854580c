/* For large-neighbourhood search: keeps most of the incumbent, and solves a sub-MIP for the rest. */
#include "design/heuristics.h"

#include "base/sort.h"
#include "base/vector.h"

enum { FEWEST_LINKS = 6, FIRST_LINKS = 20 };

/* A sub-MIP gets this share of the work done so far, between these amounts. */
#define WORK_SHARE 0.02
#define LEAST_WORK (0.0005 * WORK_A_SECOND)
#define MOST_WORK (0.4 * WORK_A_SECOND)

/* Keeps the link's columns between their values in two points. */
static void confine(const DesignWorker *worker, int e, const double *one, const double *other, double *lower,
                    double *upper)
{
    const LinkOffers *link = &worker->problem->links[e];
    int open = worker->master->open[e];
    for (int j = link->first; j < link->end && !worker->problem->linear; j++) {
        lower[j] = lesser(one[j], other[j]);
        upper[j] = greater(one[j], other[j]);
    }
    if (open >= 0) {
        lower[open] = lesser(one[open], other[open]);
        upper[open] = greater(one[open], other[open]);
    }
}

static bool differs(const LinkOffers *link, const double *one, const double *other)
{
    return memcmp(one + link->first, other + link->first, (size_t)(link->end - link->first) * sizeof *one) !=
           0;
}

void search_neighbourhood(DesignWorker *worker, Neighbourhood neighbourhood, double *size)
{
    const DesignProblem *problem = worker->problem;
    MipWorker *mip = worker->mip;
    const double *x = mip->incumbent.x, *mate = neighbourhood.mate;
    int links = problem->graph.link_count, *order = NEW(int, links);
    double *lower = NEW(double, mip->model->width), *upper = CLONE(mip->model->upper.at, mip->model->width);
    sort_ascending(neighbourhood.distance, links, order);
    if (*size == 0)
        *size = lesser(0.5, (double)FIRST_LINKS / links);
    int left = (int)lesser(links - 1, greater(FEWEST_LINKS, *size * links));
    for (int i = 0; i < links; i++) {
        bool is_free = left > 0 && (!mate || differs(&problem->links[order[i]], x, mate));
        left -= is_free;
        if (mate || !is_free)
            confine(worker, order[i], x, is_free ? mate : x, lower, upper);
    }
    if (neighbourhood.forced) {
        int j = neighbourhood.forced->column;
        (neighbourhood.forced->upper ? upper : lower)[j] = neighbourhood.forced->value;
    }
    double done = mip_work(mip);
    double work =
        neighbourhood.work > 0 ? neighbourhood.work : lesser(WORK_SHARE * done, MOST_WORK) + LEAST_WORK;
    bool finished = mip_solve_sub(mip, lower, upper, done + work);
    *size = greater(0.01, lesser(0.9, *size * (!finished ? 0.93 : left == 0 ? 1.05 : 1)));
    free(lower);
    free(upper);
    free(order);
}

bool has_neighbourhoods(const MipWorker *mip)
{
    const DesignWorker *worker = design_of(mip);
    const DesignProblem *problem = worker->problem;
    return mip->incumbent.cost < INFINITY && oracle_is_quick(mip) && problem->graph.link_count > 1 &&
           (!problem->linear || problem->rules.setup_costs) &&
           (!problem->rules.unsplittable || !problem->one_routing || worker->master->routed.count);
}
