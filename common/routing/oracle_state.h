/*
 * Inside the oracle. A case is one state with one matrix, or under static routing with all the active ones.
 *
 *   oracle.c           the matrices, and the routings that it keeps
 *   oracle_check.c     which cases a query looks at, and in what order
 *   oracle_classify.c  a status for every matrix
 *   oracle_case.c      one case's capacities, traffic and routings
 *   oracle_settle.c    the methods that settle a case, the cheapest first
 *   oracle_lp.c        the LPs
 *   oracle_cuts.c      metric inequalities
 *   oracle_admm.c      capacities for all states at once, with admm_capacities.c
 */
#ifndef ROUTING_ORACLE_STATE_H
#define ROUTING_ORACLE_STATE_H

#include "routing/load_rows.h"
#include "routing/oracle.h"
#include "routing/pricer.h"
#include "routing/reroute.h"
#include "routing/rmp.h"
#include "routing/single.h"

enum { RECENT_ROUTINGS = 6, RECENT_REROUTES = 3 };

/* The cases of one matrix, or of static routing. */
typedef struct {
    RouteSet **routes; /* by state: the last that fitted */
    RouteSet *normal;  /* what this query's reroutes are relative to; it may overload */
    Reals load;        /* of `normal`, as replay_routes leaves it */
    long query;        /* in which the normal state was last settled */
} CaseRow;

typedef struct {
    RouteSet *recent[RECENT_ROUTINGS]; /* the latest first */
    Terms binding;                     /* the rows of its last LP for static routing: see load_rows.h */
} StateCache;

/* What differs before and after a failure. */
typedef struct {
    Demands demands; /* borrows the setup's commodities before a failure */
    bool diversified, hop_limited;
    Pricer *pricer;
    RestrictedMaster *rmp; /* made when first needed */

    /* Running means: the share of attempts at rerouting that succeed, and the work of an attempt and of an
     * LP. */
    double reroute_rate, reroute_work, lp_work;
    double reroute_credit; /* an attempt is made whenever this reaches 1 */
} RoutingRules;

typedef struct OracleWork {
    const Graph *graph;
    const FailureState *states;
    int state_count;
    FailureState only_state;
    RoutingRules rules[2];
    const double *load_limit; /* by lane, or NULL: a load that no state may exceed */

    /* The series, without the matrices that are left out. */
    bool *left_out;
    int kept;
    double *peak;   /* by commodity */
    double *totals; /* by matrix */
    double total;   /* the greatest of those: no lane needs more */
    int *by_size;   /* all matrices */

    LIST(CaseRow) rows;    /* by place among the active scenarios; one under static routing */
    CaseRow other_row;     /* for a matrix that is not active */
    double *other_volumes; /* those of the last oracle_route, while other_row.load is theirs */
    bool other_known;
    StateCache *memory; /* by state */
    RouteSet *suggestion, *no_routes;
    Ints cases; /* a row's position x state_count + state, in the order to try */
    int next_case;

    /* The query and the case in hand. All arrays are by lane. */
    OracleQuery query;
    long query_number;
    double query_start; /* in work */
    int failures;
    double *nominal;  /* as asked about, or grown */
    double *capacity; /* with the state's utilisation and the slack; 0 where the lane is down */
    bool *down;       /* in the state, or for good */
    bool *closed;     /* in the last LP, though not down */

    LoadReplay replay;
    Rerouter *rerouter;
    Single *single;
    Paths paths;
    double work;
} OracleWork;

typedef struct {
    int matrix; /* ANY_MATRIX for all the active ones, or for one that is not of the series */
    int state;
    bool foreign;       /* not of the series */
    bool all;           /* a cut takes its need from the whole series */
    bool wants_attempt; /* even where it overloads */
    double total;       /* no lane can need more */
    CaseRow *row;
    RoutingCase task;
    RouteSet *attempt; /* the best routing found, where none fits: complete only in the normal state */
} OracleCase;

static inline RoutingRules *rules_of(const Oracle *oracle, int state)
{
    return &oracle->work->rules[state > 0];
}

/* ---- oracle.c ---- */

/* Forgets the last answer. */
void oracle_begin_query(Oracle *oracle, OracleQuery query);

/* A query may do a little work after the deadline, so that a small design in hand is not lost. */
bool oracle_out_of_time(const Oracle *oracle);

