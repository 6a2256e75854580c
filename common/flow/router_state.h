/* Inside the router: what router.c (the problem), router_lp.c (its LP) and router_solve.c share. */
#ifndef FLOW_ROUTER_STATE_H
#define FLOW_ROUTER_STATE_H

#include "flow/pricer.h"
#include "flow/router.h"
#include "lp/grouped.h"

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
} Pattern;

typedef struct {
    double cost, upper, value;
    int first, count; /* its place in Router.amounts */
    double scale;     /* LP value = value x scale */
    ColumnState state;
} Supply;

typedef struct {
    int lane, scenario;
    int idle; /* rounds since it last bound; -1 where it must stay */
    bool binding;
    double price; /* in the caller's units */
} Load;

typedef LIST(Pattern *) Patterns;

struct Router {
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
    Patterns *patterns; /* by commodity */

    /* The LP. Its columns are the supplies, then `columns`; its rows are the loads. */
    Grouped lp;
    Patterns columns;
    int *group; /* by commodity, or NO_GROUP where it has no routing */
    bool stale; /* the problem has changed in more than new patterns */
    double volume_unit, cost_unit, penalty_factor;
    int round;

    /* The solution. */
    bool solved, shares_ready, overloaded;
    double objective, bound;
    double *lengths, *bound_lengths, *prices, *bound_prices;
    Terms *shares;
    int unroutable;

    Paths found;
    double *lane_work;
};

/*
 * router.c: makes the routing a pattern, unless the commodity has an equal one. Returns the new one, or NULL.
 */
Pattern *router_add_pattern(Router *router, const Paths *paths);
bool pattern_is_open(const Router *router, const Pattern *pattern);

/* router_lp.c */

/* Builds the LP anew, dropping patterns and loads that have long been idle. False where one is unroutable. */
bool router_build_lp(Router *router);
void router_add_column(Router *router, Pattern *pattern);
void router_read_lp(Router *router);

#endif
