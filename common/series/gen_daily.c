/*
 * The daily model of Pavon-Marino and others, "Virtual topology design and flow routing in optical networks
 * under multi-hour traffic demand": a fifth of the pairs have base 2 and the rest 1, and all follow one
 * activity curve.
 */
#include "series/generate.h"

#include "series/clock.h"

void daily_prepare(Generator *generator)
{
    int count = generator->network->pairs.count, doubled = (count + 2) / 5;
    double unit = generator->settings.demand < 0 ? 1 : generator->settings.demand;
    int *order = NEW(int, count);
    for (int d = 0; d < count; d++)
        order[d] = d;
    random_shuffle(&generator->random, order, count);
    for (int i = 0; i < count; i++)
        generator->base[order[i]] = i < doubled ? 2 * unit : unit;
    free(order);
}

/* A slot takes the activity of the hour at which it ends: 2, 4, ..., 24 for twelve slots. */
void daily_fill(Generator *generator, int64_t time, double *values)
{
    double hour = clock_phase(CLOCK_CALENDAR, time + generator->settings.step, DAY) / (double)HOUR;
    double activity = hour <= 6 ? 0.1 : 1 - 0.9 * pow(cos((hour - 6) / 18 * M_PI), 10);
    for (int d = 0; d < generator->network->pairs.count; d++)
        values[d] = generator->base[d] * activity;
}
