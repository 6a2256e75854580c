/* Tests the largest matrices first. A later one needs only to be shown no worse than the worst so far. */
#include "dominate/covers.h"

#include <float.h>

#include "base/message.h"
#include "base/vector.h"
#include "dominate/workers.h"

enum { MOST_BATCH = 128 };

CoverFactor covers(const Network *network, const Series *set, const Series *series, DominationRule rule,
                   double target, const Limits *limits)
{
    int *order = series_largest_first(series), *slots = series_largest_first(set), next = 0;
    Candidates *candidates = candidates_new(network, set, rule, slots, set->count);
    TestWorkers workers = test_workers_new(candidates, limits->threads);
    Progress progress = progress_start();
    CoverFactor found = {0, 0, order[0]};
    DominationProof proofs[MOST_BATCH] = {0};
    DominationCase cases[MOST_BATCH];
    bool yes_or_no = rule_is_unsplittable(rule);
    while (next < series->count && !deadline_passed(limits->deadline) &&
           found.lower <= (yes_or_no ? DOMINATED : DBL_MAX)) {
        int count = 0;
        for (; count < 2 + next / 4 && count < MOST_BATCH && next + count < series->count; count++)
            cases[count] = (DominationCase){series_row(series, order[next + count]), slots_first(set->count),
                                            &proofs[count]};
        DominationQuery how_much = {greater(target, found.lower), INFINITY, limits->deadline};
        test_workers_run(&workers, cases, count,
                         yes_or_no ? query_whether(DOMINATED, limits->deadline) : how_much);
        for (int i = 0; i < count; i++, next++) {
            if (proofs[i].lower > found.lower)
                found = (CoverFactor){proofs[i].lower, found.upper, order[next]};
            found.upper = greater(found.upper, proofs[i].upper);
        }
        progress_show(&progress, "%d of %d matrices tested", next, series->count);
    }
    if (next < series->count)
        found.upper = INFINITY;
    for (int i = 0; i < MOST_BATCH; i++)
        free(proofs[i].mix.at);
    test_workers_free(&workers);
    candidates_free(candidates);
    free(slots);
    free(order);
    return found;
}
