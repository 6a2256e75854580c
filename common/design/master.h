/*
 * The Benders master problem. With n(m) for the count of offer m on link e, o(e) for whether anything is
 * bought there, and w(e) for the capacity that the link's greatest load takes when nothing has failed:
 *
 *     minimise    sum of cost(m) n(m) + setup(e) o(e) + routing(e) w(e), plus the hardware's cost
 *
 *     subject to  c(e) = installed(e) + sum of capacity(m) n(m)
 *                 n(m) <= most(m) o(e),   and under explicit capacities sum of n(m) <= 1 on each link
 *                 w(e) <= c(e)
 *                 sum of length(e) c(e) >= sum of distance(k) volume(k, t) / utilisation(s)        (1)
 *                 sum of length(e) w(e) >= sum of distance(k) volume(k, t) / utilisation(normal)   (2)
 *                 the hardware's rows (master_hardware.c)
 *
 * Flows are not in it. The metric inequalities (1), for all lengths, matrices t and failure states s, stand
 * for them: distance(k) is what pair k's cheapest routing costs under those lengths in that state. They are
 * the feasibility cuts of the subproblem, which is the oracle; cons_capacity.c generates them. The rows (2)
 * and the columns w exist only with routing costs; cons_routing_cost.c generates those.
 *
 * The columns are not n itself. Column m counts the link's modules of that size or larger. So the first says
 * whether the link is used at all, and branching on a later one splits its choices into smaller and larger.
 * After those come o, the hardware, aggregate variables, w, and for a small unsplittable problem the capacity
 * that each link's loads require in any state, and paths (master_paths.c).
 */
#ifndef DESIGN_MASTER_H
#define DESIGN_MASTER_H

#include "design/problem.h"
#include "mip/model.h"
#include "routing/route_set.h"

typedef struct {
    const DesignProblem *problem;
    MipModel mip;
    int *open; /* by link: a whole-number column that is at least 1 where anything is bought, or -1 */
    int first_hardware;    /* each node has a column for each node design, then for each card */
    int first_aggregate;   /* sums of the links' columns, which are there only to branch on */
    LIST(Ints) aggregates; /* the columns of each sum */
    int first_load;        /* w, a column for each link; or -1 */
    int first_required;    /* likewise the required capacities */
    double load_unit;      /* of those two */
    int first_path;        /* each routed matrix, or the one routing, has a column for each pair and arc */
    Ints routed; /* those matrices; under static routing just one entry, or none where it is too large */
} Master;

/* A design that is known to be feasible. It owns its arrays. */
typedef struct {
    double cost;           /* with routing costs, without the sunk cost; INFINITY for no design */
    double *counts;        /* by offer */
    double *loads;         /* by link: w, or 0 without routing costs */
    double *required;      /* by link: the capacity that the routings take */
    RoutingTable routings; /* empty for the caller's start plan, where that could not be routed again */
} Design;

Design design_new(const DesignProblem *problem);
void design_copy(const DesignProblem *problem, Design *to, const Design *from);
void design_free(Design *design);

/*
 * `known_cost` is that of some design, or 0; nothing dearer is then on offer. Columns without a cost, and
 * rows, may still be added afterwards.
 */
void master_make(Master *master, const DesignProblem *problem, double known_cost);
void master_free(Master *master);

/* Between a design's counts and the links' columns. */
void master_counts(const Master *master, const double *x, double *counts);
void master_columns(const Master *master, const double *counts, double *x);

/* Every column. Those that depend on routings are NAN where the design has none. */
void master_point(const Master *master, const Design *design, double *x);

/* Adds `value` times the count of an offer to a row that has a coefficient for each column. */
void master_add_count(const Master *master, double *row, int offer, double value);

static inline int master_path_column(const Master *master, int block, int pair, int arc)
{
    const DesignProblem *problem = master->problem;
    return master->first_path + (block * problem->demands.count + pair) * problem->graph.arc_count + arc;
}

/* ---- For the files that build it ---- */

static inline int master_add_integer(Master *master, double cost, double upper)
{
    return mip_add_column(&master->mip, cost, upper, true);
}

/* master_hardware.c */
void master_add_hardware_columns(Master *master);
void master_add_hardware_rows(Master *master, double *row);
void master_set_hardware(const Master *master, const double *counts, double *x);

/* master_aggregates.c */
void master_add_aggregate_columns(Master *master);
void master_add_aggregate_rows(Master *master, double *row);
void master_set_aggregates(const Master *master, double *x);
void master_free_aggregates(Master *master);

/* master_paths.c */
void master_add_path_columns(Master *master);
void master_add_path_rows(Master *master, double *row);
void master_set_paths(const Master *master, const RoutingTable *routings, double *x);

#endif
