/*
 * The feasibility oracle: do these capacities carry this series in these failure states? It is the Benders
 * subproblem of network design, and knows nothing of modules.
 *
 * A yes comes with routings, replayed by plain arithmetic. A no comes with a metric inequality (Iri; Onaga
 * and Kakusho), a feasibility cut that all sufficient capacities meet. For each matrix and state the oracle
 * tries the routings that it has, then reroutes the excess on spare capacity, and only then solves an LP by
 * column generation. It works on the active scenarios, the state that failed last first, and looks at the
 * other matrices only when asked to.
 *
 * Capacities are nominal, may be INFINITY, and are in the unit of the series: each state applies its own
 * utilisation limit. After a failure hop limits and single paths still hold, and diversification does not.
 * An oracle belongs to one thread. It learns from every query, so reuse it.
 */
#ifndef ROUTING_ORACLE_H
#define ROUTING_ORACLE_H

#include "base/deadline.h"
#include "routing/purchase.h"
#include "routing/route_set.h"
#include "routing/scenarios.h"

/* The order in which the active scenarios are tried under dynamic routing. */
typedef enum {
    SCENARIOS_RECENT, /* the matrix and state that failed last come first */
    SCENARIOS_BY_SIZE,
    SCENARIOS_RANDOM /* in one fixed random order */
} ScenarioOrder;

/* All that it points to is borrowed. */
typedef struct {
    const Demands *demands;
    const Series *series;        /* a value for each commodity. NULL where only oracle_route is called */
    const FailureStates *states; /* NULL: the normal state alone, with a utilisation of 1 */
    const bool *usable;          /* by link: whether it can ever have capacity. NULL: all */
    bool one_routing;            /* static routing: each state has one routing for all matrices */
    bool unsplittable;
    ScenarioOrder order;
    bool resume; /* a query starts where the last one stopped, and not at the head of that order */
    uint64_t seed;
    Deadline deadline;
} OracleSetup;

typedef enum {
    ORACLE_FEASIBLE,
    ORACLE_INFEASIBLE,
    ORACLE_UNKNOWN /* out of time, of effort or of precision */
} OracleStatus;

/* What the LP minimises. That chooses among the violated inequalities, and among routings that overload. */
typedef enum {
    EXCESS_GREATEST, /* the greatest load above a capacity */
    EXCESS_RELATIVE, /* the greatest utilisation; lanes without capacity stay closed */
    EXCESS_TOTAL     /* the sum of the loads above the capacities */
} ExcessMeasure;

typedef enum {
    EFFORT_USUAL,
    EFFORT_NO_LP,   /* rerouting only, and the cuts that it finds: for heuristics on large networks */
    EFFORT_THOROUGH /* for single paths: search far longer */
} OracleEffort;

/* Zeroed, it asks about the active scenarios, with split routes, and stops at the first cut. */
typedef struct {
    bool all;        /* every matrix, not just the active ones; a yes then fills in `routings` */
    bool single;     /* single paths too, where the setup asks for them */
    double slack;    /* every lane that is up may take this much more load, even one without capacity */
    bool open_first; /* a no should leave cuts and loads that bring in the links without capacity */
    int cuts;        /* go on until this many matrices or states have failed; 0 stands for 1 */
    ExcessMeasure measure;
    OracleEffort effort;

    /*
     * If given, capacities grow until everything fits. It is called for each link that a routing overloads,
     * and returns the link's new capacity; one below `required` refuses. Later states use what earlier ones
     * added, and `required` tells in the end what is used of it.
     */
    double (*grow)(void *context, int link, double required);
    void *context;
} OracleQuery;

/*
 * sum over links of min(weight x capacity, most) >= need.
 * With a weight of INFINITY any capacity gives `most`. The weights include the state's utilisation limit.
 */
typedef struct {
    Terms links;
    double need, most;
} MetricInequality;

enum { ANY_MATRIX = -1 };

/* A dual value: the length of a lane in one matrix. */
typedef struct {
    int lane, matrix;
    double length;
} LaneLength;

typedef LIST(LaneLength) LaneLengths;

/*
 * The first failure of a query. Take the lanes that are down or without capacity as closed. Then either
 * `commodity` has no route at all; or, under `lengths`, the cheapest routes of the state's traffic cost more
 * than the sum of length x capacity x utilisation. With neither, an exhaustive search found no single paths.
 */
typedef struct {
    int state;
    int matrix;          /* ANY_MATRIX under static routing, and after oracle_route */
    int commodity;       /* or -1 */
    LaneLengths lengths; /* under dynamic routing they all name `matrix` */
} OracleRefusal;

/* Callers read these members, and may take the cuts away and set the deadline. */
typedef struct {
    OracleSetup setup;
    ActiveScenarios active;
    long lp_solves;

    /* The answer to the last query. */
    LIST(MetricInequality) cuts;
    OracleRefusal refusal; /* after ORACLE_INFEASIBLE */
    RoutingTable routings; /* after a yes to `all`; routing_table_copy keeps it */
    double *required;    /* by lane: the greatest load of the routings tried, over the state's utilisation */
    bool required_known; /* `required` covers every matrix and state asked about, if with overloads */
    double *pressure;    /* by lane, after a no or an unknown: how often rerouting found it overloaded */

    struct OracleWork *work;
} Oracle;

