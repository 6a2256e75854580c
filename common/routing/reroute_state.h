/* Inside the rerouter: what reroute_flows.c (the routing being changed) and the methods on it share. */
#ifndef ROUTING_REROUTE_STATE_H
#define ROUTING_REROUTE_STATE_H

#include "base/random.h"
#include "graph/shortest.h"
#include "routing/reroute.h"

/* Room on a lane, or a share of a commodity, that is too small to be worth a path. */
#define NEGLIGIBLE_SHARE 1e-7

enum { NO_FLOW = -1 };

typedef struct {
    int head, lane, arc;
} OpenArc;

/*
 * A commodity stays on the case's normal routes until it is lifted. From then on it has flows: paths whose
 * fractions change. A flow of fraction 0 is unused.
 */
struct Rerouter {
    const Demands *demands;
    const Graph *graph;
    Random random;
    RoutingCase task;
    RerouteGoal goal;

    Paths flows;
    int *first_flow; /* by commodity, with next_flow by flow: a list that ends in NO_FLOW */
    Ints next_flow;
    Ints lifted;
    bool *is_lifted;
    Reals load;   /* a row for each lane */
    double *peak; /* by lane: the greatest of its row */
    double *pressure;
    bool stranded; /* some flow crosses a closed lane */

    /* One search of Dijkstra's over the open lanes, which goes on as further targets are asked for. */
    int *open_start; /* by node: its place in `open` */
    OpenArc *open;
    double *length; /* by lane */
    Shortest tree;
    int tree_source; /* -1 once a length has changed */
    Shortest detour; /* for hop limits and closed lanes */
    double *arc_length;
    int *arcs; /* the path last found */

    /* Of reroute.c. */
    Ints *users; /* by lane, once it has been overloaded: the flows that have crossed it */
    bool *listed, *queued;
    Ints queue;    /* lanes that may be overloaded */
    double excess; /* the sum of the overloads */
    int searches;

    /* Of reroute_gradient.c. */
    int *by_source;   /* the commodities */
    bool *marked;     /* by commodity */
    int *side;        /* by lane; 0 between uses */
    Terms difference; /* lanes */
    double *prices;   /* by lane: the slopes of the last penalty for overloads */
    bool has_prices;

    double work, work_limit;
};

/* Starts from the case's normal routes, with the goal's routes in their place and the excused taken out. */
void flows_begin(Rerouter *rerouter);

void flows_lift(Rerouter *rerouter, int commodity);

/* Lifts every commodity with traffic whose normal routes cross the lane. */
void flows_lift_lane(Rerouter *rerouter, int lane);

/* The lifted commodity's flow on this path, which is added, unused, if new. */
int flows_find(Rerouter *rerouter, int commodity, const int *arcs, int hops);

/* Changes the flow's fraction by `share`, and the loads with it, but not their peaks. */
void flows_shift(Rerouter *rerouter, int flow, double share);

bool flow_crosses(const Rerouter *rerouter, int flow, int lane);

/* Puts the lifted commodities in order. */
void flows_sort_lifted(Rerouter *rerouter);

/*
 * Leaves in `arcs` a shortest path under `length`, and returns its hops, or 0 where there is none. Where the
 * open lanes have none it takes as few closed ones as it can, and notes that.
 */
int flows_shortest_path(Rerouter *rerouter, int commodity);

/* The distance over the open lanes, under the lengths as they were when the search from this source began. */
double flows_distance(Rerouter *rerouter, int source, int target);

/* One pass that lowers the penalty. False where the deadline cut it short. */
bool gradient_pass(Rerouter *rerouter, const LanePenalty *penalty);

/* Passes, until no lane is overloaded or they stop helping. */
void gradient_end_overloads(Rerouter *rerouter);

static inline double *lane_loads(const Rerouter *rerouter, int lane)
{
    return rerouter->load.at + (size_t)lane * (size_t)rerouter->task.volumes.width;
}

static inline int flow_lane(const Rerouter *rerouter, const Path *flow, int hop)
{
    return rerouter->graph->arcs[path_arcs(&rerouter->flows, flow)[hop]].lane;
}

#endif
