/* Inside the restricted master: what rmp.c (the problem), rmp_lp.c (its LP) and rmp_solve.c share. */
#ifndef ROUTING_RMP_STATE_H
#define ROUTING_RMP_STATE_H

#include "lp/gub.h"
#include "routing/pricer.h"
#include "routing/rmp.h"

/* One way to route a whole commodity, in a single allocation: a column of the LP. */
typedef struct {
    int commodity;
    int idle; /* rounds since it was last basic */
    ColumnState state;
    double value;
    uint64_t hash; /* of its lanes and shares */
    int lane_count;
    Term *lanes;
    Paths paths;
} PathColumn;

typedef struct {
    double cost, upper, value;
    int first, count; /* its place in RestrictedMaster.amounts */
    double scale;     /* LP value = value x scale */
    ColumnState state;
} Supply;

typedef struct {
    int lane, scenario;
    int idle; /* rounds since it last bound; -1 where it must stay */
    bool binding;
    double price; /* in the caller's units */
} Load;

typedef LIST(PathColumn *) PathColumns;

struct RestrictedMaster {
    const Demands *demands;
    const Graph *graph;
    Pricer *pricer;

    /* The problem. */
    double *capacity; /* by lane */
    bool *closed;
    LIST(Supply) supplies;
    Terms amounts;
    LIST(double *) scenarios;
    double *peak; /* by commodity, over the scenarios */
    LIST(Load) loads;
    Ints *lane_loads;
    const double *path_cost; /* by lane, or NULL */
    int cost_scenario;
    PathColumns *columns; /* by commodity */

    /* The LP. Its columns are the supplies, then `lp_columns`; its rows are the loads. Path costs are one
     * more row, whose excess is their sum. */
    GubLp lp;
    PathColumns lp_columns;
    int *group; /* by commodity, or NO_GROUP where it has no routing */
    bool stale; /* the problem has changed in more than new columns */
    double volume_unit, cost_unit, penalty_factor;
    int round;

    /* The solution. */
    bool solved, shares_ready, overloaded;
    double objective, bound;
    double *lengths, *bound_lengths, *prices, *bound_prices;
    LoadPrices bound_loads;
    Terms *shares;
    int unroutable;

    Paths found;
    double *lane_work;
};

/*
 * rmp.c: makes the routing a column, unless the commodity has an equal one. Returns the new one, or NULL.
 */
PathColumn *rmp_add_column(RestrictedMaster *rmp, const Paths *paths);
bool column_is_open(const RestrictedMaster *rmp, const PathColumn *column);

/* rmp_lp.c */

/* Builds the LP anew, dropping columns and loads that have long been idle. False where one is unroutable. */
bool rmp_build_lp(RestrictedMaster *rmp);
void rmp_enter_column(RestrictedMaster *rmp, PathColumn *column);
void rmp_read_lp(RestrictedMaster *rmp);

#endif
