#include "routing/scenarios.h"

ActiveScenarios scenarios_new(const Series *series)
{
    ActiveScenarios active = {.series = series, .place = NEW(int, series ? series->count : 0)};
    for (int t = 0; series && t < series->count; t++)
        active.place[t] = -1;
    return active;
}

void scenarios_free(ActiveScenarios *active)
{
    free(active->matrices.at);
    free(active->place);
    free(active->by_commodity);
    *active = (ActiveScenarios){0};
}

static void widen(ActiveScenarios *active)
{
    size_t count = (size_t)active->series->width, old = (size_t)active->stride, stride = old + old / 2 + 4;
    stride = stride < (size_t)active->series->count ? stride : (size_t)active->series->count;
    double *wider = NEW(double, count *stride);
    for (size_t k = 0; k < count && old; k++)
        COPY(wider + k * stride, active->by_commodity + k * old, old);
    free(active->by_commodity);
    active->by_commodity = wider;
    active->stride = (int)stride;
}

bool scenarios_add(ActiveScenarios *active, int matrix)
{
    int place = active->matrices.count;
    if (active->place[matrix] >= 0)
        return false;
    if (place == active->stride)
        widen(active);
    const double *volumes = series_row(active->series, matrix);
    for (int k = 0; k < active->series->width; k++)
        active->by_commodity[(size_t)k * (size_t)active->stride + (size_t)place] = volumes[k];
    active->place[matrix] = place;
    PUSH(active->matrices, matrix);
    return true;
}

void scenarios_clear(ActiveScenarios *active)
{
    while (active->matrices.count)
        active->place[active->matrices.at[--active->matrices.count]] = -1;
}
