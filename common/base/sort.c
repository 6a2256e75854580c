#include "base/sort.h"

#include <stdbool.h>

#include "base/memory.h"

/* A stable merge sort of positions by sign x key. `spare` holds half of them. */
static void sort_run(const double *keys, double sign, int *order, int count, int *spare)
{
    if (count <= 12) {
        for (int i = 1; i < count; i++) {
            int item = order[i], j = i;
            for (; j > 0 && sign * keys[order[j - 1]] > sign * keys[item]; j--)
                order[j] = order[j - 1];
            order[j] = item;
        }
        return;
    }
    int half = count / 2;
    sort_run(keys, sign, order, half, spare);
    sort_run(keys, sign, order + half, count - half, spare);
    COPY(spare, order, half);
    for (int left = 0, right = half, out = 0; left < half; out++) {
        bool from_right = right < count && sign * keys[order[right]] < sign * keys[spare[left]];
        order[out] = from_right ? order[right++] : spare[left++];
    }
}

static void sort_positions(const double *keys, double sign, int count, int *order)
{
    for (int i = 0; i < count; i++)
        order[i] = i;
    int *spare = NEW(int, count / 2);
    sort_run(keys, sign, order, count, spare);
    free(spare);
}

void sort_descending(const double *keys, int count, int *order)
{
    sort_positions(keys, -1, count, order);
}

void sort_ascending(const double *keys, int count, int *order)
{
    sort_positions(keys, 1, count, order);
}
