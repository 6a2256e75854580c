/* The worst matrix of a budget set: a fractional knapsack, so the steepest rises take the budget. */
#include "volume/oracle.h"

#include "base/sort.h"

bool worst_by_sort(Oracle *oracle)
{
    const Polytope *polytope = oracle->polytope;
    int count = oracle->stretches.count, *order = NEW(int, count);
    double *gain = NEW(double, count), room = oracle->room[0];
    for (int i = 0; i < count; i++) {
        int d = oracle->stretches.at[i].pair;
        gain[i] = oracle->stretches.at[i].slope * (polytope->greatest[d] - polytope->least[d]);
    }
    sort_descending(gain, count, order);
    for (int i = 0; i < count && gain[order[i]] > 0; i++) {
        const Stretch *stretch = &oracle->stretches.at[order[i]];
        double span = polytope->greatest[stretch->pair] - polytope->least[stretch->pair];
        if (stretch->width > room * span) {
            oracle->matrix[stretch->pair] += room * span;
            oracle->duals[0] = gain[order[i]];
            break;
        }
        oracle->matrix[stretch->pair] += stretch->width;
        room = fmax(room - stretch->width / span, 0);
    }
    free(order);
    free(gain);
    return true;
}
