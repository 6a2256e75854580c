#include "mip/node.h"

#include "base/vector.h"

static size_t node_bytes(const TreeNode *node)
{
    return sizeof *node + (size_t)node->count * sizeof(BoundChange) + (size_t)node->cuts * sizeof(CutKey);
}

TreeNode *tree_node_new(const CutPool *pool, const Tableau *lp, double bound, int depth)
{
    const MipModel *model = pool->model;
    TreeNode *node = memory_resize(
        NULL, 1, sizeof *node + (size_t)model->width * (2 * sizeof(BoundChange) + sizeof(CutKey)));
    *node = (TreeNode){.bound = bound, .depth = depth, .column = -1};
    for (int j = 0; j < model->width; j++) {
        const Variable *column = tableau_column(lp, j);
        if (column->lower > 0)
            node->changes[node->count++] = (BoundChange){column->lower, j, false};
        if (column->upper < model->upper.at[j])
            node->changes[node->count++] = (BoundChange){column->upper, j, true};
    }
    node->cuts = cutpool_binding(pool, lp, (CutKey *)(node->changes + node->count));
    TreeNode *fitted = memory_clone(node, 1, node_bytes(node));
    free(node);
    return fitted;
}

NodeQueue node_queue_new(void)
{
    return (NodeQueue){.unresolved = INFINITY};
}

static bool comes_first(const TreeNode *a, const TreeNode *b)
{
    return a->bound != b->bound ? a->bound < b->bound : a->depth > b->depth;
}

void node_queue_push(NodeQueue *queue, TreeNode *node)
{
    queue->bytes += node_bytes(node);
    PUSH(queue->heap, node);
    TreeNode **at = queue->heap.at;
    int i = queue->heap.count - 1;
    for (; i > 0 && comes_first(node, at[(i - 1) / 2]); i = (i - 1) / 2)
        at[i] = at[(i - 1) / 2];
    at[i] = node;
}

TreeNode *node_queue_pop(NodeQueue *queue)
{
    if (queue->heap.count == 0)
        return NULL;
    int count = --queue->heap.count, i = 0;
    TreeNode **at = queue->heap.at, *top = at[0], *last = at[count];
    for (int child = 1; child < count; i = child, child = 2 * i + 1) {
        child += child + 1 < count && comes_first(at[child + 1], at[child]);
        if (!comes_first(at[child], last))
            break;
        at[i] = at[child];
    }
    at[i] = last;
    queue->bytes -= node_bytes(top);
    return top;
}

double node_queue_bound(const NodeQueue *queue)
{
    return queue->heap.count ? lesser(queue->unresolved, queue->heap.at[0]->bound) : queue->unresolved;
}

void node_queue_free(NodeQueue *queue)
{
    for (int i = 0; i < queue->heap.count; i++)
        free(queue->heap.at[i]);
    free(queue->heap.at);
    *queue = node_queue_new();
}
