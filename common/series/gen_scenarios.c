/*
 * The random scenarios of Terblanche and others: a worst-case matrix, times one draw from U(0.5, 1.5) for the
 * scenario, times one from U(0.2, 1.2) for each demand in it. The 0.2 is a setting.
 */
#include "series/generate.h"

#include "base/vector.h"

/* The worst case is the input's own peaks; without any, it is a gravity matrix. */
void scenarios_prepare(Generator *generator)
{
    int count = generator->network->pairs.count;
    double total = vector_sum(generator->base, count);
    if (total == 0)
        gravity_prepare(generator);
    else if (generator->settings.demand > 0)
        vector_scale(generator->base, generator->settings.demand * count / total, count);
}

void scenarios_fill(Generator *generator, int64_t time, double *values)
{
    (void)time;
    double least = generator->settings.least_factor, range = MOST_FACTOR - least;
    double level = 0.5 + random_real(&generator->random);
    for (int d = 0; d < generator->network->pairs.count; d++)
        values[d] = level * (least + range * random_real(&generator->random)) * generator->base[d];
}
