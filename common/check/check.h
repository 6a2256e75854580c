/*
 * Verifies a plan from its records alone: what it buys, what it says it costs, its routes, and the loads.
 * Amounts are in the stream's unit. A utilisation is load / capacity.
 */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "routing/demands.h"
#include "stream/stream.h"

typedef enum { PLAN_CAPACITY, PLAN_LIGHTPATHS, PLAN_VOLUME } PlanKind;
typedef enum { BUY_MODULAR, BUY_EXPLICIT, BUY_LINEAR } Buying;

/* What the plan's results say it was made under. */
typedef struct {
    PlanKind kind;
    Buying buying;
    Routing routing;
    bool unsplittable, restore, setup_costs, hardware;
    int hops;               /* 0 for any number */
    double diversification; /* 0 for any share */
    double max_utilization;
} PlanRules;

typedef struct {
    const Stream *traffic;    /* to carry in place of the plan's own matrices; may be NULL */
    const char *traffic_name; /* its path, for messages */
    Limits limits;            /* of a search for routings; a replay always runs to its end */
    bool quick;               /* a search takes any routing that fits, and stops at the first that cannot */
} CheckSettings;

typedef enum {
    LOADS_UNKNOWN,  /* a fault came first */
    LOADS_REPLAYED, /* of the plan's own routes */
    LOADS_SEARCHED  /* of routings that the check found */
} LoadSource;

/* The check numbers the failures: links, then groups. */
enum { NO_FAILURE = -1 };

/* A lane's greatest load, and its first cause. */
typedef struct {
    double load;
    int matrix;  /* its position; without meaning where the load is 0 */
    int failure; /* as in a Route */
} WorstLoad;

typedef struct {
    double modules, installed, setup, equipment;
} CostParts;

/* The findings. Borrows the streams, owns the rest, and must stay where check_plan filled it in. */
typedef struct {
    const Stream *stream, *traffic; /* the same, unless other traffic was given */
    CheckSettings settings;
    PlanRules rules;
    Graph graph;
    Demands demands; /* the plan's pairs, then those that only the other traffic has */
    int *columns;    /* each pair of the other traffic as a commodity; NULL without other traffic */

    double *capacity;     /* by link: installed and bought */
    double *reserved;     /* by lane, of a volume plan; otherwise NULL */
    double *install_cost; /* by install record, of its whole count */
    CostParts parts;
    double cost;    /* recomputed */
    bool buildable; /* the plan says so, and the stream's guarantee bears it out */

    LoadSource source;
    WorstLoad *worst; /* by lane */
    char **labels;    /* by lane: the label of its worst matrix, or NULL */
    double *fullest;  /* by matrix: the greatest utilisation of any lane, failures included */
    double least;     /* after a search: no routing keeps every utilisation below this */
    int overloaded;   /* matrices that are not carried */
    bool refuted;     /* no static routing carries the matrices together, so none is counted */
    int excused;      /* a volume plan's own matrices that lie outside its polytope, and do not fit */
    int undecided;    /* matrices that a search could not settle */

    Texts faults; /* the first few, each a sentence without its full stop */
    long long fault_count;
    Texts remarks; /* what a reader should know, though it is no fault */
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
double check_utilisation(const Check *check, int lane);
bool check_exceeds(const Check *check, double utilisation);

/* The lane with the greatest utilisation: of one link, or of all (-1 where there are no links). */
int check_link_lane(const Check *check, int link);
int check_fullest_lane(const Check *check);

/* For use within one expression. Long names are cut. */
typedef struct {
    char text[400];
} Phrase;

Phrase lane_phrase(const Check *check, int lane);           /* "A>B", or "A-B" on an undirected link */
Phrase commodity_phrase(const Check *check, int commodity); /* likewise */
Phrase failure_phrase(const Check *check, int failure);     /* "link L1", "group duct", or "" */
Phrase percent_phrase(double utilisation);                  /* never rounds an overload down to 100% */

/* "static routing, modular capacities, at most 4 hops" */
void check_describe_rules(const Check *check, Buffer *text);

/* What the load figures mean, in whole sentences. */
void check_describe_loads(const Check *check, Buffer *text);

/* The findings as a page of text that ends with the verdict (print.c). */
void check_print(const Check *check, Buffer *text);

#endif
