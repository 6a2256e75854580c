#include "estimate/misfit.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

/* Counters that are polled at slightly different moments disagree by less than these shares. */
#define USUAL_MISFIT 0.02
#define USUAL_COUNTER_MISFIT 0.05

enum { COUNTERS_NAMED = 5 };

double misfit_share(Misfit misfit)
{
    return misfit.read > 0 ? misfit.misfit / misfit.read : misfit.misfit > 0;
}

static void tell_of_missing(const Misfits *misfits, const Counters *counters)
{
    long long wanted = (long long)counters->readings.count * counters->readings.width;
    if (misfits->whole.count < wanted)
        note("%lld of %lld readings are missing; the other counters and intervals stand in for them",
             wanted - misfits->whole.count, wanted);
    bool has_totals = false;
    for (int c = 0; c < counters->list.count; c++)
        has_totals |= counters->list.at[c].source == ALL_NODES || counters->list.at[c].target == ALL_NODES;
    if (!has_totals)
        warning(
            "no counter gives the traffic that enters or leaves the network at a node (A,* and *,A), so even "
            "the total is a guess");
}

static void tell_of_unseen(const Network *network, const RoutingMatrix *routing, const Incidence *incidence)
{
    int unseen = 0, example = 0;
    for (int k = network->pairs.count - 1; k >= 0; k--) {
        const Pair *pair = &network->pairs.at[k];
        if (incidence->start[k] == incidence->start[k + 1] && routing->start[k] < routing->start[k + 1] &&
            !node_is_junction(&network->nodes.at[pair->source]) &&
            !node_is_junction(&network->nodes.at[pair->target])) {
            unseen++;
            example = k;
        }
    }
    if (unseen)
        warning("no counter sees %d of the pairs, such as %s, so they get no traffic", unseen,
                pair_text(network, example).text);
}

/* A counter of next to nothing is off by a large share without doing harm. */
static void tell_of_counters(const Misfits *misfits, const Counters *counters, const Network *network)
{
    int count = counters->list.count, *order = NEW(int, count), named = 0;
    double *sizes = NEW(double, count), mean = misfits->whole.read / (double)misfits->whole.count;
    for (int c = 0; c < count; c++)
        sizes[c] = misfits->by_counter[c].misfit;
    sort_descending(sizes, count, order);
    for (int i = 0; i < count; i++) {
        Misfit own = misfits->by_counter[order[i]];
        if (own.misfit > USUAL_COUNTER_MISFIT * greater(own.read, 0.1 * mean * (double)own.count) &&
            ++named <= COUNTERS_NAMED)
            warning("the counter %s disagrees with the others: it reads %.4g on average, and is off by %.4g",
                    counter_text(network, counters->list.at[order[i]]).text, own.read / (double)own.count,
                    own.misfit / (double)own.count);
    }
    if (named > COUNTERS_NAMED)
        warning("%d more %s (--misfit lists all)", named - COUNTERS_NAMED,
                plural(named - COUNTERS_NAMED, "counter disagrees", "counters disagree"));
    free(sizes);
    free(order);
}

static void tell_of_intervals(const Misfits *misfits, const Series *readings)
{
    int poor = 0, worst = 0;
    for (int t = 0; t < readings->count; t++) {
        double share = misfit_share(misfits->by_interval[t]);
        poor += share > USUAL_MISFIT;
        worst = share > misfit_share(misfits->by_interval[worst]) ? t : worst;
    }
    if (poor)
        warning("no traffic fits the counters to %g%% in %d of %d %s, and at %s the misfit is %.3g%%: a "
                "counter is "
                "faulty, or the routing is not that of the metrics",
                100 * USUAL_MISFIT, poor, readings->count, plural(readings->count, "interval", "intervals"),
                readings->labels[worst], 100 * misfit_share(misfits->by_interval[worst]));
}

void misfits_tell(const Misfits *misfits, const Counters *counters, const Network *network,
                  const RoutingMatrix *routing, const Incidence *incidence)
{
    tell_of_missing(misfits, counters);
    tell_of_unseen(network, routing, incidence);
    tell_of_counters(misfits, counters, network);
    tell_of_intervals(misfits, &counters->readings);
}
