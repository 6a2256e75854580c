/* Node selection: the node with the least bound, and from it a plunge, depth first. */
#include "mip/search.h"

#include "base/vector.h"

/* Past this much in open nodes, the search goes depth first. */
#define QUEUE_BYTES 200000000U

/* Nodes processed in one part of the tree before going back to the least bound. */
enum { PLUNGE_NODES = 100 };

/* A share of the columns. */
#define MANY_FIXED 0.25

typedef LIST(TreeNode *) NodeStack;

static TreeNode *make_child(MipWorker *worker, const TreeNode *parent, const NodeResult *result, bool up)
{
    const Branching *branching = &result->branching;
    Variable *column = tableau_column(&worker->lp, branching->column), before = *column;
    double end = up ? branching->up : branching->down;
    *(up ? &column->lower : &column->upper) = end;
    TreeNode *child = tree_node_new(&worker->pool, &worker->lp, greater(result->bound, branching->bounds[up]),
                                    parent->depth + 1);
    /* Strong branching has updated the pseudocost already. */
    child->column = child->bound > result->bound ? -1 : branching->column;
    child->distance = end - worker->lp.x[branching->column];
    debug_check_bound(worker, child->bound, "a child");
    *column = before;
    return child;
}

static void visit(MipWorker *worker, SearchTree *tree, const TreeNode *node, NodeStack *stack, double until)
{
    cutpool_recall(&worker->pool, &worker->lp, tree_node_cuts(node), node->cuts);
    worker_set_bounds(worker, node);
    NodeResult result = process_node(worker, tree->settings, node, until);
    tree->nodes += result.kind != NODE_PAUSED;
    if (result.kind == NODE_PRUNED) {
        debug_check_branching(worker, NULL);
    } else if (result.kind == NODE_PAUSED) {
        int depth = node->depth == 0 && !worker->at_root ? 1 : node->depth; /* it has fixed columns */
        node_queue_push(&tree->queue, tree_node_new(&worker->pool, &worker->lp, result.bound, depth));
    } else if (result.kind == NODE_UNRESOLVED) {
        tree->queue.unresolved = lesser(tree->queue.unresolved, result.bound);
    } else {
        debug_check_branching(worker, &result.branching);
        PUSH(*stack, make_child(worker, node, &result, !result.branching.up_first));
        PUSH(*stack, make_child(worker, node, &result, result.branching.up_first));
    }
}

/*
 * For a jump to another part of the tree. Where many columns are fixed there, a new LP without them pays.
 * Otherwise the present basis is the better start.
 */
static void jump_to(MipWorker *worker, const TreeNode *node)
{
    Tableau *lp = &worker->lp;
    if (node->bound >= worker->cutoff)
        return;
    worker_set_bounds(worker, node);
    int fixed = 0;
    for (int j = 0; j < lp->width; j++) {
        lp->x[j] = tableau_column(lp, j)->lower;
        fixed += lp->x[j] == tableau_column(lp, j)->upper;
    }
    bool freeze = fixed >= MANY_FIXED * lp->width;
    if (!freeze && lp->active == lp->width)
        return;
    tableau_release_rows(lp, freeze);
    cutpool_age(&worker->pool, lp, 0);
    cutpool_centre(&worker->pool, lp->x);
}

/* Plunging is cheap and finds solutions, but only near the least bound does it raise that. */
static double plunge_limit(const MipWorker *worker, const SearchTree *tree, const TreeNode *top)
{
    if (isinf(worker->cutoff) || tree->queue.bytes > QUEUE_BYTES)
        return INFINITY;
    double room = worker->cutoff - top->bound;
    bool wide = room > WIDE_GAP * fabs(worker->cutoff);
    return top->bound + room * (wide ? tree->settings->wide_plunge : tree->settings->plunge);
}

void tree_explore(MipWorker *worker, SearchTree *tree, double until)
{
    NodeStack stack = {0};
    while (tree->queue.heap.count && mip_may_continue(worker, until)) {
        PUSH(stack, node_queue_pop(&tree->queue));
        jump_to(worker, stack.at[0]);
        double limit = plunge_limit(worker, tree, stack.at[0]);
        for (int done = 0, depth = -1; stack.count;) {
            TreeNode *node = stack.at[--stack.count];
            bool near = node->depth > depth || done < PLUNGE_NODES || tree->queue.bytes > QUEUE_BYTES;
            if (node->bound < worker->cutoff &&
                (node->bound > limit || !near || !mip_may_continue(worker, until))) {
                node_queue_push(&tree->queue, node);
                continue;
            }
            if (node->bound < worker->cutoff)
                visit(worker, tree, node, &stack, until);
            depth = node->depth;
            done++;
            free(node);
        }
    }
    free(stack.at);
}
