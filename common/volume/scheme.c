#include "volume/scheme.h"

#include "base/vector.h"

const char *const scheme_names[] = {"robust", "svo", "gvo", "vo", "dynamic", NULL};

void split_volume(const Split *split, int pair, double volume, double *parts)
{
    parts[0] = volume;
    if (split->sets == 1)
        return;
    double knee = split->knee[pair];
    if (volume > knee && !split->top)
        parts[0] = knee;
    else if (volume > knee)
        parts[0] =
            volume < split->top[pair] ? knee * (split->top[pair] - volume) / (split->top[pair] - knee) : 0;
    parts[1] = greater(volume - parts[0], 0);
}

void split_matrix(const Split *split, const double *matrix, int width, double *volumes)
{
    for (int d = 0; d < width; d++)
        split_volume(split, d, matrix[d], volumes + d * split->sets);
}

Demands split_demands(const Split *split, const Graph *graph, const Network *network)
{
    int count = network->pairs.count * split->sets;
    Demands demands = {.graph = graph, .commodities = NEW(Commodity, count), .count = count};
    for (int k = 0; k < count; k++) {
        const Pair *pair = &network->pairs.at[k / split->sets];
        demands.commodities[k] = (Commodity){pair->source, pair->target, pair->hops, pair->diversification};
    }
    return demands;
}

/* Turns the shares of the two sets, held in `before` and `after`, into slopes. */
static void shape_ramp(const Split *split, Ramp *ramp)
{
    if (split->sets == 1) {
        ramp->after = ramp->before;
        return;
    }
    ramp->knee = split->knee[ramp->pair];
    if (!split->top)
        return;
    double top = split->top[ramp->pair], shift = ramp->after - ramp->before;
    ramp->after = ramp->before + (top > ramp->knee ? shift * top / (top - ramp->knee) : 0);
}

void split_ramps(const Split *split, const Graph *graph, const Paths *paths, Ramps *ramps)
{
    for (int lane = 0; lane < graph->lane_count; lane++)
        ramps[lane].count = 0;
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        int pair = path->commodity / split->sets;
        for (int h = 0; h < path->hops; h++) {
            Ramps *list = &ramps[graph->arcs[path_arcs(paths, path)[h]].lane];
            if (!list->count || list->at[list->count - 1].pair != pair)
                PUSH(*list, (Ramp){.pair = pair});
            Ramp *ramp = &list->at[list->count - 1];
            *(path->commodity % split->sets ? &ramp->after : &ramp->before) += path->fraction;
        }
    }
    for (int lane = 0; lane < graph->lane_count; lane++)
        for (int i = 0; i < ramps[lane].count; i++)
            shape_ramp(split, &ramps[lane].at[i]);
}