/* oracle_replay_suggestion, within a query that has begun. */
bool oracle_require_suggestion(Oracle *oracle, bool all);

void oracle_remember(Oracle *oracle, int state, RouteSet *routes);

/* ---- oracle_case.c ---- */

/* Sets `capacity` and `down` from `nominal`. */
void oracle_set_capacities(Oracle *oracle, int state);

/* Sets those too. ANY_MATRIX stands for all the active scenarios. */
OracleCase case_of(Oracle *oracle, CaseRow *row, int matrix, int state);

/* Routes are complete in the normal state, and otherwise reroutes. */
ReplayResult case_replay(Oracle *oracle, const OracleCase *at, const RouteSet *routes, bool whole);

/* To the loads in the replay. */
void case_raise_required(Oracle *oracle, const OracleCase *at);

/* Makes the row's reroutes relative to these routes. */
void case_set_normal(Oracle *oracle, OracleCase *at, RouteSet *routes);

/* The same, where the replay holds their loads already. */
void case_keep_normal(Oracle *oracle, OracleCase *at, RouteSet *routes);

/*
 * Takes routes in order, of all commodities or of some, as the case's attempt. True where they fit; the loads
 * are in the replay.
 */
bool case_attempt(Oracle *oracle, OracleCase *at, const Paths *paths, bool whole);

/* The whole routing of the attempt. */
void case_attempt_paths(const Oracle *oracle, const OracleCase *at, Paths *paths);

/* The commodities of `paths`, which are in order, that are not excused and leave their normal routes. */
RouteSet *case_reroutes(const Oracle *oracle, const OracleCase *at, const Paths *paths);

/* The case's volumes without the excused. They may lie in `room`. */
VolumeBlock case_volumes(const Oracle *oracle, const OracleCase *at, Reals *room);

/* ---- oracle_settle.c ---- */

/* Leaves the routing in the row, and raises `required`. The row's normal state must be settled first. */
OracleStatus case_settle(Oracle *oracle, OracleCase *at);

/* ---- oracle_lp.c ---- */

/* ORACLE_FEASIBLE leaves a split routing as the attempt; ORACLE_INFEASIBLE leaves a cut. */
OracleStatus case_solve_lp(Oracle *oracle, OracleCase *at);

/* The restricted master for the state's rules, with nothing stated. */
RestrictedMaster *oracle_empty_master(Oracle *oracle, int state);

/* Solves for one routing of all active scenarios, starting from the rows that bound last time. */
RmpStatus case_solve_static(Oracle *oracle, const OracleCase *at, RestrictedMaster *rmp, LoadRows *rows,
                            RmpGoal goal);

/* ---- oracle_cuts.c ---- */

/*
 * Adds the cut of these lengths on the lanes, which hold where those in `closed` stay so. `need` is what the
 * traffic pays under them.
 */
void case_add_cut(Oracle *oracle, const OracleCase *at, const double *lengths, double need);

/* Adds the cut that gives a route to a commodity which has none without the lanes in `closed`. */
void case_add_connection_cut(Oracle *oracle, const OracleCase *at, int commodity);

/* What the traffic pays at these prices for a unit: the case's own, or a worse matrix's. */
double case_need(Oracle *oracle, const OracleCase *at, const double *prices);

/* Adds a cut where these lengths, which came from no LP, give a violated one. */
bool case_try_lengths(Oracle *oracle, const OracleCase *at, const double *lengths);

/* Whether this is the query's first failure. If so it becomes the refusal, as yet without a reason. */
bool case_note_refusal(Oracle *oracle, const OracleCase *at);

/* ---- oracle_check.c ---- */

void oracle_set_nominal(Oracle *oracle, const double *by_link);

/* One matrix in every state, under dynamic routing. A yes leaves its routings in the table. */
OracleStatus oracle_check_matrix(Oracle *oracle, int matrix, bool all);

/*
 * Replays a static routing, in its first `states` states, on the matrices that are not active, and raises
 * `required`. Each lane's worst matrix becomes active if it overloads the lane; the answer is then
 * ORACLE_INFEASIBLE.
 */
OracleStatus oracle_replay_series(Oracle *oracle, RouteSet *const *routes, int states);

#endif
