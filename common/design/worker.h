/*
 * What network design adds to a worker of the search: the Benders subproblem, the present point in the
 * planner's terms, and the incumbent with its routings. Plugins find it in MipWorker.context.
 */
#ifndef DESIGN_WORKER_H
#define DESIGN_WORKER_H

#include "design/master.h"
#include "mip/worker.h"
#include "routing/oracle.h"

/* The last capacities that an oracle did not accept, so that it is not asked twice in a row. */
typedef struct {
    double *capacity; /* by link */
    OracleStatus status;
    int matrix, state; /* that failed, after ORACLE_INFEASIBLE */
} LastRefusal;

typedef struct {
    MipWorker *mip;
    const DesignProblem *problem;
    const Master *master;
    const struct CutStates *cut_states;
    Oracle *oracle;      /* asked about capacities, in every state */
    Oracle *load_oracle; /* asked about the loads that routing costs are paid on; NULL without those */
    Design incumbent;
    bool exchanges_links; /* heur_link_exchange.c suits the problem */

    /* The point that cuts should cut off. */
    double *counts;                  /* by offer */
    double *capacity, *loads, *open; /* by link; `open` is 1 where capacity is installed */

    /* For several separators. */
    LIST(MetricInequality) metrics; /* the oracle's recent ones */
    int next_metric;
    struct NodeSets *node_sets;

    FailureStates normal_state; /* the load oracle's */
    LastRefusal refusal, load_refusal;
} DesignWorker;

static inline const DesignWorker *design_of(const MipWorker *mip)
{
    return mip->context;
}

/* ---- worker.c ---- */

/* All that the workers share. */
typedef struct {
    const Master *master;
    const struct CutStates *cut_states;
    const bool *usable; /* by link: whether it can have capacity */
} DesignShared;

/* Borrows its argument. Release it with design_application_free. */
MipApplication design_application(const DesignShared *shared);
void design_application_free(MipApplication *application);

/* Takes a copy if it is cheaper than the incumbent. */
void design_adopt(DesignWorker *worker, const Design *design);

void design_capacities(const DesignProblem *problem, const double *counts, double *capacity);

/* ---- subproblem.c ---- */

/*
 * Asks the oracle about a design, and turns a no into feasibility cuts. A design that is feasible and cheaper
 * than the incumbent takes its place, less whatever its routings do not use.
 */
OracleStatus design_try(DesignWorker *worker, const double *counts);

/* With routing costs, after a yes to design_try: the same for a normal state within these loads, by link. */
OracleStatus design_try_loads(DesignWorker *worker, const double *counts, const double *loads);

/* Tries the design that the oracle's last routings require. */
OracleStatus design_try_required(DesignWorker *worker);

/* As design_try, but on the active scenarios alone, and it adopts nothing. */
OracleStatus design_ask(DesignWorker *worker, const double *counts);

/* The same for whole counts. It asks the cut pool first. */
bool design_is_feasible(DesignWorker *worker, const double *counts);

/* Buys more, link by link, until the active scenarios fit. The oracle then has what they require. */
bool design_grow(DesignWorker *worker, double *counts);

/* A routing of the normal state, for the oracles to try first. Takes over the paths. */
void design_suggest(DesignWorker *worker, Paths *paths);

/* Turns the oracles' metric inequalities into cuts for the present point, and keeps them for later ones. */
void design_take_cuts(DesignWorker *worker);

/* ---- branch_loads.c ---- */

/*
 * For a point that no single paths fit, though split ones do. `first` is the first of the master's columns
 * for what the oracle was asked about. As ConstraintHandler.branch.
 */
bool branch_on_loads(DesignWorker *worker, Oracle *oracle, const LastRefusal *refusal, int first,
                     Branching *branching);

#endif
