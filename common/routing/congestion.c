#include "routing/congestion.h"

#include "base/vector.h"

static double utilisation(RestrictedMaster *rmp, const Graph *graph, const double *capacity,
                          const double *volumes)
{
    double worst = 0;
    for (int lane = 0; lane < graph->lane_count; lane++) {
        const Terms *shares = rmp_shares(rmp, lane);
        double load = 0;
        for (int i = 0; i < shares->count; i++)
            load += shares->at[i].value * volumes[shares->at[i].index];
        if (load > 0)
            worst = greater(worst, load / capacity[lane]);
    }
    return worst;
}

void congestion_state(RestrictedMaster *rmp, const Graph *graph, const double *capacity)
{
    Terms amounts = {0};
    for (int lane = 0; lane < graph->lane_count; lane++) {
        if (capacity[lane] <= 0)
            rmp_close_lane(rmp, lane);
        else if (isinf(capacity[lane]))
            rmp_set_capacity(rmp, lane, INFINITY);
        else
            PUSH(amounts, (Term){lane, capacity[lane]});
    }
    rmp_add_supply(rmp, 1, INFINITY, &amounts);
    free(amounts.at);
}

Congestion congestion_solve(RestrictedMaster *rmp, const Graph *graph, const double *capacity,
                            const double *volumes, double enough, double hopeless, Deadline deadline)
{
    rmp_reset(rmp);
    congestion_state(rmp, graph, capacity);
    rmp_add_matrix(rmp, volumes);
    RmpGoal goal = rmp_goal(deadline);
    goal.enough = enough;
    goal.hopeless = hopeless;
    if (rmp_solve(rmp, &goal) == RMP_UNROUTABLE)
        return (Congestion){INFINITY, INFINITY};
    double upper = rmp_has_solution(rmp) ? utilisation(rmp, graph, capacity, volumes) : INFINITY;
    return (Congestion){lesser(rmp_bound(rmp), upper), upper};
}
