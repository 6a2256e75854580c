/*
 * Do these capacities carry the traffic? A yes comes with routings, replayed by plain arithmetic. A no comes
 * with metric inequalities that every design meets. The carrier works on the few matrices that have caused
 * trouble, and looks at all only when asked to, so their number hardly matters. One thread owns it.
 */
#ifndef DESIGN_CARRIER_H
#define DESIGN_CARRIER_H

#include "base/random.h"
#include "design/problem.h"
#include "design/routes.h"
#include "routing/pricer.h"
#include "routing/rmp.h"
#include "routing/single.h"

/*
 * sum over links of min(weight x capacity, most) >= need.
 * With a weight of INFINITY any capacity gives `most`.
 */
typedef struct {
    Terms links;
    double need, most;
} Metric;

typedef enum {
    VERDICT_CARRIED,
    VERDICT_REFUSED,
    VERDICT_UNKNOWN /* out of time, of effort for single paths, or of precision */
} Verdict;

typedef struct {
    bool all;        /* every matrix, not just the working ones; a yes then leaves a proof */
    bool single;     /* single paths too, where the rules ask for them */
    double give;     /* every lane may take this much more, even one without capacity */
    bool open_first; /* a refusal should leave loads and cuts that bring in the links without capacity */
    int metrics;     /* go on until this many matrices have been refused; at least 1 */
} Question;

enum { RECENT_ROUTES = 6 };

typedef struct {
    const DesignProblem *problem;
    Deadline deadline;

    /* The answer to the last question. */
    LIST(Metric) metrics;
    double *load;    /* by lane: the greatest in the routings tried */
    bool load_known; /* every matrix asked about has a routing in it, though that may overload */
    Proof proof;
    int refused_matrix, refused_state, refused_pair; /* the pair is -1 unless it has no route at all */

    /* The working matrices, and their volumes pair by pair. */
    Ints working;
    int *working_place; /* by matrix, or -1 */
    double *by_pair;    /* a row of `stride` for each pair */
    int stride;

    long solves;
    double work;

    RestrictedMaster *rmps[2]; /* before a failure, and after */
    Pricer *pricers[2];
    Single *single;
    double *capacity, *limit, *trial; /* by lane */
    Ints cases; /* a working matrix's place x state_count + state, in the order to try */
    int next_case;
    LIST(Routes *) last; /* by case */
    Routes **recent;     /* RECENT_ROUTES for each state, latest first */
    int *by_size;        /* the matrices */
    Terms binding;       /* of static routing: lanes, each with a working matrix's place */
    Random random;
} Carrier;

void carrier_make(Carrier *carrier, const DesignProblem *problem, uint64_t seed, Deadline deadline);
void carrier_free(Carrier *carrier);

/* Capacities are by link. */
Verdict carrier_check(Carrier *carrier, const double *capacity, Question question);

/* A routing for the state without failure, to be tried first. Takes over the paths. */
void carrier_suggest(Carrier *carrier, Paths *paths);

/* Sets `load` to that of the routing last suggested, in every matrix. False where that leaves a pair out. */
bool carrier_replay_latest(Carrier *carrier);

/* False where it is one already. */
bool carrier_add_working(Carrier *carrier, int matrix);

/*
 * The greatest sum of price x volume, over the working matrices or all. The worst one becomes a working one.
 */
double carrier_need(Carrier *carrier, const double *prices, bool all);

/* The metric of these lengths on the lanes, for the state without failure. The caller frees its links. */
Metric carrier_metric(Carrier *carrier, const double *lengths, bool all);

double carrier_work(const Carrier *carrier);

/*
 * The cheapest real capacities for one routing of the working matrices, at these costs a unit and within each
 * link's limits. Leaves `load`, suggests the routing, and for static routing leaves the metric that proves
 * it.
 */
bool carrier_relax(Carrier *carrier, const double *unit_cost, double gap);

/* ---- Between the carrier's own files ---- */

/* carrier.c */
void carrier_forget_answer(Carrier *carrier);
bool carrier_replay(Carrier *carrier, const Routes *routes, int matrix, const double *limit);
void carrier_remember(Carrier *carrier, int state, Routes *routes);
Routes *carrier_take_routes(Carrier *carrier, const RestrictedMaster *rmp);

/*
 * carrier_lp.c: starts the LP that asks by how much every lane must grow.
 * `strict` closes those without capacity.
 */
RestrictedMaster *carrier_state_problem(Carrier *carrier, int state, bool strict);
RmpGoal carrier_goal(const Carrier *carrier, double give);

/* Adds the metric of the restricted master's bound, or of the pair that it could not route. False if there is
 * none. */
bool carrier_refuse(Carrier *carrier, const RestrictedMaster *rmp, RmpStatus status, int matrix, int state,
                    bool strict, bool all);

/* carrier_static.c and carrier_dynamic.c */
Verdict carrier_check_static(Carrier *carrier, Question question);
Verdict carrier_check_dynamic(Carrier *carrier, Question question);

#endif
