/* Anneals the clusters, and replaces each with one matrix, the cheapest at the network's prices. */
#include "reduce/bound_methods.h"

#include "base/pool.h"
#include "reduce/anneal.h"
#include "reduce/one.h"

typedef struct {
    const BoundTask *task;
    Clusters clusters;
    OneRules rules;
    int workers;
    Series set;
} Work;

static void replace_cluster(void *context, int k, int worker)
{
    (void)worker;
    const Work *work = context;
    int turns_left = (work->clusters.count - k + work->workers - 1) / work->workers;
    Series members = cluster_members(work->clusters, work->task->series, k);
    double *one = replace_with_one(work->task->network, &members, work->rules,
                                   deadline_share(work->task->limits.deadline, 1.0 / turns_left));
    COPY(series_row(&work->set, k), one, members.width);
    free(one);
    series_free(&members);
}

Series upper_best(const BoundTask *task)
{
    Gauges gauges = gauges_new(task->network);
    Pool *pool = pool_new(lp_usable_threads(task->limits.threads));
    Work work = {task, task->clusters, {task->rules.rule, task->rules.hierarchical, gauges.prices},
                 pool_size(pool), series_new(task->clusters.count, task->series->width)};
    Limits annealing = task->limits;
    if (task->rules.rule.routing == ROUTING_DYNAMIC)
        annealing.deadline = deadline_share(annealing.deadline, 0.5);
    if (!task->clusters.of)
        work.clusters = anneal_clusters(task->series, task->clusters.count, &gauges, &annealing);
    pool_for(pool, work.clusters.count, replace_cluster, &work);
    if (!task->clusters.of)
        free(work.clusters.of);
    pool_free(pool);
    gauges_free(&gauges);
    return work.set;
}
