/*
 * Gravity with time zones: a pair's traffic is the product of its ends' masses, times their activity. A node
 * is busy in its own office hours or its own evening, so the pairs do not peak together.
 */
#include "series/generate.h"

#include "base/vector.h"
#include "series/clock.h"

#define USUAL_DEMAND 100.0
#define USUAL_ZONES 3.0 /* hours, where the coordinates are no longitudes */

/* A node's own `weight=`; else its share of the input's traffic; else a draw between 1 and 8. */
static double *find_masses(Generator *generator, bool has_traffic)
{
    const Network *network = generator->network;
    double *masses = NEW(double, network->nodes.count);
    for (int d = 0; d < network->pairs.count; d++) {
        masses[network->pairs.at[d].source] += generator->base[d];
        masses[network->pairs.at[d].target] += generator->base[d];
    }
    bool weighted = true;
    for (int v = 0; v < network->nodes.count; v++)
        weighted &= property_number(&network->nodes.at[v].extra, "weight", -1) >= 0;
    for (int v = 0; v < network->nodes.count; v++) {
        double draw = exp2(3 * random_real(&generator->random));
        if (weighted || !has_traffic)
            masses[v] = weighted ? property_number(&network->nodes.at[v].extra, "weight", 0) : draw;
    }
    return masses;
}

/* A node without coordinates lies at a random place between the others. */
static void find_zones(Generator *generator)
{
    const Network *network = generator->network;
    double west = INFINITY, east = -INFINITY;
    bool on_earth = true;
    for (int v = 0; v < network->nodes.count; v++) {
        const Node *node = &network->nodes.at[v];
        west = fmin(west, node->x);
        east = fmax(east, node->x);
        on_earth &= !(fabs(node->x) > 180 || fabs(node->y) > 90);
    }
    bool spread = east > west && isfinite(east - west), real = spread && on_earth;
    double middle = real ? (west + east) / 30 : 0, span = real ? (east - west) / 15 : USUAL_ZONES;
    if (generator->settings.zones >= 0)
        span = generator->settings.zones;
    for (int v = 0; v < network->nodes.count; v++) {
        double x = network->nodes.at[v].x, draw = random_real(&generator->random);
        double place = spread && !isnan(x) ? (x - west) / (east - west) : draw;
        generator->profiles[v].zone = middle + (place - 0.5) * span;
    }
}

/* Evenly spread from all business to all residential, in a random order. */
static void find_business_shares(Generator *generator)
{
    int count = generator->network->nodes.count, *order = NEW(int, count);
    for (int v = 0; v < count; v++)
        order[v] = v;
    random_shuffle(&generator->random, order, count);
    for (int i = 0; i < count; i++)
        generator->profiles[order[i]].business = (1 - cos(M_PI * i / (count - 1))) / 2;
    free(order);
}

void gravity_prepare(Generator *generator)
{
    const Network *network = generator->network;
    int count = network->pairs.count;
    double given = vector_sum(generator->base, count), *masses = find_masses(generator, given > 0);
    double wanted = generator->settings.demand > 0 ? generator->settings.demand * count
                    : given > 0                    ? given
                                                   : USUAL_DEMAND * count;
    double heaviest = vector_max(masses, network->nodes.count);
    for (int d = 0; d < count; d++) {
        const Pair *pair = &network->pairs.at[d];
        generator->base[d] =
            heaviest > 0 ? masses[pair->source] / heaviest * (masses[pair->target] / heaviest) : 0;
    }
    double total = vector_sum(generator->base, count);
    vector_scale(generator->base, total > 0 ? wanted / total : 0, count);
    free(masses);
    find_zones(generator);
    find_business_shares(generator);
}

/* 1 at the peak hour, and falling to almost nothing six hours from it. */
static double bump(double hour, double peak)
{
    return exp(4 * (cos((hour - peak) * M_PI / 12) - 1));
}

/* Between 0.1 and 1. Offices peak at 11:00 and rest at the weekend; homes peak at 21:00. */
static double activity(DailyProfile profile, int64_t time)
{
    double hour = clock_phase(CLOCK_CALENDAR, time + llround(profile.zone * HOUR), WEEK) / (double)HOUR;
    double offices = bump(hour, 11) * (hour < 5 * 24 ? 1 : 0.25), homes = bump(hour, 21);
    return 0.1 + 0.9 * (profile.business * offices + (1 - profile.business) * homes);
}

void gravity_fill(Generator *generator, int64_t time, double *values)
{
    const Network *network = generator->network;
    double *active = NEW(double, network->nodes.count);
    for (int v = 0; v < network->nodes.count; v++)
        active[v] = activity(generator->profiles[v], time);
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        double receiving = network->undirected_demands ? 0.5 : 0.8; /* most traffic is fetched */
        values[d] =
            generator->base[d] * (receiving * active[pair->target] + (1 - receiving) * active[pair->source]);
    }
    free(active);
}
