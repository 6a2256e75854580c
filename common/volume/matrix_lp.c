/* Routing one matrix on the lanes. */
#include "volume/dynamic.h"

#include "base/tolerance.h"
#include "base/vector.h"

void matrix_lp_start(MatrixLp *lp, const Lanes *lanes)
{
    *lp = (MatrixLp){.lanes = lanes,
                     .demands = split_demands(&(Split){.sets = 1}, &lanes->graph, lanes->network),
                     .load = NEW(double, lanes->graph.lane_count),
                     .allowance = 1};
    lp->rmp = rmp_new(&lp->demands);
}

void matrix_lp_free(MatrixLp *lp)
{
    rmp_free(lp->rmp);
    demands_free(&lp->demands);
    paths_free(&lp->paths);
    free(lp->load);
}

static void take_routing(MatrixLp *lp, const double *matrix)
{
    rmp_paths(lp->rmp, &lp->paths);
    paths_load(&lp->paths, &lp->lanes->graph, matrix, lp->load);
}

static bool solve_least_cost(MatrixLp *lp, const double *matrix, const double *reserved, Deadline deadline)
{
    const Lanes *lanes = lp->lanes;
    RestrictedMaster *rmp = lp->rmp;
    rmp_reset(rmp);
    for (int lane = 0; lane < lanes->graph.lane_count; lane++) {
        if (lanes->capacity[lane] <= 0)
            rmp_close_lane(rmp, lane);
        rmp_set_capacity(rmp, lane, reserved[lane]);
        rmp_add_supply(rmp, lanes->price[lane],
                       greater(lp->allowance * lanes->capacity[lane] - reserved[lane], 0),
                       &(Terms){&(Term){lane, 1}, 1, 1});
    }
    rmp_add_matrix(rmp, matrix);
    RmpGoal goal = rmp_goal(deadline);
    goal.enough = 0.01 * TOLERANCE_LOAD * lanes_cost(lanes, reserved);
    if (rmp_solve(rmp, &goal) == RMP_UNROUTABLE || !rmp_has_solution(rmp))
        return false;
    take_routing(lp, matrix);
    return lanes_congestion(lanes, lp->load) <= 1 + TOLERANCE_RESERVATION;
}

/* An LP that is infeasible by a hair has any bound at all, so it is solved again with that much more room. */
bool matrix_lp_least_cost(MatrixLp *lp, const double *matrix, const double *reserved, Deadline deadline)
{
    if (!solve_least_cost(lp, matrix, reserved, deadline))
        return false;
    double congestion = lanes_congestion(lp->lanes, lp->load);
    if (congestion <= lp->allowance * (1 + TOLERANCE_ROUNDING))
        return true;
    lp->allowance = congestion * (1 + TOLERANCE_ROUNDING);
    return solve_least_cost(lp, matrix, reserved, deadline);
}

bool matrix_lp_least_congestion(MatrixLp *lp, const double *matrix, double enough, Deadline deadline,
                                Congestion *congestion, Error *error)
{
    const Lanes *lanes = lp->lanes;
    *congestion =
        congestion_solve(lp->rmp, &lanes->graph, lanes->capacity, matrix, enough, INFINITY, deadline);
    if (isinf(congestion->lower))
        return lanes_disconnected(lanes, rmp_unroutable(lp->rmp), error);
    if (isinf(congestion->upper))
        return fail_with(error, STATUS_STOPPED, "stopped before every matrix had a routing");
    take_routing(lp, matrix);
    return true;
}
