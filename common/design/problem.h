/*
 * A design problem as the search sees it. It never changes, so threads share it. A design is a count for each
 * offer. Capacities are nominal and in the stream's unit: a failure state says what share of them may be
 * used.
 */
#ifndef DESIGN_PROBLEM_H
#define DESIGN_PROBLEM_H

#include "design/design.h"
#include "routing/failure_state.h"
#include "routing/route_set.h"

/* A module worth buying on one link. Under linear capacities a link has one offer, and its count is real. */
typedef struct {
    double capacity; /* never more than DesignProblem.ample */
    double cost;
    double most; /* that some optimal design has */
    int link, module;
    double smaller_price; /* no smaller offer of the link sells a unit of capacity for less */
} Offer;

typedef struct {
    double installed;
    double setup;        /* 0 unless set-up costs count */
    double routing_cost; /* of a unit of its greatest load; 0 unless routing costs count */
    int first, end;      /* its offers, by rising capacity */
} LinkOffers;

typedef struct {
    const Network *network;
    const Series *series;
    DesignRules rules;
    bool linear, single_module, one_routing;
    Graph graph;
    Demands demands;
    Demands survivors;    /* the same without diversification: the rules after a failure */
    double *peak;         /* by pair */
    double *totals;       /* by matrix */
    double total;         /* the greatest of those */
    double ample;         /* `total` over the least utilisation limit: no link needs more capacity */
    FailureStates states; /* the first has no failure */
    LinkOffers *links;
    LIST(Offer) offers;
    double sunk_cost;   /* of the installed capacity */
    double granularity; /* every design's cost is a multiple of this, or it is 0 */
} DesignProblem;

/* Borrows its arguments. Free it even after a failure. */
bool problem_make(DesignProblem *problem, const Network *network, const Series *series,
                  const DesignRules *rules, Error *error);
void problem_free(DesignProblem *problem);

/* The failure states of these rules, in which a link counts if it has capacity or modules. */
FailureStates design_failure_states(const Network *network, const Restoration *restoration);

/* Whether each matrix in this state may take any paths, and as many as it likes. */
bool problem_is_plain(const DesignProblem *problem, int state);

/* The routing costs, where each matrix takes its normal routing in the table, or else all take `fixed`. */
double problem_routing_cost(const DesignProblem *problem, const RoutingTable *routings, const Paths *fixed);

/* ---- offers.c ---- */

/* The best price of a unit of capacity among the link's modules, or INFINITY. */
double link_unit_price(const Link *link);

bool offers_make(DesignProblem *problem, Error *error);

/*
 * The cheapest purchase on the link that gives it this capacity: its cost with any set-up, or INFINITY.
 * `counts`, if given, is a whole design, of which the link's part is set.
 */
double offers_cover(const DesignProblem *problem, int link, double capacity, double *counts);

/* Covers the capacity that each link's fuller lane requires. False where some link cannot have it. */
bool offers_cover_loads(const DesignProblem *problem, const double *required, double *counts);

double offers_capacity(const DesignProblem *problem, int link, const double *counts);
double offers_cost(const DesignProblem *problem, int link, const double *counts);

/* The most that the link can have, or INFINITY. */
double offers_most_capacity(const DesignProblem *problem, int link);

/* The least cost of a unit of new capacity, or INFINITY where nothing can be bought. */
double offers_unit_cost(const DesignProblem *problem, int link);

/* ---- equip.c ---- */

/* The nominal capacity of the offer's module, and its link design or NULL. */
double offer_switching(const DesignProblem *problem, const Offer *offer);
const Item *offer_design(const DesignProblem *problem, const Offer *offer);

/*
 * The cheapest hardware for the node under this design: its cost, or INFINITY. Where given, *design gets the
 * node design (-1 for none) and `cards` the count of each card.
 */
double equip_node(const DesignProblem *problem, int node, const double *counts, int *design, double *cards);

/* Modules, set-up and hardware, without the sunk cost and routing costs. INFINITY where some node cannot be
 * equipped. */
double problem_cost(const DesignProblem *problem, const double *counts);

#endif
