#include "volume/scheme.h"

#include "base/vector.h"

const char *const scheme_names[] = {"robust", "svo", "gvo", "vo", "dynamic", NULL};

void split_volume(const Split *split, int pair, double volume, double *parts)
{
    parts[0] = volume;
    if (split->sets == 1)
        return;
    double knee = split->knee[pair];
    if (volume <= knee) {
        parts[1] = 0;
    } else if (!split->top) {
        parts[0] = knee;
        parts[1] = volume - knee;
    } else {
        double top = split->top[pair];
        parts[0] = volume < top ? knee * ((top - volume) / (top - knee)) : 0;
        parts[1] = volume < top ? top * ((volume - knee) / (top - knee)) : volume;
    }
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
    double top = split->top[ramp->pair];
    if (top <= ramp->knee)
        ramp->after = ramp->before;
    else if (ramp->after != ramp->before)
        ramp->after = (ramp->after * top - ramp->before * ramp->knee) / (top - ramp->knee);
}

static void add_share(const Split *split, int commodity, double share, Ramps *ramps)
{
    int pair = commodity / split->sets;
    if (!ramps->count || ramps->at[ramps->count - 1].pair != pair)
        PUSH(*ramps, (Ramp){.pair = pair});
    Ramp *ramp = &ramps->at[ramps->count - 1];
    *(commodity % split->sets ? &ramp->after : &ramp->before) += share;
}

void split_lane_ramps(const Split *split, const Terms *shares, Ramps *ramps)
{
    ramps->count = 0;
    for (int i = 0; i < shares->count; i++)
        add_share(split, shares->at[i].index, shares->at[i].value, ramps);
    for (int i = 0; i < ramps->count; i++)
        shape_ramp(split, &ramps->at[i]);
}

void split_ramps(const Split *split, const Graph *graph, const Paths *paths, Ramps *ramps)
{
    for (int lane = 0; lane < graph->lane_count; lane++)
        ramps[lane].count = 0;
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        for (int h = 0; h < path->hops; h++)
            add_share(split, path->commodity, path->fraction,
                      &ramps[graph->arcs[path_arcs(paths, path)[h]].lane]);
    }
    for (int lane = 0; lane < graph->lane_count; lane++)
        for (int i = 0; i < ramps[lane].count; i++)
            shape_ramp(split, &ramps[lane].at[i]);
}
