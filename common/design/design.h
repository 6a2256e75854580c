/* The cheapest capacities that carry every matrix, by branch-and-cut. This is the way in for tools. */
#ifndef DESIGN_DESIGN_H
#define DESIGN_DESIGN_H

#include "rules/catalogue.h"
#include "rules/restoration.h"
#include "stream/stream.h"

typedef enum {
    CAPACITIES_MODULAR,  /* any number of each module */
    CAPACITIES_EXPLICIT, /* at most one module a link */
    CAPACITIES_LINEAR    /* any amount, at the link's best price a unit */
} CapacityModel;

extern const char *const capacity_model_names[]; /* NULL-terminated, by CapacityModel */

/* Where a round of metric inequalities starts in the list of matrices, and how that list is ordered. */
typedef enum {
    SEPARATION_RECENT,  /* at the matrices that failed last */
    SEPARATION_RESET,   /* at its head */
    SEPARATION_CONTINUE /* where the last round stopped */
} Separation;

typedef enum { ORDER_SIZE, ORDER_RANDOM } MatrixOrder;

/* Where the metrics of a design routed by the IGP come from. */
typedef enum { DESIGN_METRICS_OPTIMIZE, DESIGN_METRICS_GIVEN, DESIGN_METRICS_HOPS } DesignMetrics;

/* Zeroed, it asks for modular capacities and splittable static routing, and nothing more. */
typedef struct {
    CapacityModel capacities;
    Routing routing;       /* static where `igp` is set */
    bool igp;              /* traffic follows equal-cost shortest paths */
    DesignMetrics metrics; /* only with `igp` */
    bool unsplittable;
    int hops;                /* for every pair; a pair's own limit applies too. 0: none */
    double diversification;  /* likewise */
    Restoration restoration; /* failures and utilisation limits; its groups also count for diversification */
    double coverage;         /* the least share of the matrices to carry; 0 stands for 1 */
    bool setup_costs;
    bool routing_costs;         /* a link also costs its routing cost for each unit of its greatest load */
    const Catalogue *catalogue; /* may be NULL */
    bool no_routes;

    /* How to search. */
    Separation separation;
    MatrixOrder order;
    int cuts_per_round; /* 0: the default */
    unsigned left_out;  /* a bit for each family of design_cut_families that is not to be used */
    double effort; /* stop after about this many seconds' arithmetic, counted and so repeatable. 0: never */
    FILE *stats;   /* if set, the search prints its statistics there */
    /* For tests: an optimal design, which no cut, fixing or pruning may exclude. */
    const Plan *debug_solution;
} DesignRules;

/* How many of that many matrices the rules' coverage lets a design leave out. */
int design_most_uncovered(const DesignRules *rules, int matrices);

/* The names of the families of inequalities; NULL-terminated. */
extern const char *const design_cut_families[];

typedef struct {
    long nodes, cuts, routings; /* of the tree; inequalities found; routing LPs solved */
    double effort;              /* as in DesignRules */
} DesignReport;

/*
 * Fills the zeroed `plan` with `install`, `equipment` and `route` records and the outcome of
 * plan_set_outcome. `start`, if given, is a plan on the same network that is known to meet the rules; the
 * result costs no more. Fails with STATUS_NO where no design exists, and with STATUS_STOPPED where none was
 * found in time.
 */
bool design_solve(const Network *network, const Series *series, const DesignRules *rules,
                  const Limits *limits, const Plan *start, Plan *plan, Error *error);

/* The same, and tells how it went. */
bool design_solve_reporting(const Network *network, const Series *series, const DesignRules *rules,
                            const Limits *limits, const Plan *start, Plan *plan, DesignReport *report,
                            Error *error);

/* Writes the compact model as an LP file, or refuses by name a rule that has none. */
bool design_write_lp(const Network *network, const Series *series, const DesignRules *rules, FILE *file,
                     Error *error);

#endif
