/* Routing one matrix on the lanes. */
#include "volume/dynamic.h"

#include "base/tolerance.h"
#include "base/vector.h"

void courier_start(Courier *courier, const Lanes *lanes)
{
    *courier = (Courier){.lanes = lanes,
                         .demands = split_demands(&(Split){.sets = 1}, &lanes->graph, lanes->network),
                         .load = NEW(double, lanes->graph.lane_count)};
    courier->router = router_new(&courier->demands);
}

void courier_free(Courier *courier)
{
    router_free(courier->router);
    demands_free(&courier->demands);
    paths_free(&courier->paths);
    free(courier->load);
}

static void take_routing(Courier *courier, const double *matrix)
{
    router_paths(courier->router, &courier->paths);
    paths_load(&courier->paths, &courier->lanes->graph, matrix, courier->load);
}

bool carry_cheaply(Courier *courier, const double *matrix, const double *reserved, Deadline deadline)
{
    const Lanes *lanes = courier->lanes;
    Router *router = courier->router;
    router_reset(router);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        if (lanes->capacity[lane] <= 0)
            router_close_lane(router, lane);
        router_set_capacity(router, lane, reserved[lane]);
        router_add_supply(router, lanes->price[lane], greater(lanes->capacity[lane] - reserved[lane], 0),
                          &(Terms){&(Term){lane, 1}, 1, 1});
    }
    router_add_matrix(router, matrix);
    RouterGoal goal = router_goal(deadline);
    goal.enough = 0.01 * TOLERANCE_LOAD * lanes_cost(lanes, reserved);
    if (router_solve(router, &goal) == ROUTER_UNROUTABLE || !router_has_solution(router))
        return false;
    take_routing(courier, matrix);
    return lanes_congestion(lanes, courier->load) <= 1 + TOLERANCE_RESERVATION;
}

bool carry_evenly(Courier *courier, const double *matrix, double enough, Deadline deadline,
                  Congestion *congestion, Error *error)
{
    const Lanes *lanes = courier->lanes;
    *congestion =
        congestion_solve(courier->router, &lanes->graph, lanes->capacity, matrix, enough, INFINITY, deadline);
    if (isinf(congestion->lower))
        return lanes_disconnected(lanes, router_unroutable(courier->router), error);
    if (isinf(congestion->upper))
        return fail_with(error, STATUS_STOPPED, "stopped before every matrix had a routing");
    take_routing(courier, matrix);
    return true;
}
