/* The loads of a routing over time, what they cost, and the cheapest path for one commodity more. */
#include "routing/groom_state.h"

#include <float.h>

#include "base/tolerance.h"
#include "base/vector.h"

/* What filling a step costs in the energy, as a share of buying it. */
#define SLOPE 0.3

static double *row(const Groomer *groomer, double *rows, int index)
{
    return rows + (size_t)index * (size_t)groomer->width;
}

static Purchase ask(const Groomer *groomer, int link, double need)
{
    return groomer->goal->buy(groomer->goal->context, link, need * (1 - TOLERANCE_LOAD));
}

static Purchase buy(const Groomer *groomer, int link, double need)
{
    double limit = groomer->links[link].limit;
    if (need <= limit)
        return ask(groomer, link, need);
    return (Purchase){groomer->fine * (1 + (need - limit) / groomer->mean_peak), need};
}

static double find_limit(const Groomer *groomer, int link, double most)
{
    if (isfinite(ask(groomer, link, most).cost))
        return INFINITY;
    double least = 0;
    for (int i = 0; i < 64; i++) {
        double middle = (least + most) / 2;
        *(isfinite(ask(groomer, link, middle).cost) ? &least : &most) = middle;
    }
    return least;
}

/* Measures the prices, so that the search does not depend on their unit or the traffic's. */
static void survey_links(Groomer *groomer, double total)
{
    int priced = 0;
    double dearest = 0;
    for (int e = 0; e < groomer->graph->link_count; e++) {
        GroomLink *link = &groomer->links[e];
        link->limit = find_limit(groomer, e, 2 * total);
        link->bias = 1;
        Purchase none = ask(groomer, e, 0), top = ask(groomer, e, lesser(2 * total, link->limit));
        dearest = greater(dearest, top.cost);
        double need = lesser(none.capacity + groomer->mean_peak, link->limit);
        if (need > 2 * total)
            continue;
        Purchase usual = ask(groomer, e, need);
        if (usual.cost <= none.cost)
            continue;
        link->slope = SLOPE * (usual.cost - none.cost) / lesser(usual.capacity, none.capacity + total);
        double below = greater(none.capacity, 0.01 * groomer->mean_peak);
        groomer->step += ask(groomer, e, lesser(1.001 * below, need)).cost - none.cost;
        priced++;
    }
    groomer->step = groomer->step > 0 ? groomer->step / priced : 1;
    groomer->fine = 4 * greater(dearest, groomer->step);
    for (int e = 0; e < groomer->graph->link_count; e++)
        if (groomer->links[e].slope <= 0)
            groomer->links[e].slope = 0.01 * groomer->step / total;
}

/* Starts with all of a short series. Of a long one, with each commodity's peak. */
static void choose_matrices(Groomer *groomer)
{
    const Series *series = groomer->series;
    int *at = NEW(int, series->width);
    bool *chosen = NEW(bool, series->count);
    for (int t = 0; t < series->count; t++)
        for (int k = 0; k < series->width; k++)
            if (series_row(series, t)[k] > groomer->peak[k]) {
                groomer->peak[k] = series_row(series, t)[k];
                at[k] = t;
            }
    for (int k = 0; k < series->width; k++)
        chosen[at[k]] = true;
    for (int t = 0; t < series->count; t++)
        if (chosen[t] || series->count <= 32)
            PUSH(groomer->matrices, t);
    free(chosen);
    free(at);
}

Groomer groomer_new(const Demands *demands, const Series *series, const GroomGoal *goal)
{
    const Graph *graph = demands->graph;
    Groomer groomer = {.demands = demands,
                       .graph = graph,
                       .series = series,
                       .goal = goal,
                       .peak = NEW(double, demands->count),
                       .peak_at = NEW(int, demands->count),
                       .lane_peak = NEW(double, graph->lane_count),
                       .links = NEW(GroomLink, graph->link_count),
                       .path = NEW(Ints, demands->count),
                       .shortest = shortest_new(graph),
                       .length = NEW(double, graph->arc_count),
                       .trace = NEW(int, graph->node_count),
                       .random = {goal->seed}};
    choose_matrices(&groomer);
    int active = 0;
    for (int k = 0; k < demands->count; k++)
        active += groomer.peak[k] > 0;
    double total = active ? vector_sum(groomer.peak, demands->count) : 1;
    groomer.mean_peak = total / (active ? active : 1);
    survey_links(&groomer, total);
    groomer_rebuild(&groomer);
    return groomer;
}

