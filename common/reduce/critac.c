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
} Critac;

static double *head(const Critac *critac, int cluster)
{
    return critac->heads + (size_t)cluster * (size_t)critac->width;
}

static double merge_cost(const Critac *critac, int a, int b, double limit)
{
    bool larger = critac->total[a] > critac->total[b];
    return vector_excess(head(critac, larger ? b : a), head(critac, larger ? a : b), critac->width, limit);
}

static int cluster_of(Critac *critac, int matrix)
{
    while (critac->merged[matrix] != matrix)
        matrix = critac->merged[matrix] = critac->merged[critac->merged[matrix]];
    return matrix;
}

static void put_sketch(Critac *critac, int cluster, int place)
{
    sketches_put(&critac->sketches, place, head(critac, cluster), critac->total[cluster]);
    critac->alive.at[place] = cluster;
    critac->place[cluster] = place;
}

/* The first of the cheapest, among the first `count` of the living. One of them costs at most `least`. */
static void find_partner(Critac *critac, int cluster, int count, double least)
{
    Sketch own = sketches_get(&critac->sketches, critac->place[cluster]);
    bool found = false;
    for (int block = 0; block < count && !(found && least == 0); block += SKETCH_BLOCK) {
        for (uint64_t near = sketches_near(&critac->sketches, &own, block, least); near; near &= near - 1) {
            int place = block + __builtin_ctzll(near),
                other = place < count ? critac->alive.at[place] : cluster;
            if (other == cluster || critac->merged[other] != other)
                continue;
            double cost = merge_cost(critac, cluster, other, least);
            if (cost < least || (cost == least && !found)) {
                least = cost;
                critac->partner[cluster] = other;
                found = true;
            }
        }
    }
    critac->cost[cluster] = least;
}

/* The least cost with a cluster below `end` that holds a matrix just before or after this cluster's own. */
static double cost_with_neighbours(const Critac *critac, int cluster, int end)
{
    double least = INFINITY;
    for (int t = critac->matrix[cluster] - NEIGHBOURS; t <= critac->matrix[cluster] + NEIGHBOURS; t++) {
        int other = t >= 0 && t < critac->count ? critac->first_cluster[t] : cluster;
        while (critac->merged[other] != other)
            other = critac->merged[other];
        if (other != cluster && other < end)
            least = lesser(least, merge_cost(critac, cluster, other, least));
    }
    return least;
}

/* Only among the larger ones: a pair needs to be seen from one side alone. */
static void find_first_partner(void *context, int cluster, int worker)
{
    (void)worker;
    Critac *critac = context;
    if (!deadline_passed(critac->deadline))
        find_partner(critac, cluster, cluster, cost_with_neighbours(critac, cluster, cluster));
}

static void forget_merged(Critac *critac)
{
    int kept = 0;
    for (int i = 0; i < critac->alive.count; i++)
        if (critac->merged[critac->alive.at[i]] == critac->alive.at[i])
            put_sketch(critac, critac->alive.at[i], kept++);
    critac->alive.count = kept;
}

/* Merges the cluster if its cost still stands. Returns whether it did. */
static bool merge_front(Critac *critac, Heap *queue, int cluster)
{
    int other = cluster_of(critac, critac->partner[cluster]);
    double cost = other == cluster ? INFINITY : merge_cost(critac, cluster, other, critac->cost[cluster]);
    bool stands = cost <= critac->cost[cluster];
    if (stands && vector_excess(head(critac, cluster), head(critac, other), critac->width, 0) == 0) {
        critac->merged[cluster] = other; /* whose head, and so its place in the queue, stay as they are */
        return true;
    }
    if (stands) {
        critac->merged[other] = cluster;
        vector_raise(head(critac, cluster), head(critac, other), critac->width);
        critac->total[cluster] = vector_sum(head(critac, cluster), critac->width);
        put_sketch(critac, cluster, critac->place[cluster]);
    }
    find_partner(critac, cluster, critac->alive.count, cost_with_neighbours(critac, cluster, critac->count));
    heap_push(queue, critac->cost[cluster], cluster);
    return stands;
}

static bool merge_down_to(Critac *critac, int count)
{
    Heap queue = {NEW(HeapEntry, critac->count + 2), 0};
    Progress progress = progress_start();
    for (int cluster = 1; cluster < critac->count; cluster++)
        heap_push(&queue, critac->cost[cluster], cluster);
    int left = critac->count;
    while (left > count && !deadline_passed(critac->deadline)) {
        int cluster = heap_pop(&queue).item;
        if (critac->merged[cluster] == cluster)
            left -= merge_front(critac, &queue, cluster);
        if (critac->alive.count > left + left / 16)
            forget_merged(critac);
        progress_show(&progress, "%d clusters left", left);
    }
    free(queue.at);
    return left == count;
}

static void lay_out(Critac *critac, const Series *series)
{
    int *order = critac->matrix;
    int width = series->width, *pairs = NEW(int, width);
    double *change = NEW(double, width);
    for (int t = 0; t < series->count; t++) {
        const double *values = series_row(series, t), *far = series_row(series, series->count - 1 - t / 2);
        critac->cost[t] = vector_sum(values, width);
        for (int d = 0; d < width; d++)
            change[d] += fabs(values[d] - far[d]);
    }
    sort_descending(change, width, pairs);
    sort_descending(critac->cost, series->count, order);
    critac->sketches = sketches_new(series->count, width, critac->cost[order[series->count / 2]]);
    for (int cluster = 0; cluster < series->count; cluster++) {
        for (int d = 0; d < width; d++)
            head(critac, cluster)[d] = series_row(series, order[cluster])[pairs[d]];
        critac->total[cluster] = critac->cost[order[cluster]];
        critac->merged[cluster] = critac->first_cluster[order[cluster]] = cluster;
        PUSH(critac->alive, cluster);
        put_sketch(critac, cluster, cluster);
    }
    free(pairs);
    free(change);
}

bool cluster_by_critac(const Series *series, int count, const Limits *limits, int *of)
{
    int all = series->count, *order = NEW(int, all);
    Critac critac = {.count = all,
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
    lay_out(&critac, series);
    Pool *pool = pool_new(limits->threads);
    pool_for(pool, all, find_first_partner, &critac);
    pool_free(pool);
    bool done = merge_down_to(&critac, count);
    for (int cluster = 0; cluster < all; cluster++)
        of[order[cluster]] = cluster_of(&critac, cluster);
    void *arrays[] = {order,         critac.heads,    critac.total, critac.cost,         critac.partner,
                      critac.merged, critac.alive.at, critac.place, critac.first_cluster};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    sketches_free(&critac.sketches);
    return done;
}
