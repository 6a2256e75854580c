/*
 * Local search. Each step tries new thresholds for some of the pairs, and solves for a routing. The first
 * move all pairs; then ever fewer are drawn, those with wide ranges first.
 */
#include "volume/thresholds.h"

#include "base/limits.h"
#include "base/random.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { PATIENCE = 24, MOST_STEPS = 200, STEPS_A_SIZE = 3 };

#define WORTH_A_CHANGE 1e-5

/* Moves about `share` of the pairs to the same place in their ranges. */
static void propose(const Polytope *polytope, double share, double place, Random *random, double *thresholds)
{
    double *luck = NEW(double, polytope->width);
    int *order = NEW(int, polytope->width);
    for (int d = 0; d < polytope->width; d++)
        luck[d] = (polytope->high[d] - polytope->low[d]) * random_real(random);
    sort_descending(luck, polytope->width, order);
    for (int i = 0; i < share * polytope->width; i++) {
        int d = order[i];
        thresholds[d] = polytope->low[d] + place * (polytope->high[d] - polytope->low[d]);
    }
    free(luck);
    free(order);
}

void thresholds_improve(const RobustProblem *problem, double *thresholds, double bound, const Limits *limits,
                        RobustSolution *solution)
{
    static const double places[STEPS_A_SIZE] = {0.25, 0.5, 0.1};
    const Polytope *polytope = problem->polytope;
    Random random = {limits->seed};
    double *tried = NEW(double, polytope->width), share = 1;
    RobustProblem changed = *problem;
    changed.split.knee = tried;
    for (int i = 0, failures = 0; i < MOST_STEPS && failures < PATIENCE; i++) {
        double best = solution->routing.reserved ? solution->objective : MAX_VALUE;
        if (bound >= best * (1 - greater(limits->gap, WORTH_A_CHANGE)) || deadline_passed(limits->deadline))
            break;
        COPY(tried, thresholds, polytope->width);
        double place = share == 1 ? places[i % STEPS_A_SIZE] : 0.8 * random_real(&random);
        propose(polytope, share, place, &random, tried);
        RobustGoal goal = {limits->deadline, WORTH_A_CHANGE, &solution->routing.paths,
                           best * (1 - WORTH_A_CHANGE), true};
        RobustSolution found = {0};
        Error ignored;
        if (robust_solve(&changed, goal, &found, &ignored) && found.objective < goal.cutoff) {
            robust_routing_free(&solution->routing);
            *solution = (RobustSolution){found.routing, found.objective, solution->bound};
            COPY(thresholds, tried, polytope->width);
            failures = 0;
        } else {
            robust_routing_free(&found.routing);
            failures++;
        }
        if (i % STEPS_A_SIZE == STEPS_A_SIZE - 1 && failures >= STEPS_A_SIZE)
            share = greater(share / 3, 1.0 / polytope->width);
    }
    free(tried);
}
