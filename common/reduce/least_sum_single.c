/*
 * Every matrix starts on its direct pairs, which needs the envelope. Then each in turn moves traffic off the
 * pairs where it is the peak, onto the path where that adds least. Early passes count a load that is near the
 * peak as being above it, so that matrices which tie make room together.
 */
#include "reduce/replace_with_one.h"

#include "base/sort.h"
#include "base/vector.h"
#include "graph/shortest.h"
#include "routing/paths.h"

typedef struct {
    const Network *network;
    const Series *series;
    const double *prices;
    Graph graph;
    Shortest shortest;
    Paths *routes; /* by matrix: a path for each pair, at the pair's position */
    Series loads;
    double *level; /* by pair: the load that costs nothing more */
    double *length;
    int *arcs, *order;
} SinglePathSearch;

static void add_load(const SinglePathSearch *search, const int *arcs, int hops, double volume, double *load)
{
    for (int h = 0; h < hops; h++)
        load[search->graph.arcs[arcs[h]].lane] += volume;
}

static bool is_above_level(const SinglePathSearch *search, const int *arcs, int hops, const double *load)
{
    for (int h = 0; h < hops; h++)
        if (load[search->graph.arcs[arcs[h]].lane] > search->level[search->graph.arcs[arcs[h]].lane])
            return true;
    return false;
}

static void reroute(SinglePathSearch *search, int t, int d)
{
    Paths *routes = &search->routes[t];
    Path *path = &routes->list.at[d];
    double volume = series_row(search->series, t)[d], *load = series_row(&search->loads, t);
    if (volume == 0 || (path->hops == 1 && !is_above_level(search, path_arcs(routes, path), 1, load)))
        return;
    add_load(search, path_arcs(routes, path), path->hops, -volume, load);
    for (int a = 0; a < search->graph.arc_count; a++) {
        int lane = search->graph.arcs[a].lane;
        double above = lesser(1, greater(0, 1 + (load[lane] - search->level[lane]) / volume));
        search->length[a] = search->prices[lane] * (above + 0.01);
    }
    const Pair *pair = &search->network->pairs.at[d];
    int hops;
    shortest_path(&search->shortest, search->length, pair->source, pair->target, 0, search->arcs, &hops);
    if (hops > path->hops) {
        path->first = routes->arcs.count;
        routes->arcs.count += hops;
        RESERVE(routes->arcs, routes->arcs.count);
    }
    path->hops = hops;
    COPY(routes->arcs.at + path->first, search->arcs, hops);
    add_load(search, search->arcs, hops, volume, load);
}

/* One pass over all matrices, with the level at this share of the others' peak. Returns the new peaks. */
static double *sweep(SinglePathSearch *search, double share, Deadline deadline)
{
    int count = search->series->count, width = search->series->width;
    double *before = NEW(double, width);
    Series after = series_new(count, width);
    for (int t = count - 2; t >= 0; t--) {
        COPY(series_row(&after, t), series_row(&after, t + 1), width);
        vector_raise(series_row(&after, t), series_row(&search->loads, t + 1), width);
    }
    for (int t = 0; t < count; t++) {
        const double *volumes = series_row(search->series, t);
        COPY(search->level, before, width);
        vector_raise(search->level, series_row(&after, t), width);
        vector_scale(search->level, share, width);
        sort_descending(volumes, width, search->order);
        for (int i = 0; i < width && (i % 64 || !deadline_passed(deadline)); i++)
            reroute(search, t, search->order[i]);
        paths_load(&search->routes[t], &search->graph, volumes, series_row(&search->loads, t));
        vector_raise(before, series_row(&search->loads, t), width);
    }
    series_free(&after);
    return before;
}

double *least_sum_single(const Network *network, const Series *series, const double *prices,
                         Deadline deadline)
{
    static const double shares[] = {1, 1, 0.85, 0.9, 0.9, 0.93, 0.95, 0.95, 0.97, 0.98, 0.99, 1, 1, 1, 1, 1};
    int width = series->width;
    SinglePathSearch search = {.network = network,
                               .series = series,
                               .prices = prices,
                               .graph = graph_of_pairs(network),
                               .routes = NEW(Paths, series->count),
                               .loads = series_new(series->count, width),
                               .level = NEW(double, width),
                               .length = NEW(double, 2 * width),
                               .arcs = NEW(int, network->nodes.count),
                               .order = NEW(int, width)};
    search.shortest = shortest_new(&search.graph);
    for (int t = 0; t < series->count; t++) {
        COPY(series_row(&search.loads, t), series_row(series, t), width);
        for (int d = 0; d < width; d++)
            paths_add(&search.routes[t], d, 1, &search.graph.links[d].arc, 1);
    }
    double *best = series_envelope(series);
    for (int pass = 0; pass < LENGTH(shares) && !deadline_passed(deadline); pass++) {
        double *peaks = sweep(&search, shares[pass], deadline);
        if (vector_dot(peaks, prices, width) < vector_dot(best, prices, width))
            COPY(best, peaks, width);
        free(peaks);
    }
    for (int t = 0; t < series->count; t++)
        paths_free(&search.routes[t]);
    void *arrays[] = {search.routes, search.level, search.length, search.arcs, search.order};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    series_free(&search.loads);
    shortest_free(&search.shortest);
    graph_free(&search.graph);
    return best;
}
