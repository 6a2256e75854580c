/* Which heuristic runs next: the one that has had least work for what it has brought. */
#include "design/heuristics.h"

#include "base/vector.h"

/* Without fixed charges every round would give the same design. */
static bool has_slopes(const Search *search)
{
    return !search->problem->linear || search->problem->rules.setup_costs || !search->sloped;
}

static bool has_modules(const Search *search)
{
    return !search->problem->linear && !(search->problem->rules.unsplittable && search->problem->one_routing);
}

static bool can_vary(const Search *search)
{
    const DesignProblem *problem = search->problem;
    return search->best.cost < INFINITY && (problem->linear ? problem->rules.setup_costs : true) &&
           (!problem->rules.unsplittable || !problem->one_routing || search->model->routed.count);
}

static bool can_drop(const Search *search)
{
    return search->best.cost < INFINITY && has_modules(search);
}

static bool has_single_paths(const Search *search)
{
    const DesignProblem *problem = search->problem;
    for (int k = 0; k < problem->demands.count; k++)
        if (commodity_is_diversified(&problem->demands.commodities[k]))
            return false;
    return problem->rules.unsplittable || (!problem->rules.restoration.links && !problem->linear &&
                                           search_work(search) > 0.05 * WORK_A_SECOND);
}

static const struct {
    void (*run)(Search *search, double *reach, double until);
    bool (*applies)(const Search *search);
    double weight;
} heuristics[] = {
    {improve_paths, has_single_paths, 1},    {improve_by_slopes, has_slopes, 0.3},
    {improve_by_rounding, has_modules, 0.3}, {improve_by_dropping, can_drop, 1},
    {improve_region, can_vary, 2},           {improve_disagreement, can_vary, 1},
};

_Static_assert(LENGTH(heuristics) <= MOST_METHODS, "a ledger for each heuristic");

void search_improve(Search *search, double until)
{
    while (search_work(search) < until && !deadline_passed(search->deadline) &&
           search->proven < search->cutoff) {
        int next = -1;
        double least = INFINITY;
        for (int h = 0; h < LENGTH(heuristics); h++) {
            const Ledger *ledger = &search->heuristics[h];
            double debt = ledger->work / (heuristics[h].weight * sqrt(1.0 + (double)ledger->successes));
            if (debt < least && heuristics[h].applies(search)) {
                least = debt;
                next = h;
            }
        }
        if (next < 0)
            return;
        Ledger *ledger = &search->heuristics[next];
        double cost = search->best.cost, before = search_work(search);
        search->at_root = false;
        heuristics[next].run(search, &search->reach[next], until);
        search->work += 1e4; /* so that even an idle round moves things on */
        ledger->work += search_work(search) - before;
        ledger->calls++;
        ledger->successes += search->best.cost < cost && cost < INFINITY;
    }
}
