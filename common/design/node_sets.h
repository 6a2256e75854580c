/*
 * Sets of nodes, for the separators that search over them. A NodeSet is one set with running totals of what
 * crosses its border, so that the effect of moving any node is known at once. Those totals only guide the
 * search: the inequality of a set is always worked out afresh.
 */
#ifndef DESIGN_NODE_SETS_H
#define DESIGN_NODE_SETS_H

#include "design/cut_states.h"
#include "design/cuts.h"

enum { MOST_SIZES = 5 };

/* A pair with traffic, as one of its two nodes sees it. */
typedef struct {
    int pair, other;
    bool source;
} PairEnd;

typedef LIST(PairEnd) PairEnds;

/*
 * The features of a border:
 * traffic in some active scenarios, then modules by size, installed capacity, links in use.
 */
typedef struct NodeSets {
    int nodes, matrices, sizes, features;
    int known_active;
    double size[MOST_SIZES];
    double whole[MOST_SIZES][MOST_SIZES], part[MOST_SIZES][MOST_SIZES]; /* of size[m] / size[c], as [c][m] */
    int *size_of;                                                       /* by offer */
    double *between; /* by node, node and feature: both directions together */
    double *outward; /* by node and feature: out less in */
    PairEnds *ends;  /* by node */
    bool *excused;   /* by pair; false between uses */
    const FailureState *state;
    int alive;          /* nodes that are up in it */
    LIST(bool *) tight; /* sets whose inequalities were nearly violated last time */
} NodeSets;

typedef struct {
    double *side;            /* by node: 1 inside, -1 outside, 0 where it has failed */
    double *field;           /* by node and feature: `between`, weighted by side */
    double *border, *excess; /* by feature: what crosses, and out less in */
    int size;
    uint64_t hash;
} NodeSet;

/* How the rounded inequalities of a set stand, for each size of module as the divisor. */
typedef struct {
    double violation[MOST_SIZES];
    int need[MOST_SIZES];
    double best;
} SetRating;

/* Made on first use, and brought up to date with the solution. NULL where the network is too large for it. */
NodeSets *node_sets_of(DesignWorker *worker, const FailureState *state);

void node_sets_free(NodeSets *sets);

NodeSet node_set_new(const NodeSets *sets);
void node_set_free(NodeSet *set);
void node_set_start(DesignWorker *worker, NodeSet *set, const bool *inside);
void node_set_move(DesignWorker *worker, NodeSet *set, int v);

/* With node v moved to the other side, unless that is -1. */
SetRating node_set_rating(DesignWorker *worker, const NodeSet *set, int v);

/* The cut-set inequality of what leaves the set in a state. The caller frees its links. */
MetricInequality cut_set_metric(DesignWorker *worker, const bool *inside, const FailureState *state);

/*
 * How many of the links that leave the set must have capacity. It is 0 where no traffic has to cross, and 2
 * where each of those links is down in some state whose traffic still has to cross.
 */
int cut_set_least_links(DesignWorker *worker, const bool *inside, const MetricInequality *cut_set,
                        const FailureState *state);

#endif
