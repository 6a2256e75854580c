/* The open nodes of a search tree, and the queue that orders them. */
#ifndef MIP_NODE_H
#define MIP_NODE_H

#include "mip/cutpool.h"

typedef struct {
    double value;
    int column;
    bool upper;
} BoundChange;

/* One allocation, released with free(): the bounds in which the node differs from the model. */
typedef struct {
    double bound; /* in the model's cost unit */
    int depth;
    int column;      /* that its parent branched on, or -1 where there is no pseudocost to update */
    double distance; /* that this moved the column; negative for down */
    int count, cuts; /* the changes are followed by the keys of the cuts that bound in its parent */
    BoundChange changes[];
} TreeNode;

/* The LP's present bounds, and the cuts that bind in it. */
TreeNode *tree_node_new(const CutPool *pool, const Tableau *lp, double bound, int depth);

static inline const CutKey *tree_node_cuts(const TreeNode *node)
{
    return (const CutKey *)(node->changes + node->count);
}

/* A heap of nodes, which it owns, with the least bound on top. */
typedef struct {
    LIST(TreeNode *) heap;
    double unresolved; /* the least bound of the nodes that could be neither pruned nor branched */
    size_t bytes;
} NodeQueue;

NodeQueue node_queue_new(void);
void node_queue_push(NodeQueue *queue, TreeNode *node);
TreeNode *node_queue_pop(NodeQueue *queue);

/* Over the open nodes and the unresolved ones. */
double node_queue_bound(const NodeQueue *queue);

/* Leaves it as new. */
void node_queue_free(NodeQueue *queue);

#endif
