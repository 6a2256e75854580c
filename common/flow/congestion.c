#include "flow/congestion.h"

#include "base/vector.h"

static double utilisation(Router *router, const Graph *graph, const double *capacity, const double *volumes)
{
    double worst = 0;
    for (int lane = 0; lane < graph->lane_count; lane++) {
        const Terms *shares = router_shares(router, lane);
        double load = 0;
        for (int i = 0; i < shares->count; i++)
            load += shares->at[i].value * volumes[shares->at[i].index];
        if (load > 0)
            worst = greater(worst, load / capacity[lane]);
    }
    return worst;
}

void congestion_state(Router *router, const Graph *graph, const double *capacity)
{
    Terms amounts = {0};
    for (int lane = 0; lane < graph->lane_count; lane++) {
        if (capacity[lane] <= 0)
            router_close_lane(router, lane);
        else if (isinf(capacity[lane]))
            router_set_capacity(router, lane, INFINITY);
        else
            PUSH(amounts, (Term){lane, capacity[lane]});
    }
    router_add_supply(router, 1, INFINITY, &amounts);
    free(amounts.at);
}

Congestion congestion_solve(Router *router, const Graph *graph, const double *capacity, const double *volumes,
                            double enough, double hopeless, Deadline deadline)
{
    router_reset(router);
    congestion_state(router, graph, capacity);
    router_add_matrix(router, volumes);
    RouterGoal goal = router_goal(deadline);
    goal.enough = enough;
    goal.hopeless = hopeless;
    if (router_solve(router, &goal) == ROUTER_UNROUTABLE)
        return (Congestion){INFINITY, INFINITY};
    double upper = router_has_solution(router) ? utilisation(router, graph, capacity, volumes) : INFINITY;
    return (Congestion){lesser(router_bound(router), upper), upper};
}