void groomer_free(Groomer *groomer)
{
    for (int e = 0; e < groomer->graph->link_count; e++)
        free(groomer->links[e].users.at);
    for (int k = 0; k < groomer->demands->count; k++)
        free(groomer->path[k].at);
    void *arrays[] = {groomer->matrices.at, groomer->volumes, groomer->loads,     groomer->zeros,
                      groomer->peak,        groomer->peak_at, groomer->lane_peak, groomer->links,
                      groomer->path,        groomer->length,  groomer->trace};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    shortest_free(&groomer->shortest);
}

static void reprice(Groomer *groomer, int e)
{
    GroomLink *link = &groomer->links[e];
    const GraphLink *ends = &groomer->graph->links[e];
    const double *peak = groomer->lane_peak + ends->lane;
    double need = greater(greater(peak[0], peak[ends->model == LINKS_BIDIRECTED]), DBL_MIN);
    need = link->users.count ? need : 0;
    Purchase now = buy(groomer, e, need);
    groomer->cost += now.cost - link->now.cost;
    groomer->energy += now.cost - link->now.cost + link->slope * (need - link->need);
    if (now.capacity != link->now.capacity || link->next.capacity == 0)
        link->next =
            isinf(now.capacity) ? now : buy(groomer, e, now.capacity * (1 + 4 * TOLERANCE_LOAD) + DBL_MIN);
    groomer->overloaded += (need > link->limit) - (link->need > link->limit);
    link->now = now;
    link->need = need;
}

static void shift_load(Groomer *groomer, int k, const Arc *arc, double sign)
{
    double *load = row(groomer, groomer->loads, arc->lane);
    vector_add(load, sign, row(groomer, groomer->volumes, k), groomer->width);
    groomer->lane_peak[arc->lane] = vector_max_sum(load, groomer->zeros, groomer->width);
    reprice(groomer, arc->link);
    groomer->work += 50 + 0.6 * groomer->width;
}

void groomer_place(Groomer *groomer, int commodity)
{
    for (int h = 0; h < groomer->path[commodity].count; h++) {
        const Arc *arc = &groomer->graph->arcs[groomer->path[commodity].at[h]];
        PUSH(groomer->links[arc->link].users, commodity);
        shift_load(groomer, commodity, arc, 1);
    }
}

void groomer_lift(Groomer *groomer, int commodity)
{
    for (int h = 0; h < groomer->path[commodity].count; h++) {
        const Arc *arc = &groomer->graph->arcs[groomer->path[commodity].at[h]];
        Ints *users = &groomer->links[arc->link].users;
        int i = users->count - 1;
        while (users->at[i] != commodity)
            i--;
        users->at[i] = users->at[--users->count];
        shift_load(groomer, commodity, arc, -1);
    }
}

void groomer_rebuild(Groomer *groomer)
{
    size_t width = (size_t)(groomer->width = (groomer->matrices.count + 7) / 8 * 8);
    free(groomer->volumes);
    free(groomer->loads);
    free(groomer->zeros);
    groomer->volumes = NEW(double, width *(size_t)groomer->demands->count);
    groomer->loads = NEW(double, width *(size_t)groomer->graph->lane_count);
    groomer->zeros = NEW(double, width);
    CLEAR(groomer->lane_peak, groomer->graph->lane_count);
    groomer->cost = groomer->energy = groomer->overloaded = 0;
    for (int e = 0; e < groomer->graph->link_count; e++) {
        GroomLink *link = &groomer->links[e];
        link->need = link->users.count = 0;
        link->now = link->next = (Purchase){0};
        reprice(groomer, e);
    }
    for (int k = 0; k < groomer->demands->count; k++) {
        double *volume = row(groomer, groomer->volumes, k);
        for (int i = 0; i < groomer->matrices.count; i++) {
            volume[i] = series_row(groomer->series, groomer->matrices.at[i])[k];
            if (volume[i] == groomer->peak[k])
                groomer->peak_at[k] = i;
        }
        groomer_place(groomer, k);
    }
    groomer->work += 2.0 * groomer->width * groomer->demands->count;
}

/*
 * What the commodity adds on the arc. Once that is seen to reach `cutoff`, any value as great. The new peak
 * lies between two sums of peaks, so the whole row is read only where those two cost differently.
 */
static inline double arc_length(Groomer *groomer, int k, const Arc *arc, double cutoff)
{
    const GroomLink *link = &groomer->links[arc->link];
    double peak = groomer->peak[k], base = link->slope * peak,
           room = link->now.capacity * (1 + TOLERANCE_LOAD);
    double most = groomer->lane_peak[arc->lane] + peak;
    if (most <= room || base >= cutoff)
        return base;
    const double *load = row(groomer, groomer->loads, arc->lane);
    double step = base + link->bias * (link->next.cost - link->now.cost);
    double need = link->users.count ? load[groomer->peak_at[k]] + peak : peak;
    if (need > room && (step >= cutoff || most <= link->next.capacity))
        return step;
    if (need < most) {
        need = vector_max_sum(load, row(groomer, groomer->volumes, k), groomer->width);
        groomer->work += 8 + 0.2 * groomer->width;
    }
    if (need <= room)
        return base;
    if (need <= link->next.capacity || step >= cutoff)
        return step;
    groomer->work += 10;
    return base + link->bias * greater(0, buy(groomer, arc->link, need).cost - link->now.cost);
}

