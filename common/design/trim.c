/* For heuristics that start with too much capacity: takes away what can be spared. */
#include "design/heuristics.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

/* A round may run over its share of work by this much rather than stop halfway. */
#define OVERTIME (0.5 * WORK_A_SECOND)

/* In pairs times links: up to this size the oracle is quick, and beyond it after work that grows as the
 * square. */
#define QUICK_SIZE 1e5
#define QUICK_WORK 0.03

/* Gives the link the largest cheaper purchase that it can find. False where it has nothing to give up. */
static bool step_down(const DesignProblem *problem, int e, double *counts)
{
    const LinkOffers *link = &problem->links[e];
    double cost = offers_cost(problem, e, counts), capacity = offers_capacity(problem, e, counts),
           low = link->installed;
    if (cost <= 0)
        return false;
    for (int halvings = 0; halvings < 40 && capacity - low > problem->offers.at[link->first].capacity / 64;
         halvings++) {
        double middle = (low + capacity) / 2;
        *(offers_cover(problem, e, middle, NULL) < cost * (1 - TOLERANCE_ROUNDING) ? &low : &capacity) =
            middle;
    }
    offers_cover(problem, e, low, counts);
    return true;
}

/* Links go in the order of what a step down saves for the load that it displaces. */
static void order_links(DesignWorker *worker, const double *counts, const double *load, int spared,
                        int *order)
{
    const DesignProblem *problem = worker->problem;
    double *merit = NEW(double, problem->graph.link_count), *trial = CLONE(counts, problem->offers.count);
    for (int e = 0; e < problem->graph.link_count; e++) {
        const GraphLink *link = &problem->graph.links[e];
        if (!step_down(problem, e, trial))
            continue;
        double used = greater(load[link->lane], load[link->lane + (link->model == LINKS_BIDIRECTED)]);
        double displaced = greater(0, used - offers_capacity(problem, e, trial)) +
                           0.1 * problem->offers.at[problem->links[e].first].capacity;
        merit[e] = (offers_cost(problem, e, counts) - offers_cost(problem, e, trial)) / displaced *
                   (0.5 + random_real(&worker->mip->random));
    }
    if (spared >= 0)
        merit[spared] = 0;
    sort_descending(merit, problem->graph.link_count, order);
    worker->mip->work += 3000 * problem->offers.count;
    free(merit);
    free(trial);
}

void trim_design(DesignWorker *worker, double *counts, int spared, double until)
{
    const DesignProblem *problem = worker->problem;
    int links = problem->graph.link_count, offers = problem->offers.count, *order = NEW(int, links);
    bool *stuck = NEW(bool, links), moved = !problem->linear && oracle_is_quick(worker->mip);
    double *trial = NEW(double, offers), *load = CLONE(worker->oracle->required, problem->graph.lane_count);
    while (moved) {
        moved = false;
        order_links(worker, counts, load, spared, order);
        for (int i = 0;
             i < links && mip_work(worker->mip) < until + OVERTIME && !deadline_passed(worker->mip->deadline);
             i++) {
            int e = order[i];
            COPY(trial, counts, offers);
            stuck[e] = stuck[e] || !step_down(problem, e, trial) || !design_is_feasible(worker, trial);
            if (stuck[e])
                continue;
            COPY(counts, trial, offers);
            COPY(load, worker->oracle->required, problem->graph.lane_count);
            moved = true;
        }
    }
    if (problem_cost(problem, counts) < worker->incumbent.cost)
        design_try(worker, counts);
    free(order);
    free(stuck);
    free(trial);
    free(load);
}

void trim_required(DesignWorker *worker, double until)
{
    const DesignProblem *problem = worker->problem;
    double *counts = NEW(double, problem->offers.count);
    if (problem->states.count > 1 && worker->oracle->required_known &&
        offers_cover_loads(problem, worker->oracle->required, counts))
        design_grow(worker, counts);
    /* Each refusal leaves routings that overload: buy what they need, and ask again. */
    for (int tries = 0; tries < 5 && worker->oracle->required_known &&
                        offers_cover_loads(problem, worker->oracle->required, counts);
         tries++) {
        bool cheaper = problem_cost(problem, counts) < worker->incumbent.cost;
        if (cheaper
                ? design_try(worker, counts) == ORACLE_FEASIBLE
                : !problem->linear && oracle_is_quick(worker->mip) && design_is_feasible(worker, counts)) {
            trim_design(worker, counts, -1, until);
            break;
        }
        if (!cheaper)
            break;
    }
    free(counts);
}

bool oracle_is_quick(const MipWorker *mip)
{
    const DesignWorker *worker = design_of(mip);
    double size = (double)worker->problem->demands.count * worker->problem->graph.link_count;
    return (!worker->exchanges_links && worker->problem->states.count == 1) || size < QUICK_SIZE ||
           mip_work(mip) > QUICK_WORK * size * size;
}

bool can_trim(const MipWorker *mip)
{
    const DesignProblem *problem = design_of(mip)->problem;
    return oracle_is_quick(mip) && !problem->linear && !(problem->rules.unsplittable && problem->one_routing);
}
