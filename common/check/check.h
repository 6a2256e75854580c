/*
 * Verifies a plan from its records alone: what it buys, what it says it costs, its routes, and the loads.
 * It includes no solver. Where it needs a routing or dual prices it asks routing/ or lp/ for a candidate, and
 * verifies that by its own arithmetic.
 * Amounts are in the stream's unit. A utilisation is load / capacity. A state is a position in Check.states.
 */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "routing/failure_state.h"
#include "stream/stream.h"

typedef enum { PLAN_CAPACITY, PLAN_LIGHTPATHS, PLAN_VOLUME } PlanKind;
typedef enum { BUY_MODULAR, BUY_EXPLICIT, BUY_LINEAR } Buying;
typedef enum { FORWARD_BY_ROUTES, FORWARD_BY_METRICS, FORWARD_BY_SEGMENTS } Forwarding;

/* What the plan's results say it was made under. */
typedef struct {
    PlanKind kind;
    Buying buying;
    Routing routing;
    Forwarding forwarding;
    Restoration restoration;
    bool unsplittable, setup_costs, routing_costs, hardware;
    bool least_congestion;  /* the plan's cost and bound are utilisations */
    int hops;               /* 0 for any number */
    double diversification; /* 0 for any share */
    double coverage;        /* the least share of the matrices to carry */
} PlanRules;

typedef struct {
    const Stream *traffic;    /* to carry in place of the plan's own matrices; may be NULL */
    const char *traffic_name; /* its path, for messages */
    Limits limits;            /* of a search for routings; a replay always runs to its end */
    bool quick;               /* only the verdict counts: a search takes any routing that fits */
} CheckSettings;

typedef enum {
    LOADS_UNKNOWN,  /* a fault came first */
    LOADS_REPLAYED, /* of the plan's own routes or metrics */
    LOADS_SEARCHED  /* of routings that the check found */
} LoadSource;

/* The state in which nothing has failed. */
enum { NORMAL_STATE = 0 };

/* The greatest load of some set, and its first cause. Where `load` is 0 the rest has no meaning. */
typedef struct {
    double load, utilisation;
    int lane, matrix, state;
} PeakLoad;

/* The peaks leave out the matrices that the plan does; the other figures are of all. */
typedef struct {
    PeakLoad normal, failed; /* without a failure, and over all failures */
    double mean, percentile; /* of the load without a failure; the 95th, by nearest rank */
    int above, failed_above; /* matrices in which it is above the limit: without a failure, and in some */
} LaneFindings;

/* Of the matrices that the plan does not leave out. */
typedef struct {
    PeakLoad peak;
    int failing;            /* matrices that are not carried */
    double lost, mean_lost; /* traffic that does not arrive, excused or not: the most, and the mean */
} StateFindings;

/* From the best to the worst. */
typedef enum { MATRIX_CARRIED, MATRIX_UNDECIDED, MATRIX_OVERLOADED, MATRIX_UNROUTED } MatrixOutcome;

typedef struct {
    PeakLoad normal, failed;
    MatrixOutcome outcome; /* the worst of any state */
    int state;             /* the first with that outcome */
} MatrixFindings;

/* What one way of routing makes of the traffic. Owns its arrays. */
typedef struct {
    LaneFindings *lanes;
    StateFindings *states;
    MatrixFindings *matrices;
    PeakLoad normal, failed;
} LoadFindings;

typedef struct {
    double modules, installed, setup, equipment, routing;
} CostParts;

