/* The active scenarios: the few matrices of a series that have mattered so far. */
#ifndef ROUTING_SCENARIOS_H
#define ROUTING_SCENARIOS_H

#include "stream/series.h"

/* Some matrices, commodity by commodity: k has the `width` values from at[k x stride] on. Borrows them. */
typedef struct {
    const double *at;
    int width, stride;
} VolumeBlock;

static inline VolumeBlock volume_block_of(const double *volumes)
{
    return (VolumeBlock){volumes, 1, 1};
}

static inline const double *volume_block_row(VolumeBlock block, int commodity)
{
    return block.at + (size_t)commodity * (size_t)block.stride;
}

/* Owns its arrays, and borrows the series. */
typedef struct {
    const Series *series;
    Ints matrices;        /* in the order in which they were added */
    int *place;           /* by matrix: its position in `matrices`, or -1 */
    double *by_commodity; /* a row of `stride` for each commodity, by place */
    int stride;
} ActiveScenarios;

ActiveScenarios scenarios_new(const Series *series);
void scenarios_free(ActiveScenarios *active);

/* False where the matrix is active already. */
bool scenarios_add(ActiveScenarios *active, int matrix);
void scenarios_clear(ActiveScenarios *active);

/* Valid until the next one is added. */
static inline VolumeBlock scenarios_block(const ActiveScenarios *active)
{
    return (VolumeBlock){active->by_commodity, active->matrices.count, active->stride};
}

#endif
