/*
 * A collector that misses a poll books the traffic late, or twice, so the samples beside a gap are often too
 * high or too low. Such a sample stands out from the level before it and from the level after it, by more
 * than the trace's own changes explain.
 */
#include "series/survey.h"

#include "base/sort.h"
#include "base/vector.h"

enum {
    LEVEL_SAMPLES = 5, /* a level is the median of this many */
    LEVEL_STEPS = 12,  /* that lie at most this many steps away */
    REACH = 3          /* a spike lies within this many samples of a gap, or of another spike */
};

/* A spike is off by at least this factor, and by this many times what nine samples in ten stay within. */
#define LEAST_FACTOR 1.2
#define USUAL_CHANGES 2.0

/* The total at this rank in time, over the level on one side of it. NAN where that side has none. */
static double over_level(const Survey *survey, int rank, int side)
{
    double totals[LEVEL_SAMPLES];
    int count = 0, t = survey_nth(survey, rank);
    for (int i = rank + side; count < LEVEL_SAMPLES && i >= 0 && i < survey->count; i += side) {
        int other = survey_nth(survey, i), at = count;
        if ((survey->times[other] - survey->times[t]) * side > LEVEL_STEPS * survey->step)
            break;
        for (count++; at > 0 && totals[at - 1] > survey->totals[other]; at--)
            totals[at] = totals[at - 1];
        totals[at] = survey->totals[other];
    }
    return count > LEVEL_SAMPLES / 2 && totals[count / 2] > 0 ? survey->totals[t] / totals[count / 2]
                                                              : (double)NAN;
}

static double spike_factor(const Survey *survey)
{
    Reals changes = {0};
    for (int i = 0; i < survey->count; i += 1 + survey->count / 5000) {
        double ratio = over_level(survey, i, -1);
        if (ratio > 0)
            PUSH(changes, fabs(log(ratio)));
    }
    int *order = NEW(int, changes.count);
    sort_ascending(changes.at, changes.count, order);
    double usual = changes.count ? changes.at[order[(changes.count - 1) * 9 / 10]] : 0;
    free(order);
    free(changes.at);
    return greater(LEAST_FACTOR, exp(USUAL_CHANGES * usual));
}

/* The total over the nearer of the two levels, and 1 where it lies between them. */
static double deviation(const Survey *survey, int rank)
{
    double before = over_level(survey, rank, -1), after = over_level(survey, rank, 1);
    double least = fmin(before, after), most = fmax(before, after);
    return least > 1 ? least : most < 1 ? most : 1;
}

/* Walks away from a gap. `ratios` is by rank, and negative where a sample is no spike. */
static void mark_side(const Survey *survey, int rank, int side, double factor, double *ratios)
{
    for (int left = REACH; left > 0 && rank >= 0 && rank < survey->count && ratios[rank] < 0; rank += side) {
        double ratio = deviation(survey, rank);
        bool stands_out = ratio > factor || ratio < 1 / factor;
        ratios[rank] = stands_out ? ratio : -1;
        left = stands_out ? REACH : left - 1;
    }
}

void survey_find_spikes(Survey *survey)
{
    if (!survey->gaps.count)
        return;
    double factor = spike_factor(survey), *ratios = NEW(double, survey->count);
    vector_fill(ratios, -1, survey->count);
    for (int i = 1, g = 0; g < survey->gaps.count; i++) {
        if (survey_nth(survey, i) != survey->gaps.at[g].after)
            continue;
        mark_side(survey, i - 1, -1, factor, ratios);
        mark_side(survey, i, 1, factor, ratios);
        g++;
    }
    for (int i = 0; i < survey->count; i++)
        if (ratios[i] >= 0)
            PUSH(survey->spikes, (Spike){survey_nth(survey, i), ratios[i]});
    free(ratios);
}
