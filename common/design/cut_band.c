/*
 * Band inequalities (Dahl and Stoer), for at most one module a link. A band picks a level on each link such
 * that all these levels together still fall short of the need. Then some link must rise above its level.
 */
#include "design/cuts.h"

#include "base/tolerance.h"

/* What the link gives when offer `above` is the first that it does not reach. */
static double level_value(const Knapsack *knapsack, const LinkOffers *link, int above)
{
    return above == link->first ? 0 : knapsack->value[above - 1];
}

/* The solution's weight on that offer and the larger ones. */
static double weight_above(const DesignWorker *worker, const LinkOffers *link, int above)
{
    return above < link->end ? worker->mip->x[above] : 0;
}

/* Raises the one link that sheds most weight for the room it takes. False when none can rise. */
static bool widen(DesignWorker *worker, const Knapsack *knapsack, int *above, double *room)
{
    int best = -1, best_level = 0;
    double best_ratio = -1, best_rise = 0;
    for (int i = 0; i < knapsack->links.count; i++) {
        const LinkOffers *link = &worker->problem->links[knapsack->links.at[i]];
        for (int level = above[i] + 1; level <= link->end; level++) {
            double rise = level_value(knapsack, link, level) - level_value(knapsack, link, above[i]);
            if (rise >= *room)
                break;
            double shed = weight_above(worker, link, above[i]) - weight_above(worker, link, level);
            double ratio = (shed + TOLERANCE_LOAD) / (rise + TOLERANCE_ROUNDING * knapsack->need);
            if (ratio > best_ratio) {
                best_ratio = ratio;
                best = i;
                best_level = level;
                best_rise = rise;
            }
        }
    }
    worker->mip->work += 40 * knapsack->links.count;
    if (best >= 0) {
        above[best] = best_level;
        *room -= best_rise;
    }
    return best >= 0;
}

void cut_band(DesignWorker *worker, const Knapsack *knapsack)
{
    const LinkOffers *links = worker->problem->links;
    int count = knapsack->links.count, *above = NEW(int, count);
    double room = knapsack->need * (1 - 10 * TOLERANCE_ROUNDING), weight = 0;
    for (int i = 0; i < count; i++) { /* a level that the solution has in full must be inside the band */
        const LinkOffers *link = &links[knapsack->links.at[i]];
        for (above[i] = link->first; weight_above(worker, link, above[i]) > 1 - 100 * TOLERANCE_CUT;)
            above[i]++;
        room -= level_value(knapsack, link, above[i]);
    }
    while (room > 0 && widen(worker, knapsack, above, &room))
        continue;
    for (int i = 0; i < count; i++)
        weight += weight_above(worker, &links[knapsack->links.at[i]], above[i]);
    if (room > 0 && weight < 1 - 100 * TOLERANCE_CUT) {
        for (int i = 0; i < count; i++)
            if (above[i] < links[knapsack->links.at[i]].end)
                worker->mip->cut[above[i]] = 1;
        mip_submit_cut(worker->mip, 1, false);
    }
    free(above);
}
