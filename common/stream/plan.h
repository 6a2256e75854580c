/* The records that follow the matrices: what a solver decided. Positions refer to the stream's network. */
#ifndef STREAM_PLAN_H
#define STREAM_PLAN_H

#include "stream/network.h"

typedef struct {
    int link;
    double capacity;  /* of one module */
    double count;     /* whole */
    Properties extra; /* name= tells modules of equal capacity apart */
} Install;

typedef struct {
    int link;
    int count; /* of values: 2 on a bidirected link, else 1 */
    double forward, backward;
} Reserve;

/* An unbounded direct arc that a volume plan rents. Routes name it by its id, like a link. */
typedef struct {
    char *id;
    int pair;
    double price; /* of a unit reserved */
    double reserved;
} Overflow;

/* Links and nodes that fail together: a shared-risk group. */
typedef struct {
    char *name;
    Ints links, nodes;
} Group;

typedef LIST(Group) Groups;

/* A route's scope is a matrix's position from 0, or one of these. */
enum { SCOPE_EVERY = -1, SCOPE_FIRST = -2, SCOPE_SECOND = -3 };

typedef enum { FAILURE_NONE, FAILURE_LINK, FAILURE_GROUP, FAILURE_NODE } FailureKind;

extern const char *const failure_kind_names[]; /* NULL-terminated, by FailureKind */

/* What has failed. Nothing, when zeroed. */
typedef struct {
    FailureKind kind;
    int index; /* the position of the link, group or node */
} Failure;

/* An `excused` record: the failure cuts the pair off, so the plan does not carry its traffic then. */
typedef struct {
    Failure failure;
    int pair;
} Excused;

/*
 * A `route` record, or with a failure a `reroute` record. Its links run from the pair's source. In a volume
 * plan, the number of links plus i stands for overflow arc i: see plan_link_id.
 */
typedef struct {
    int scope, pair;
    Failure failure;
    int hops;
    size_t first; /* its links' place in Plan.route_links */
    double fraction;
} Route;

/*
 * A record that the stream only checks and carries, and a feature interprets. Its kind and the shape of its
 * fields are a row in stream/read_plan.c.
 */
typedef struct {
    char *kind;
    Texts fields;
    Properties extra;
} Record;

/* Empty when zeroed. Owns everything in it. */
typedef struct {
    Properties results;
    Groups groups;
    LIST(Record) records;
    LIST(Install) installs;
    LIST(Reserve) reserves;
    LIST(Overflow) overflows;
    LIST(Excused) excused;
    LIST(Route) routes;
    Ints route_links;
} Plan;

bool plan_exists(const Plan *plan);

/* Takes scope, failure, pair, hops and fraction from `route`, and copies its links. */
void plan_add_route(Plan *plan, Route route, const int *links);

/* Adds a record with copies of these fields; the list ends with NULL. Valid until the next is added. */
Record *plan_add_record(Plan *plan, const char *kind, const char *const *fields);

/* Sets `status`, `cost`, `bound` and `gap`. A bound within TOLERANCE_OPTIMAL of the cost makes it optimal. */
void plan_set_outcome(Plan *plan, double cost, double bound);

/* The id of an entry of a route: a link's, or an overflow arc's. */
const char *plan_link_id(const Plan *plan, const Network *network, int link);

/* Orders failures: none, then links, groups and nodes, each by position. 0 where they are the same. */
int failure_compare(Failure a, Failure b);

/* The id of the link, or the name of the group or node. NULL without a failure. */
const char *failure_name(Failure failure, const Network *network, const Groups *groups);

/* How many failures have `excused` records. Those of one failure stand together. */
int plan_excusing_failures(const Plan *plan);

/* As records name it: "link:ID", "group:NAME" or "node:NAME". The caller frees it. NULL without a failure. */
char *failure_text(Failure failure, const Network *network, const Groups *groups);

/* A field that the reader has checked to be a number. */
double record_number(const Record *record, int field);

Groups groups_copy(const Groups *groups);

void record_free(Record *record);
void groups_free(Groups *groups);
void plan_free(Plan *plan);

static inline const int *route_links(const Plan *plan, const Route *route)
{
    return plan->route_links.at + route->first;
}

#endif
