/*
 * Metric inequalities that the oracle gave earlier, rounded anew for the present point (mixed-integer
 * rounding: Nemhauser and Wolsey, 1990). That takes no LP.
 */
#include "design/cuts.h"
#include "design/plugins.h"

#include "base/vector.h"

enum { TRIED_IN_A_NODE = 30 };

static void separate(MipWorker *mip, void *state)
{
    (void)state;
    DesignWorker *worker = mip->context;
    int count = worker->metrics.count, first = count ? random_below(&worker->mip->random, count) : 0;
    for (int i = 0, tried = 0; i < count && (worker->mip->at_root || tried < TRIED_IN_A_NODE); i++) {
        const MetricInequality *metric = &worker->metrics.at[(first + i) % count];
        double slack = -metric->need, step = 0;
        for (int t = 0; t < metric->links.count; t++) {
            Term term = metric->links.at[t];
            const LinkOffers *link = &worker->problem->links[term.index];
            slack += worker->capacity[term.index] > 0 ? term.value * worker->capacity[term.index] : 0;
            for (int j = link->first; j < link->end; j++)
                if (fraction_of(worker->counts[j]) > 0.01)
                    step = greater(step, term.value * worker->problem->offers.at[j].capacity);
        }
        worker->mip->work += 30 * metric->links.count;
        if (slack < step / 2) {
            cut_metric(worker, metric, false);
            tried++;
        }
    }
}

const Separator sepa_metric_pool = {{.name = "metric pool"}, separate, .share = 0.03, .root_share = 1};
