/*
 * The constraint that the capacities carry every matrix in every failure state: (1) in master.h. A whole
 * point goes to the oracle, whose no is a Benders feasibility cut (Benders, 1962).
 */
#include "design/plugins.h"
#include "design/worker.h"

typedef struct {
    OracleStatus status; /* of the last point checked */
} CapacityState;

static CheckResult check(MipWorker *mip, void *own)
{
    DesignWorker *worker = mip->context;
    CapacityState *state = own;
    const DesignProblem *problem = worker->problem;
    for (int j = 0; j < problem->offers.count; j++) {
        int open = worker->master->open[problem->offers.at[j].link];
        if (!problem->linear)
            worker->counts[j] = round(worker->counts[j]);
        else if (open >= 0 && mip->x[open] < 0.5)
            worker->counts[j] = 0;
    }
    state->status = design_try(worker, worker->counts);
    return state->status == ORACLE_FEASIBLE     ? CHECK_FEASIBLE
           : state->status == ORACLE_INFEASIBLE ? CHECK_INFEASIBLE
                                                : CHECK_UNKNOWN;
}

/* Any design that is no larger fails too, so branch on the cheapest column that can still grow. */
static void branch_on_growth(const DesignWorker *worker, Branching *branching)
{
    const Tableau *lp = &worker->mip->lp;
    for (int j = 0; j < worker->master->first_hardware; j++) {
        double value = round(lp->x[j]);
        if (value >= tableau_column(lp, j)->upper ||
            (branching->column >= 0 && lp->reduced[j] >= lp->reduced[branching->column]))
            continue;
        branching->column = j;
        branching->down = value;
        branching->up = value + 1;
    }
}

static bool branch(MipWorker *mip, void *own, Branching *branching)
{
    DesignWorker *worker = mip->context;
    const DesignProblem *problem = worker->problem;
    bool infeasible = ((const CapacityState *)own)->status == ORACLE_INFEASIBLE;
    int first = worker->master->first_required;
    if (infeasible && first >= 0 &&
        branch_on_loads(worker, worker->oracle, &worker->refusal, first, branching))
        return true;
    if (branching->column >= 0 || problem->linear || (!infeasible && problem->one_routing) ||
        !mip_is_whole(mip, mip->model->width))
        return false;
    branch_on_growth(worker, branching);
    return infeasible;
}

/* Until a design is known, whether single paths fit at all matters more than whole modules. */
static bool wants_branch(MipWorker *mip, void *own)
{
    DesignWorker *worker = mip->context;
    CapacityState *state = own;
    if (worker->master->first_required < 0 || mip->incumbent.cost < INFINITY)
        return false;
    state->status = design_ask(worker, worker->counts);
    return state->status == ORACLE_INFEASIBLE;
}

const ConstraintHandler cons_capacity = {.plugin = {.name = "capacity", .state_size = sizeof(CapacityState)},
                                         .check = check,
                                         .branch = branch,
                                         .wants_branch = wants_branch};
