/*
 * CritAC (Zhang and Ge, Finding critical traffic matrices) merges the cheapest two clusters until K remain.
 * The cost is ours: sum(max(a, b)) - max(sum a, sum b) for heads a and b, which is what the smaller head has
 * above the larger. There is no table of costs. Each cluster queues with its cheapest partner, and looks
 * again only if it reaches the front and that partner has changed for the worse. Sketches (sketch.h) rule
 * out nearly all partners before their cost is worked out.
 */
#include "reduce/cluster.h"

#include "base/message.h"
#include "base/pool.h"
#include "base/sort.h"
#include "base/vector.h"
#include "graph/heap.h"
#include "reduce/sketch.h"

/* Matrices this near in the series are tried first, since they are often alike. */
enum { NEIGHBOURS = 3 };

/* A cluster has the number of one of its matrices, in the order of their sums, largest first. */
typedef struct {
    int count, width;
    Deadline deadline;
    double *heads; /* the pairs that vary most come first, so that a sum passes its limit early */
    double *total, *cost;
    int *matrix;        /* by cluster: the one that it started from */
    int *first_cluster; /* the reverse */
    int *partner;
    int *merged;       /* the cluster that it joined, or itself */
    Ints alive;        /* may still list some that have merged */
    int *place;        /* by cluster: in `alive` */
    Sketches sketches; /* by place */
} Merging;

static double *head(const Merging *merging, int cluster)
{
    return merging->heads + (size_t)cluster * (size_t)merging->width;
}

static double merge_cost(const Merging *merging, int a, int b, double limit)
{
    bool larger = merging->total[a] > merging->total[b];
    return vector_excess(head(merging, larger ? b : a), head(merging, larger ? a : b), merging->width, limit);
}

static int cluster_of(Merging *merging, int matrix)
{
    while (merging->merged[matrix] != matrix)
        matrix = merging->merged[matrix] = merging->merged[merging->merged[matrix]];
    return matrix;
}

static void put_sketch(Merging *merging, int cluster, int place)
{
    sketches_put(&merging->sketches, place, head(merging, cluster), merging->total[cluster]);
    merging->alive.at[place] = cluster;
    merging->place[cluster] = place;
}

/* The first of the cheapest, among the first `count` of the living. One of them costs at most `least`. */
static void find_partner(Merging *merging, int cluster, int count, double least)
{
    Sketch own = sketches_get(&merging->sketches, merging->place[cluster]);
    bool found = false;
    for (int block = 0; block < count && !(found && least == 0); block += SKETCH_BLOCK) {
        for (uint64_t near = sketches_near(&merging->sketches, &own, block, least); near; near &= near - 1) {
            int place = block + __builtin_ctzll(near),
                other = place < count ? merging->alive.at[place] : cluster;
            if (other == cluster || merging->merged[other] != other)
                continue;
            double cost = merge_cost(merging, cluster, other, least);
            if (cost < least || (cost == least && !found)) {
                least = cost;
                merging->partner[cluster] = other;
                found = true;
            }
        }
    }
    merging->cost[cluster] = least;
}

/* The least cost with a cluster below `end` that holds a matrix just before or after this cluster's own. */
static double cost_with_neighbours(const Merging *merging, int cluster, int end)
{
    double least = INFINITY;
    for (int t = merging->matrix[cluster] - NEIGHBOURS; t <= merging->matrix[cluster] + NEIGHBOURS; t++) {
        int other = t >= 0 && t < merging->count ? merging->first_cluster[t] : cluster;
        while (merging->merged[other] != other)
            other = merging->merged[other];
        if (other != cluster && other < end)
            least = lesser(least, merge_cost(merging, cluster, other, least));
    }
    return least;
}

/* Only among the larger ones: a pair needs to be seen from one side alone. */
static void find_first_partner(void *context, int cluster, int worker)
{
    (void)worker;
    Merging *merging = context;
    if (!deadline_passed(merging->deadline))
        find_partner(merging, cluster, cluster, cost_with_neighbours(merging, cluster, cluster));
}

static void forget_merged(Merging *merging)
{
    int kept = 0;
    for (int i = 0; i < merging->alive.count; i++)
        if (merging->merged[merging->alive.at[i]] == merging->alive.at[i])
            put_sketch(merging, merging->alive.at[i], kept++);
    merging->alive.count = kept;
}

