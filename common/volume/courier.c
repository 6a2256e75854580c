/* Routing one matrix on the lanes. */
#include "volume/dynamic.h"

#include "base/tolerance.h"
#include "base/vector.h"

void courier_start(Courier *courier, const Lanes *lanes)
{
    *courier = (Courier){.lanes = lanes,
                         .demands = split_demands(&(Split){.sets = 1}, &lanes->graph, lanes->network),
                         .load = NEW(double, lanes->graph.lane_count)};
    courier->rmp = rmp_new(&courier->demands);
}

void courier_free(Courier *courier)
{
    rmp_free(courier->rmp);
    demands_free(&courier->demands);
    paths_free(&courier->paths);
    free(courier->load);
}

static void take_routing(Courier *courier, const double *matrix)
{
    rmp_paths(courier->rmp, &courier->paths);
    paths_load(&courier->paths, &courier->lanes->graph, matrix, courier->load);
}

bool carry_cheaply(Courier *courier, const double *matrix, const double *reserved, Deadline deadline)
{
    const Lanes *lanes = courier->lanes;
    RestrictedMaster *rmp = courier->rmp;
    rmp_reset(rmp);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        if (lanes->capacity[lane] <= 0)
            rmp_close_lane(rmp, lane);
        rmp_set_capacity(rmp, lane, reserved[lane]);
        rmp_add_supply(rmp, lanes->price[lane], greater(lanes->capacity[lane] - reserved[lane], 0),
                       &(Terms){&(Term){lane, 1}, 1, 1});
    }
    rmp_add_matrix(rmp, matrix);
    RmpGoal goal = rmp_goal(deadline);
    goal.enough = 0.01 * TOLERANCE_LOAD * lanes_cost(lanes, reserved);
    if (rmp_solve(rmp, &goal) == RMP_UNROUTABLE || !rmp_has_solution(rmp))
        return false;
    take_routing(courier, matrix);
    return lanes_congestion(lanes, courier->load) <= 1 + TOLERANCE_RESERVATION;
}

bool carry_evenly(Courier *courier, const double *matrix, double enough, Deadline deadline,
                  Congestion *congestion, Error *error)
{
    const Lanes *lanes = courier->lanes;
    *congestion =
        congestion_solve(courier->rmp, &lanes->graph, lanes->capacity, matrix, enough, INFINITY, deadline);
    if (isinf(congestion->lower))
        return lanes_disconnected(lanes, rmp_unroutable(courier->rmp), error);
    if (isinf(congestion->upper))
        return fail_with(error, STATUS_STOPPED, "stopped before every matrix had a routing");
    take_routing(courier, matrix);
    return true;
}
