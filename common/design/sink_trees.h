/*
 * A routing for local search: each destination has a tree of next hops, the same in every matrix. It keeps
 * the links' loads and what they cost. Its one move is the pivot of the network simplex method: a subtree
 * leaves by another arc, and the path from that arc to the subtree's old root turns round. So all the traffic
 * behind a link moves to one destination in about the time that a single path would take.
 *
 * Volumes are scaled to whole numbers, so that taking a move back restores every load exactly.
 */
#ifndef DESIGN_SINK_TREES_H
#define DESIGN_SINK_TREES_H

#include "design/problem.h"
#include "routing/paths.h"

/* One step of a link's staircase of costs. */
typedef struct {
    double load; /* the most that it carries */
    double cost;
    double credit; /* the energy is this much below the cost for each unit that is spare */
} CostStep;

/*
 * A link's energy is its cost, less a credit for spare capacity. So the search feels a link getting near to
 * giving up a module.
 */
typedef struct {
    LIST(CostStep) steps; /* as far as they have been needed */
    bool complete;        /* nothing larger can be bought */
    int step;             /* that its load takes */
    double price;         /* of a unit of load, beside the steps */
    double charge;        /* in the energy alone, for a unit on either lane in any matrix */
    bool usable;
    double cost, energy;

    /* For the length of one move. */
    double limit, fine; /* a pivot's change counts this fine for each unit above the limit, in any matrix */
    double prepaid;     /* any smaller load counts as this one */
} TreeLink;

typedef struct {
    int sink;
    double share; /* of the traffic to the sink; where a pair is large beside the modules, several trees split
                     it */
} SinkTree;

typedef struct {
    int tree, root; /* the subtree of this node, in this tree, */
    int arc;        /* leaves by this arc */
    double change;  /* in the energy */
} Pivot;

typedef struct {
    const DesignProblem *problem;
    const Graph *graph;
    Ints matrices;
    int width;    /* of a row: a value for each of those, zeros up to an odd count, and then their sum */
    double scale; /* from the stream's unit */
    LIST(SinkTree) list; /* those of a sink stand together */
    int *first_tree;     /* node v is the sink of the trees from first_tree[v] up to first_tree[v + 1] */
    int *next;           /* by tree and node: the arc towards the sink, or -1 */
    double *flow;        /* by tree and node: a row with the traffic of the node's subtree */
    double *load;        /* by lane: a row */
    double *peak;        /* by lane */
    TreeLink *links;
    double cost, energy;
    double overload;  /* the least that a load beyond a link's last step costs more */
    LIST(Pivot) undo; /* the pivots that take back those made since it was emptied */
    double work;      /* in operations */

    int *reverse;       /* by arc: one that runs the other way, or -1 */
    int *in_start, *in; /* as Graph.out */
    long stamp, *inside, *priced;
    int *queue, *stack;
    double *change, *row, *counts;
} SinkTrees;

/* For the matrices listed. Borrows the problem. */
SinkTrees sink_trees_new(const DesignProblem *problem, const Ints *matrices);
void sink_trees_free(SinkTrees *trees);

/* Starts from shortest paths, under a length for each link. False where some traffic has no path. */
bool sink_trees_route(SinkTrees *trees, const double *length);

/* Starts from a copy of `next`. */
void sink_trees_restore(SinkTrees *trees, const int *next);

/* Call it after changing link e's prepaid load. */
void sink_trees_reprice(SinkTrees *trees, int e);

/* Link e's greatest load, on its fuller lane. */
double sink_trees_load(const SinkTrees *trees, int e);

/* The step that this load takes on link e. */
int sink_trees_step(SinkTrees *trees, int e, double load);

/* Marks the node's subtree as `inside`, and lists it in `queue`, parents first. Returns its size. */
int sink_trees_subtree(SinkTrees *trees, const int *next, int root);

/* The best other way out for the node's subtree. Its arc is -1 where there is none. */
Pivot sink_trees_best_pivot(SinkTrees *trees, int tree, int root);

/* Adds every arc by which the node's subtree could leave instead. */
void sink_trees_exits(SinkTrees *trees, int tree, int root, Ints *arcs);

void sink_trees_pivot(SinkTrees *trees, Pivot pivot);

/* Takes back pivots until only this many are left to undo. */
void sink_trees_undo(SinkTrees *trees, int kept);

/* Adds the paths of each commodity that has any. */
void sink_trees_paths(const SinkTrees *trees, Paths *paths);

static inline int *sink_tree(const SinkTrees *trees, int tree)
{
    return trees->next + (size_t)tree * (size_t)trees->graph->node_count;
}

static inline double *sink_tree_flow(const SinkTrees *trees, int tree, int node)
{
    return trees->flow +
           ((size_t)tree * (size_t)trees->graph->node_count + (size_t)node) * (size_t)trees->width;
}

static inline double *sink_trees_lane(const SinkTrees *trees, int lane)
{
    return trees->load + (size_t)lane * (size_t)trees->width;
}

#endif
