/* The worst matrix of a budget set: a fractional knapsack, so the steepest rises take the budget. */
#include "volume/worst_state.h"

#include "base/sort.h"

bool worst_by_sort(WorstSearch *search)
{
    const Polytope *polytope = search->polytope;
    int count = search->stretches.count, *order = NEW(int, count);
    double *gain = NEW(double, count), room = search->room[0];
    for (int i = 0; i < count; i++) {
        int d = search->stretches.at[i].pair;
        gain[i] = search->stretches.at[i].slope * (polytope->greatest[d] - polytope->least[d]);
    }
    sort_descending(gain, count, order);
    for (int i = 0; i < count && gain[order[i]] > 0; i++) {
        const Stretch *stretch = &search->stretches.at[order[i]];
        double span = polytope->greatest[stretch->pair] - polytope->least[stretch->pair];
        if (stretch->width > room * span) {
            search->matrix[stretch->pair] += room * span;
            search->duals[0] = gain[order[i]];
            break;
        }
        search->matrix[stretch->pair] += stretch->width;
        room = fmax(room - stretch->width / span, 0);
    }
    free(order);
    free(gain);
    return true;
}