/* The findings. Borrows the streams, owns the rest, and must stay where check_plan filled it in. */
typedef struct {
    const Stream *stream, *traffic; /* the same, unless other traffic was given */
    CheckSettings settings;
    PlanRules rules;
    Graph graph;
    Demands demands; /* the plan's pairs, then those that only the other traffic has */
    int *columns;    /* each pair of the other traffic as a commodity; NULL without other traffic */
    double *peaks;   /* by commodity */
    Texts labels;    /* by matrix */
    FailureStates states;
    bool *left_out; /* by matrix: the plan does not answer for it */

    double *capacity;     /* by link: installed and bought */
    double *reserved;     /* by lane, of a volume plan; otherwise NULL */
    double *install_cost; /* by install record, of its whole count */
    CostParts parts;
    double cost;    /* recomputed */
    bool buildable; /* the plan says so, and the stream's guarantee bears it out */

    LoadSource source;
    LoadFindings loads;
    LoadFindings
        today;      /* under the links' own metrics; zeroed where they have none, or the plan keeps them */
    double least;   /* after a search: no routing keeps every utilisation below this */
    int overloaded; /* matrices that are not carried, with any such that are left out */
    int undecided;  /* matrices that a search could not settle */
    int left_out_count; /* `uncovered` ones, or those outside a volume plan's polytope that do not fit */
    bool falls_short;   /* it does not carry the matrices that it must */
    bool refuted;       /* no static routing carries the matrices together */

    Texts faults; /* the first few, each a sentence without its full stop */
    long long fault_count;
    long long overload_fault; /* the number, from 1, of the one that describes check_peak; or 0 */
    Texts remarks;            /* what a reader should know, though it is no fault */
} Check;

/*
 * True where the plan holds. Otherwise STATUS_NO with the first fault, STATUS_STOPPED where a search left it
 * undecided, or STATUS_BAD where there is no plan or the input makes no sense. The findings stand unless it
 * is STATUS_BAD. Free them in every case.
 */
bool check_plan(const Stream *stream, const CheckSettings *settings, Check *check, Error *error);
void check_free(Check *check);

/*
 * For a solver's tool, once the plan has all its results and before it is written. With routes it is one pass
 * of arithmetic; without, it searches within `limits`. A fault here is the solver's own, so it is STATUS_BAD.
 */
bool check_before_writing(const Stream *stream, const Limits *limits, Error *error);

/* ---- Reading the findings (findings.c) ---- */

/* 0 without load, and INFINITY for any load on no capacity. */
double utilisation_of(double load, double capacity);

/* The share of a link's capacity that may be used in the state, and whether this is more. */
double check_limit(const Check *check, int state);
bool check_exceeds(const Check *check, int state, double utilisation);

/* Of two peaks, the one that is above its limit, or else the fuller, or else the first. */
const PeakLoad *check_worse(const Check *check, const PeakLoad *normal, const PeakLoad *failed);

/* That peak of a lane, of a link's lanes, and of the whole network. */
const PeakLoad *check_lane_peak(const Check *check, int lane);
const PeakLoad *check_link_peak(const Check *check, int link);
const PeakLoad *check_peak(const Check *check);

/* The traffic that the plan is for, or NULL where it is the traffic as given. */
const char *check_baseline(const Check *check);

bool check_has_failures(const Check *check);

/* Whether a search has left the verdict open. */
bool check_is_undecided(const Check *check);

/* How many matrices are shown to be carried. */
int check_carried(const Check *check);

/* The states with a failure, the worst first. The caller frees them. */
Ints check_ranked_failures(const Check *check);

/* ---- The findings in words (phrases.c) ---- */

/* For use within one expression. Long names are cut. */
typedef struct {
    char text[400];
} Phrase;

Phrase lane_phrase(const Check *check, int lane);           /* "A>B", or "A-B" on an undirected link */
Phrase commodity_phrase(const Check *check, int commodity); /* likewise */
Phrase failure_phrase(const Check *check, int state);       /* "link L1", "group duct", "node A", or "" */
Phrase percent_phrase(double utilisation);                  /* never rounds an overload down to 100% */

/* The failures that were tested: "any one of the 15 links or 12 nodes". */
Phrase failures_phrase(const Check *check);

/* "static routing, modular capacities, at most 4 hops" */
void check_describe_rules(const Check *check, Buffer *text);

/* What the load figures mean, in whole sentences. */
void check_describe_loads(const Check *check, Buffer *text);

/* How full the network would be under today's metrics, as a sentence, or nothing where that is unknown. */
void check_describe_today(const Check *check, Buffer *text);

#endif
