/* The open branches. */
#include "design/search.h"

#include "base/vector.h"

Frontier frontier_new(void)
{
    return (Frontier){.floor = INFINITY};
}

size_t branch_bytes(const Branch *branch)
{
    return sizeof *branch + (size_t)branch->count * sizeof(Change) + (size_t)branch->cuts * sizeof(CutKey);
}

static bool comes_first(const Branch *a, const Branch *b)
{
    return a->bound != b->bound ? a->bound < b->bound : a->depth > b->depth;
}

void frontier_push(Frontier *frontier, Branch *branch)
{
    frontier->bytes += branch_bytes(branch);
    PUSH(frontier->heap, branch);
    Branch **at = frontier->heap.at;
    int i = frontier->heap.count - 1;
    for (; i > 0 && comes_first(branch, at[(i - 1) / 2]); i = (i - 1) / 2)
        at[i] = at[(i - 1) / 2];
    at[i] = branch;
}

Branch *frontier_pop(Frontier *frontier)
{
    if (frontier->heap.count == 0)
        return NULL;
    int count = --frontier->heap.count, i = 0;
    Branch **at = frontier->heap.at, *top = at[0], *last = at[count];
    for (int child = 1; child < count; i = child, child = 2 * i + 1) {
        child += child + 1 < count && comes_first(at[child + 1], at[child]);
        if (!comes_first(at[child], last))
            break;
        at[i] = at[child];
    }
    at[i] = last;
    frontier->bytes -= branch_bytes(top);
    return top;
}

double frontier_bound(const Frontier *frontier)
{
    return frontier->heap.count ? lesser(frontier->floor, frontier->heap.at[0]->bound) : frontier->floor;
}

void frontier_free(Frontier *frontier)
{
    for (int i = 0; i < frontier->heap.count; i++)
        free(frontier->heap.at[i]);
    free(frontier->heap.at);
    *frontier = frontier_new();
}
