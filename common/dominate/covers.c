/* Tests the largest matrices first. A later one needs only to be shown no worse than the worst so far. */
#include "dominate/covers.h"

#include <float.h>

#include "base/message.h"
#include "base/vector.h"
#include "dominate/panel.h"

enum { MOST_BATCH = 128 };

Coverage covers(const Network *network, const Series *set, const Series *series, DominationRule rule,
                double enough, const Limits *limits)
{
    int *order = series_largest_first(series), *slots = series_largest_first(set), next = 0;
    Rivals rivals = rivals_new(network, set, rule, slots, set->count);
    Panel panel = panel_new(&rivals, limits->threads);
    Progress progress = progress_start();
    Coverage found = {0, 0, order[0]};
    Proof proofs[MOST_BATCH] = {0};
    Case cases[MOST_BATCH];
    bool yes_or_no = rule_is_unsplittable(rule);
    while (next < series->count && !deadline_passed(limits->deadline) &&
           found.lower <= (yes_or_no ? DOMINATED : DBL_MAX)) {
        int count = 0;
        for (; count < 2 + next / 4 && count < MOST_BATCH && next + count < series->count; count++)
            cases[count] =
                (Case){series_row(series, order[next + count]), among_first(set->count), &proofs[count]};
        Question how_much = {greater(enough, found.lower), INFINITY, limits->deadline};
        panel_judge(&panel, cases, count,
                    yes_or_no ? question_whether(DOMINATED, limits->deadline) : how_much);
        for (int i = 0; i < count; i++, next++) {
            if (proofs[i].lower > found.lower)
                found = (Coverage){proofs[i].lower, found.upper, order[next]};
            found.upper = greater(found.upper, proofs[i].upper);
        }
        progress_show(&progress, "%d of %d matrices tested", next, series->count);
    }
    if (next < series->count)
        found.upper = INFINITY;
    for (int i = 0; i < MOST_BATCH; i++)
        free(proofs[i].mix.at);
    panel_free(&panel);
    rivals_free(&rivals);
    free(slots);
    free(order);
    return found;
}
