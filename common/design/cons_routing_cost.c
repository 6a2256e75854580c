/*
 * The constraint that the loads on which routing costs are paid carry every matrix when nothing has failed:
 * (2) in master.h. These are the optimality cuts of Benders decomposition, with a column for each link.
 */
#include "design/plugins.h"
#include "design/worker.h"

typedef struct {
    OracleStatus status; /* of the last point checked */
} RoutingCostState;

/* cons_capacity.c has just accepted the point. */
static CheckResult check(MipWorker *mip, void *own)
{
    DesignWorker *worker = mip->context;
    RoutingCostState *state = own;
    state->status = mip->violated ? ORACLE_UNKNOWN : design_try_loads(worker, worker->counts, worker->loads);
    return state->status == ORACLE_FEASIBLE     ? CHECK_FEASIBLE
           : state->status == ORACLE_INFEASIBLE ? CHECK_INFEASIBLE
                                                : CHECK_UNKNOWN;
}

static bool branch(MipWorker *mip, void *own, Branching *branching)
{
    DesignWorker *worker = mip->context;
    if (((const RoutingCostState *)own)->status == ORACLE_INFEASIBLE && worker->master->first_required >= 0 &&
        branch_on_loads(worker, worker->load_oracle, &worker->load_refusal, worker->master->first_load,
                        branching))
        return true;
    return false;
}

static bool applies(const MipWorker *mip)
{
    return design_of(mip)->load_oracle != NULL;
}

const ConstraintHandler cons_routing_cost = {
    .plugin = {"routing cost", sizeof(RoutingCostState), .applies = applies},
    .check = check,
    .branch = branch};
