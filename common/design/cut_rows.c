/* From an inequality in the planner's terms to a clean row in the pool. */
#include "design/cuts.h"

#include "base/tolerance.h"
#include "base/vector.h"

bool cut_submit_counts(DesignWorker *worker, const Ints *links, const double *value, double lower,
                       bool always)
{
    for (int i = 0; i < links->count; i++) {
        const LinkOffers *link = &worker->problem->links[links->at[i]];
        for (int j = link->first; j < link->end; j++)
            master_add_count(worker->master, worker->mip->cut, j, value[j]);
    }
    return mip_submit_cut(worker->mip, lower, always);
}

bool cut_submit_cover(DesignWorker *worker, const Knapsack *cover, bool always)
{
    const DesignProblem *problem = worker->problem;
    for (int i = 0; i < cover->links.count; i++) {
        const LinkOffers *link = &problem->links[cover->links.at[i]];
        int open = worker->master->open[cover->links.at[i]];
        double given = 0;
        for (int j = link->first; j < link->end; j++)
            given += cover->value[j] * worker->counts[j];
        bool by_opening = open >= 0 && link->first < link->end &&
                          (isinf(cover->value[link->first]) ||
                           cover->need * worker->mip->x[open] < given * (1 - TOLERANCE_CUT));
        if (by_opening)
            worker->mip->cut[open] += cover->need;
        for (int j = link->first; j < link->end && !by_opening; j++)
            master_add_count(worker->master, worker->mip->cut, j, cover->value[j]);
    }
    return mip_submit_cut(worker->mip, cover->need, always);
}

bool cut_submit_open(DesignWorker *worker, const Ints *links, int least)
{
    for (int i = 0; i < links->count; i++) {
        int e = links->at[i], open = worker->master->open[e];
        const LinkOffers *link = &worker->problem->links[e];
        if (link->installed > 0 || (open < 0 && link->first < link->end))
            least--;
        else if (open >= 0)
            worker->mip->cut[open] = 1;
    }
    return mip_submit_cut(worker->mip, least, false);
}

void cut_submit_loads(DesignWorker *worker, const MetricInequality *metric, bool always)
{
    const Master *master = worker->master;
    for (int i = 0; i < metric->links.count; i++) {
        int e = metric->links.at[i].index;
        if (isinf(metric->links.at[i].value) &&
            (master->open[e] < 0 || worker->problem->links[e].installed > 0))
            return;
    }
    for (int i = 0; i < metric->links.count; i++) {
        Term term = metric->links.at[i];
        if (isinf(term.value))
            worker->mip->cut[master->open[term.index]] += metric->need;
        else
            worker->mip->cut[master->first_load + term.index] += term.value * master->load_unit;
    }
    mip_submit_cut(worker->mip, metric->need, always);
}
