/* Anneals the clusters, and replaces each with one matrix, the cheapest at the network's prices. */
#include "reduce/bound_methods.h"

#include "base/pool.h"
#include "reduce/anneal.h"
#include "reduce/replace_with_one.h"

enum { REFINEMENTS = 4 };

/* Links x clusters x pairs: beyond this, the routing takes longer than it is worth. */
#define MOST_TO_REFINE 3e5

typedef struct {
    const BoundTask *task;
    Clusters clusters;
    ReplacementRules rules;
    int workers;
    Series set;
} Replacement;

static void replace_cluster(void *context, int k, int worker)
{
    (void)worker;
    const Replacement *work = context;
    int turns_left = (work->clusters.count - k + work->workers - 1) / work->workers;
    Series members = cluster_members(work->clusters, work->task->series, k);
    double *one = replace_with_one(work->task->network, &members, work->rules,
                                   deadline_share(work->task->limits.deadline, 1.0 / turns_left));
    COPY(series_row(&work->set, k), one, members.width);
    free(one);
    series_free(&members);
}

static double fit(const BoundTask *task, CostProxy *proxy, Clusters clusters)
{
    Series heads = cluster_heads(clusters, task->series);
    double cost = cost_proxy_fit(proxy, task->network, &heads, task->limits.deadline);
    series_free(&heads);
    return cost;
}

/* Takes turns: the best static routing for the heads, and then better clusters for that routing. */
static void refine(const BoundTask *task, CostProxy *proxy, Clusters *clusters)
{
    double cost = fit(task, proxy, *clusters);
    for (int round = 0; round < REFINEMENTS && !deadline_passed(task->limits.deadline); round++) {
        Limits limits = task->limits;
        limits.seed += (uint64_t)round + 1;
        Clusters next = anneal_clusters(task->series, clusters->count, clusters->of, proxy, &limits);
        double next_cost = fit(task, proxy, next);
        if (next_cost < cost) {
            cost = next_cost;
            COPY(clusters->of, next.of, task->series->count);
        }
        free(next.of);
    }
}

static Clusters choose_clusters(const BoundTask *task, CostProxy *proxy)
{
    const Network *network = task->network;
    int count = task->clusters.count;
    bool dynamic = task->rules.rule.routing == ROUTING_DYNAMIC;
    Limits limits = task->limits;
    limits.deadline = deadline_share(limits.deadline, dynamic ? 0.5 : 1);
    Clusters clusters = anneal_clusters(task->series, count, NULL, proxy, &limits);
    double size = (double)network->links.count * count * network->pairs.count;
    if (!dynamic && count > 1 && size > 0 && size <= MOST_TO_REFINE)
        refine(task, proxy, &clusters);
    return clusters;
}

Series upper_best(const BoundTask *task)
{
    CostProxy proxy = cost_proxy_new(task->network);
    Pool *pool = pool_new(lp_usable_threads(task->limits.threads));
    Replacement work = {.task = task,
                        .clusters = task->clusters.of ? task->clusters : choose_clusters(task, &proxy),
                        .rules = {task->rules.rule, task->rules.hierarchical, proxy.prices},
                        .workers = pool_size(pool),
                        .set = series_new(task->clusters.count, task->series->width)};
    pool_for(pool, work.clusters.count, replace_cluster, &work);
    if (!task->clusters.of)
        free(work.clusters.of);
    pool_free(pool);
    cost_proxy_free(&proxy);
    return work.set;
}