/* Dijkstra's algorithm, with each arc priced only when it could matter. */
static void grow_tree(Groomer *groomer, int k, double noise)
{
    const Graph *graph = groomer->graph;
    const Commodity *commodity = &groomer->demands->commodities[k];
    double *distance = groomer->shortest.distance;
    Heap heap = {groomer->shortest.heap.at, 0};
    uint64_t dice = random_bits(&groomer->random) | 1;
    vector_fill(distance, INFINITY, graph->node_count);
    distance[commodity->source] = 0;
    groomer->shortest.via[commodity->source] = -1;
    heap_push(&heap, 0, commodity->source);
    while (heap.count && heap.at[0].key < distance[commodity->target]) {
        HeapEntry top = heap_pop(&heap);
        if (top.key > distance[top.item])
            continue;
        int first = graph->out_start[top.item], end = graph->out_start[top.item + 1];
        groomer->work += 40 + 10 * (end - first);
        for (int i = first; i < end; i++) {
            const Arc *arc = &graph->arcs[graph->out[i]];
            double cutoff = lesser(distance[arc->head], distance[commodity->target]) - top.key;
            double length = cutoff > 0 ? arc_length(groomer, k, arc, cutoff) : INFINITY;
            if (length >= cutoff)
                continue;
            dice *= 0xd1342543de82ef95;
            length *= 1 + noise * 0x1p-32 * (double)(uint32_t)(dice >> 32);
            if (top.key + length < distance[arc->head] && length < cutoff) {
                distance[arc->head] = top.key + length;
                groomer->shortest.via[arc->head] = graph->out[i];
                heap_push(&heap, top.key + length, arc->head);
            }
        }
    }
}

bool groomer_find_path(Groomer *groomer, int commodity, double noise)
{
    const Graph *graph = groomer->graph;
    const Commodity *ends = &groomer->demands->commodities[commodity];
    Ints *path = &groomer->path[commodity];
    int *arcs = groomer->trace;
    grow_tree(groomer, commodity, noise);
    if (isinf(groomer->shortest.distance[ends->target]))
        return false;
    int hops = shortest_trace(&groomer->shortest, ends->target, arcs);
    if (ends->hops && hops > ends->hops) {
        for (int a = 0; a < graph->arc_count; a++)
            groomer->length[a] = arc_length(groomer, commodity, &graph->arcs[a], INFINITY);
        groomer->work += (10.0 + 2 * ends->hops) * graph->arc_count;
        if (isinf(shortest_path(&groomer->shortest, groomer->length, ends->source, ends->target, ends->hops,
                                arcs, &hops)))
            return false;
    }
    RESERVE(*path, hops);
    COPY(path->at, arcs, hops);
    path->count = hops;
    return true;
}

double groomer_audit(Groomer *groomer, const Paths *paths)
{
    const Graph *graph = groomer->graph;
    const Series *series = groomer->series;
    double *load = NEW(double, graph->lane_count), *need = NEW(double, graph->link_count), cost = 0;
    int *worst = NEW(int, graph->link_count), known = groomer->matrices.count;
    for (int t = 0; t < series->count; t++) {
        paths_load(paths, graph, series_row(series, t), load);
        for (int lane = 0; lane < graph->lane_count; lane++)
            if (load[lane] > need[graph->lane_link[lane]]) {
                need[graph->lane_link[lane]] = load[lane];
                worst[graph->lane_link[lane]] = t;
            }
    }
    groomer->work += 2.0 * series->count * (paths->arcs.count + graph->lane_count);
    for (int e = 0; e < graph->link_count; e++) {
        double price = ask(groomer, e, need[e]).cost;
        bool overlooked = price > groomer->links[e].now.cost && need[e] > groomer->links[e].need;
        cost += price;
        for (int i = 0; overlooked && i < groomer->matrices.count; i++)
            overlooked = groomer->matrices.at[i] != worst[e];
        if (overlooked)
            PUSH(groomer->matrices, worst[e]);
    }
    if (groomer->matrices.count > known)
        groomer_rebuild(groomer);
    free(load);
    free(need);
    free(worst);
    return cost;
}