/* The first active scenarios: all of a short series, or else the largest matrix and each node's busiest. */
Oracle *oracle_new(const OracleSetup *setup);
void oracle_free(Oracle *oracle);

/* ---- Queries ---- */

/* Capacities are by link. A matrix that fails becomes active. */
OracleStatus oracle_check(Oracle *oracle, const double *capacity, OracleQuery query);

/* The same with capacities by lane. The cuts then hold only for links whose lanes are equal. */
OracleStatus oracle_check_lanes(Oracle *oracle, const double *capacity, OracleQuery query);

/*
 * One matrix, which need not be of the series, in one state; capacities are by lane. `paths`, if given, gets
 * the whole routing: after a no one with little excess (on a small network the least), or none. It is fastest
 * to ask about a matrix's normal state first.
 */
OracleStatus oracle_route(Oracle *oracle, const double *capacity, const double *volumes, int state,
                          OracleQuery query, Paths *paths);

/*
 * The same, with the routing as it is kept: both slots become users, as by route_set_keep. The normal routes
 * are NULL where there is no routing, and the reroutes also where nothing moves. `normal` may be NULL for
 * neither.
 */
OracleStatus oracle_route_sets(Oracle *oracle, const double *capacity, const double *volumes, int state,
                               OracleQuery query, RouteSet **normal, RouteSet **reroutes);

/* After a yes from oracle_route in the normal state: its routing, which route_set_keep can share. */
RouteSet *oracle_last_routes(const Oracle *oracle);

/*
 * Sets `status`, by matrix, for the whole series, with those that are left out; capacities are by link.
 * Returns how many are carried, and leaves their routings. Under static routing it first seeks a routing for
 * the matrices that are not left out, and those that do not fit that routing are ORACLE_UNKNOWN.
 */
int oracle_classify(Oracle *oracle, const double *capacity, OracleStatus *status);

/* ---- The matrices ---- */

/* False where it is active already, or left out. */
bool oracle_activate(Oracle *oracle, int matrix);

/*
 * From here on, queries, needs and cuts ignore the matrices that are marked; NULL brings all back. It copies
 * the marks. Those matrices stop being active, which moves the others' places. One matrix must stay.
 */
void oracle_leave_out(Oracle *oracle, const bool *left_out);

/* ---- Inequalities ---- */

/*
 * What a unit of each commodity pays in the state under these lengths on the lanes. It is 0 for one that is
 * excused or has no route. After the deadline the prices may be too low.
 */
void oracle_unit_prices(Oracle *oracle, int state, const double *lengths, double *prices);

/* The greatest sum of price x volume, over the active scenarios or all. The worst matrix becomes active. */
double oracle_need(Oracle *oracle, const double *prices, bool all);

/* The inequality of these lengths on the lanes. The caller frees its links. */
MetricInequality oracle_inequality(Oracle *oracle, int state, const double *lengths, bool all);

/* ---- Routings from the caller ---- */

/* A routing of the normal state to try first, for an active matrix or ANY_MATRIX. Takes over the paths. */
void oracle_suggest(Oracle *oracle, int matrix, Paths *paths);

/* Goes back to these routings, of this or another oracle on the same series and states. */
void oracle_adopt(Oracle *oracle, const RoutingTable *routings);

/*
 * Sets `required` to what the routing last suggested for ANY_MATRIX needs in the normal state, over the
 * active scenarios or all. With `all`, each lane's worst matrix becomes active. False where traffic is left
 * without a route.
 */
bool oracle_replay_suggestion(Oracle *oracle, bool all);

/* After a yes: each lane's mean load over the active scenarios, in the normal state. */
void oracle_mean_loads(Oracle *oracle, double *mean);

/*
 * The linear relaxation for the normal state and one routing of the active scenarios: the capacities between
 * `least` and `most` with the lowest sum of weight x (capacity - least), all by link, to within `gap`. It
 * sets `required` and suggests the routing. Under static routing, or with one matrix, it leaves the cut that
 * proves it. False where it found no routing.
 */
bool oracle_dimension(Oracle *oracle, const double *least, const double *most, const double *weight,
                      double gap);

/* The arrays are by link, as for oracle_dimension. Only a link that is not usable may have a `most` of 0. */
typedef struct {
    const double *least, *most, *weight;
    double work; /* the most that it may do, in operations, on all threads together */
    int threads;
    Deadline deadline;
    /* If given: the cheapest way to give a link some capacity. The method then goes on to round to those. */
    Purchase (*buy)(void *context, int link, double need);
    void *context;
} DimensionGoal;

/*
 * The same for all states at once, with split routes, by a first-order method that suits large networks. It
 * keeps the routings, to be tried first, and sets `required` to what they need in the active scenarios. Even
 * where it finds none, it leaves cuts; the last is their sum, and bounds the cost. The result does not depend
 * on the threads.
 */
bool oracle_dimension_states(Oracle *oracle, const DimensionGoal *goal);

/* The arithmetic done so far, in operations: a repeatable stand-in for time. */
double oracle_work(const Oracle *oracle);

#endif