/* Merges the cluster if its cost still stands. Returns whether it did. */
static bool merge_front(Merging *merging, Heap *queue, int cluster)
{
    int other = cluster_of(merging, merging->partner[cluster]);
    double cost = other == cluster ? INFINITY : merge_cost(merging, cluster, other, merging->cost[cluster]);
    bool stands = cost <= merging->cost[cluster];
    if (stands && vector_excess(head(merging, cluster), head(merging, other), merging->width, 0) == 0) {
        merging->merged[cluster] = other; /* whose head, and so its place in the queue, stay as they are */
        return true;
    }
    if (stands) {
        merging->merged[other] = cluster;
        vector_raise(head(merging, cluster), head(merging, other), merging->width);
        merging->total[cluster] = vector_sum(head(merging, cluster), merging->width);
        put_sketch(merging, cluster, merging->place[cluster]);
    }
    find_partner(merging, cluster, merging->alive.count,
                 cost_with_neighbours(merging, cluster, merging->count));
    heap_push(queue, merging->cost[cluster], cluster);
    return stands;
}

static bool merge_down_to(Merging *merging, int count)
{
    Heap queue = {NEW(HeapEntry, merging->count + 2), 0};
    Progress progress = progress_start();
    for (int cluster = 1; cluster < merging->count; cluster++)
        heap_push(&queue, merging->cost[cluster], cluster);
    int left = merging->count;
    while (left > count && !deadline_passed(merging->deadline)) {
        int cluster = heap_pop(&queue).item;
        if (merging->merged[cluster] == cluster)
            left -= merge_front(merging, &queue, cluster);
        if (merging->alive.count > left + left / 16)
            forget_merged(merging);
        progress_show(&progress, "%d clusters left", left);
    }
    free(queue.at);
    return left == count;
}

static void lay_out(Merging *merging, const Series *series)
{
    int *order = merging->matrix;
    int width = series->width, *pairs = NEW(int, width);
    double *change = NEW(double, width);
    for (int t = 0; t < series->count; t++) {
        const double *values = series_row(series, t), *far = series_row(series, series->count - 1 - t / 2);
        merging->cost[t] = vector_sum(values, width);
        for (int d = 0; d < width; d++)
            change[d] += fabs(values[d] - far[d]);
    }
    sort_descending(change, width, pairs);
    sort_descending(merging->cost, series->count, order);
    merging->sketches = sketches_new(series->count, width, merging->cost[order[series->count / 2]]);
    for (int cluster = 0; cluster < series->count; cluster++) {
        for (int d = 0; d < width; d++)
            head(merging, cluster)[d] = series_row(series, order[cluster])[pairs[d]];
        merging->total[cluster] = merging->cost[order[cluster]];
        merging->merged[cluster] = merging->first_cluster[order[cluster]] = cluster;
        PUSH(merging->alive, cluster);
        put_sketch(merging, cluster, cluster);
    }
    free(pairs);
    free(change);
}

bool cluster_by_critac(const Series *series, int count, const Limits *limits, int *of)
{
    int all = series->count, *order = NEW(int, all);
    Merging merging = {.count = all,
                       .width = series->width,
                       .deadline = limits->deadline,
                       .heads = CLONE(series->values, (size_t)all * (size_t)series->width),
                       .total = NEW(double, all),
                       .cost = NEW(double, all),
                       .partner = NEW(int, all),
                       .merged = NEW(int, all),
                       .place = NEW(int, all),
                       .matrix = order,
                       .first_cluster = NEW(int, all)};
    lay_out(&merging, series);
    Pool *pool = pool_new(limits->threads);
    pool_for(pool, all, find_first_partner, &merging);
    pool_free(pool);
    bool done = merge_down_to(&merging, count);
    for (int cluster = 0; cluster < all; cluster++)
        of[order[cluster]] = cluster_of(&merging, cluster);
    void *arrays[] = {order,          merging.heads,    merging.total, merging.cost,         merging.partner,
                      merging.merged, merging.alive.at, merging.place, merging.first_cluster};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    sketches_free(&merging.sketches);
    return done;
}
