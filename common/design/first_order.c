#include "design/first_order.h"

#include "base/tolerance.h"
#include "base/vector.h"

/* It runs from this many pairs times failures on, and only with at least this much work for each. */
#define MANY_ROUTES 2e4
#define LEAST_WORK_A_ROUTE 4000

#define TIME_SHARE 0.65

/* Times that the design may grow for a matrix that was not active. */
enum { GROWTH_ROUNDS = 8 };

/* What is missing from the inequality costs at least the best price at which any link supplies it. */
static double bound_of(const MetricInequality *cut, const DimensionGoal *goal)
{
    double missing = cut->need, price = INFINITY;
    for (const Term *term = cut->links.at; term < cut->links.at + cut->links.count; term++) {
        if (goal->least[term->index] > 0)
            missing -= term->value * goal->least[term->index];
        if (goal->most[term->index] > goal->least[term->index])
            price = lesser(price, goal->weight[term->index] / term->value);
    }
    return missing > 0 && price < INFINITY ? missing * price * (1 - TOLERANCE_CHECK) : 0;
}

typedef struct {
    const DesignProblem *problem;
    double *counts;
} ModuleChoice;

static Purchase buy(void *context, int link, double need)
{
    const ModuleChoice *choice = context;
    double cost = offers_cover(choice->problem, link, need, choice->counts);
    return (Purchase){cost, offers_capacity(choice->problem, link, choice->counts)};
}

static void try_required(DesignWorker *worker)
{
    double *counts = NEW(double, worker->problem->offers.count);
    bool open = offers_cover_loads(worker->problem, worker->oracle->required, counts);
    for (int round = 0; open && round < GROWTH_ROUNDS; round++)
        open = design_try(worker, counts) == ORACLE_INFEASIBLE && design_grow(worker, counts);
    free(counts);
}

double first_order_start(DesignWorker *worker, const Limits *limits)
{
    const DesignProblem *problem = worker->problem;
    Oracle *oracle = worker->oracle;
    int links = problem->graph.link_count;
    double routes = (double)problem->demands.count * (problem->states.count - 1);
    double work = problem->rules.effort > 0 ? problem->rules.effort * WORK_A_SECOND : INFINITY;
    if (routes < MANY_ROUTES || work < LEAST_WORK_A_ROUTE * routes)
        return 0;
    double *least = NEW(double, 3 * links), *most = least + links, *weight = most + links;
    for (int e = 0; e < links; e++) {
        least[e] = problem->links[e].installed;
        most[e] = offers_most_capacity(problem, e);
        weight[e] = most[e] > least[e] ? offers_unit_cost(problem, e) : 0;
    }
    ModuleChoice choice = {problem, NEW(double, problem->offers.count)};
    DimensionGoal goal = {least,
                          most,
                          weight,
                          work,
                          limits->threads,
                          deadline_share(limits->deadline, TIME_SHARE),
                          problem->linear ? NULL : buy,
                          &choice};
    bool routed = oracle_dimension_states(oracle, &goal);
    double bound = bound_of(&oracle->cuts.at[oracle->cuts.count - 1], &goal);
    design_take_cuts(worker);
    if (routed && !problem->rules.unsplittable)
        try_required(worker);
    free(least);
    free(choice.counts);
    return bound;
}
