/* Inside the check of metrics: the IGP's shortest paths in each state (ecmp_paths.c). */
#ifndef CHECK_ECMP_H
#define CHECK_ECMP_H

#include "check/distances.h"
#include "check/loads.h"

/* The shortest paths to one destination. */
typedef struct {
    double *distance; /* NULL where no traffic goes there */
    int *order, reached;
    bool *hit; /* after a failure, by node: some normal shortest path from it is down */
} PathsToNode;

/* A share of a commodity that enters the IGP at `from`. */
typedef struct {
    int from, commodity;
    double fraction;
} Leg;

typedef LIST(Leg) Legs;

/* The IGP once it has converged in one state. Each array is by destination, but for the lengths. */
typedef struct {
    double *length; /* by arc */
    PathsToNode *own;
    const PathsToNode **paths; /* its own, or those of the normal state */
    Legs *legs;
    Ints stranded; /* commodities without a path */
} Converged;

typedef struct {
    Converged state;
    Distances distances;
    double *waiting; /* by node, then matrix */
    size_t room;     /* of `waiting` */
    bool *visited;   /* by node: traffic waits there */
    int *rank;       /* by node: its place in the order */
    Ints next, down, hit;
} EcmpWorker;

typedef struct {
    const Check *check;
    const WaypointLists *segments;
    bool *is_destination;
    Converged normal;
    double *normal_load; /* of the present block */
    EcmpWorker *workers;
    int worker_count;
} EcmpModel;

bool ecmp_reaches(const Converged *state, int from, int destination);

/* The next node that traffic at `from` makes for. A waypoint is skipped unless a path leads through it. */
int ecmp_next_stop(const Converged *state, const Ints *waypoints, int *passed, int from, int target);

void ecmp_list_legs(const EcmpModel *model, Converged *state);

/* Sets the worker's state. Returns whether the failure puts any node out of reach of a destination. */
bool ecmp_converge(const EcmpModel *model, EcmpWorker *worker, const FailureState *failure);

void ecmp_rank_nodes(EcmpWorker *worker, const PathsToNode *paths);

/* Sets `next` to the node's arcs towards the destination. The ranks keep a near tie from making a loop. */
void ecmp_next_arcs(EcmpWorker *worker, const PathsToNode *paths, const double *length, int node);

EcmpModel ecmp_model_new(const Check *check, const LinkMetric *metrics, const WaypointLists *segments,
                         int workers);

void ecmp_model_free(EcmpModel *model);

#endif
