#include "lightpath/cuts.h"

#include <math.h>

#include "base/tolerance.h"
#include "base/vector.h"

enum { MOST_LEARNT = 3000, MOST_LEARNT_VALUES = 2000000, MOST_NODES_FOR_ALL_CUTS = 11 };

/* A violation counts for this much, plus its size in lightpaths. */
#define FLAT 0.3

static bool is_violated(double slack)
{
    return slack < -0.5 * TOLERANCE_INTEGER;
}

static void add_cut_set(WeightedCuts *cuts, const Mesh *mesh, const bool *inside, double traffic)
{
    if (traffic <= 0)
        return;
    WeightedCut cut = {
        .lengths = NEW(double, mesh->lanes), .need = lightpaths_for(traffic), .weight = 1, .proven = true};
    for (int lane = 0; lane < mesh->lanes; lane++)
        cut.lengths[lane] = inside[mesh->graph.arcs[lane].tail] && !inside[mesh->graph.arcs[lane].head];
    PUSH(cuts->list, cut);
}

/*
 * Raises traffic[set] to what the matrix sends out of each set of nodes. A set sends what it does without its
 * highest node v, plus all that v sends, less what passes between v and the rest.
 */
static void raise_cut_traffic(const Mesh *mesh, const double *volumes, double *work, double *traffic)
{
    int n = mesh->nodes, sets = 1 << n;
    double *sent = work, *inner = work + sets,
           between[MOST_NODES_FOR_ALL_CUTS][MOST_NODES_FOR_ALL_CUTS] = {{0}};
    for (int d = 0; d < mesh->demands.count; d++)
        between[mesh->demands.commodities[d].source][mesh->demands.commodities[d].target] = volumes[d];
    for (int v = 0; v < n; v++) {
        inner[0] = vector_sum(between[v], n);
        for (int u = 0; u < v; u++)
            for (int set = 0; set < 1 << u; set++)
                inner[set + (1 << u)] = inner[set] - between[u][v] - between[v][u];
        for (int set = 0; set < 1 << v; set++)
            sent[set + (1 << v)] = sent[set] + inner[set];
    }
    vector_raise(traffic, sent, sets);
}

static void add_all_cut_sets(WeightedCuts *cuts, const Mesh *mesh, bool *inside)
{
    int sets = 1 << mesh->nodes;
    double *traffic = NEW(double, sets), *work = NEW(double, 2 * sets);
    for (int t = 0; t < mesh->series.count; t++)
        raise_cut_traffic(mesh, series_row(&mesh->series, t), work, traffic);
    double noise = TOLERANCE_ROUNDING * vector_max(traffic, sets);
    for (int set = 1; set < sets - 1; set++) {
        for (int v = 0; v < mesh->nodes; v++)
            inside[v] = set >> v & 1;
        add_cut_set(cuts, mesh, inside, traffic[set] - noise);
    }
    free(traffic);
    free(work);
}

static void add_node_cut_sets(WeightedCuts *cuts, const Mesh *mesh, bool *inside)
{
    int n = mesh->nodes;
    double *peaks = NEW(double, 2 * n);
    mesh_node_peaks(mesh, peaks);
    for (int i = 0; i < 2 * n; i++) {
        for (int v = 0; v < n; v++)
            inside[v] = (v == i % n) == (i < n);
        add_cut_set(cuts, mesh, inside, peaks[i]);
    }
    free(peaks);
}

WeightedCuts cuts_new(const Mesh *mesh)
{
    WeightedCuts cuts = {.lanes = mesh->lanes, .lightpaths = NEW(double, mesh->lanes)};
    bool *inside = NEW(bool, mesh->nodes);
    if (mesh->nodes <= MOST_NODES_FOR_ALL_CUTS)
        add_all_cut_sets(&cuts, mesh, inside);
    else
        add_node_cut_sets(&cuts, mesh, inside);
    cuts.fixed = cuts.list.count;
    free(inside);
    return cuts;
}

void cuts_free(WeightedCuts *cuts)
{
    for (int i = 0; i < cuts->list.count; i++)
        free(cuts->list.at[i].lengths);
    free(cuts->list.at);
    free(cuts->lightpaths);
}

void cuts_set(WeightedCuts *cuts, const double *lightpaths)
{
    COPY(cuts->lightpaths, lightpaths, cuts->lanes);
    for (WeightedCut *cut = cuts->list.at; cut < cuts->list.at + cuts->list.count; cut++)
        cut->slack = vector_dot(cut->lengths, lightpaths, cuts->lanes) - cut->need;
    cuts->work += 0.4 * cuts->list.count * cuts->lanes;
}

void cuts_change(WeightedCuts *cuts, int lane, double by)
{
    cuts->lightpaths[lane] += by;
    for (WeightedCut *cut = cuts->list.at; cut < cuts->list.at + cuts->list.count; cut++)
        cut->slack += by * cut->lengths[lane];
    cuts->work += 3.0 * cuts->list.count;
}

static void drop(WeightedCuts *cuts, int index)
{
    free(cuts->list.at[index].lengths);
    cuts->list.at[index] = cuts->list.at[--cuts->list.count];
}

static void make_room(WeightedCuts *cuts)
{
    int learnt = cuts->list.count - cuts->fixed, oldest = cuts->fixed;
    if (learnt < MOST_LEARNT && learnt < MOST_LEARNT_VALUES / cuts->lanes)
        return;
    for (int i = cuts->fixed; i < cuts->list.count; i++)
        oldest = cuts->list.at[i].used < cuts->list.at[oldest].used ? i : oldest;
    drop(cuts, oldest);
}

/* Where every length is a whole number of some fraction, so is their sum over a topology. */
static void round_need(WeightedCut *cut, int lanes)
{
    for (int parts = 1; parts <= 6; parts++) {
        bool whole = true;
        for (int lane = 0; lane < lanes && whole; lane++)
            whole = fabs(cut->lengths[lane] * parts - rint(cut->lengths[lane] * parts)) < TOLERANCE_LOAD;
        if (whole) {
            cut->need = ceil(cut->need * parts - TOLERANCE_INTEGER) / parts;
            return;
        }
    }
}

void cuts_add(WeightedCuts *cuts, const double *lengths, double need, bool proven)
{
    double top = lesser(vector_max(lengths, cuts->lanes), need);
    if (top <= 0)
        return;
    make_room(cuts);
    WeightedCut cut = {NEW(double, cuts->lanes), need / top, 0, 1, proven, cuts->clock};
    for (int lane = 0; lane < cuts->lanes; lane++)
        cut.lengths[lane] = lesser(lengths[lane] / top, 1);
    if (cut.proven)
        round_need(&cut, cuts->lanes);
    cut.slack = vector_dot(cut.lengths, cuts->lightpaths, cuts->lanes) - cut.need;
    PUSH(cuts->list, cut);
}

void cuts_relax(WeightedCuts *cuts)
{
    for (int i = cuts->list.count - 1; i >= 0; i--) {
        cuts->list.at[i].weight = 1;
        if (!cuts->list.at[i].proven)
            drop(cuts, i);
    }
}

bool cuts_allow_removal(WeightedCuts *cuts, int lane)
{
    cuts->work += 2.0 * cuts->list.count;
    for (const WeightedCut *cut = cuts->list.at; cut < cuts->list.at + cuts->list.count; cut++)
        if (cut->proven && cut->slack < 1 && is_violated(cut->slack - cut->lengths[lane]))
            return false;
    return true;
}

int cuts_press(WeightedCuts *cuts)
{
    int violated = 0;
    cuts->clock++;
    for (WeightedCut *cut = cuts->list.at; cut < cuts->list.at + cuts->list.count; cut++)
        if (is_violated(cut->slack)) {
            cut->weight += 1;
            cut->used = cuts->clock;
            violated++;
        }
    cuts->work += cuts->list.count;
    return violated;
}

static inline double penalty(double slack)
{
    return is_violated(slack) ? FLAT - slack : 0;
}

void cuts_effects(WeightedCuts *cuts, double by, double *effects)
{
    CLEAR(effects, cuts->lanes);
    for (const WeightedCut *cut = cuts->list.at; cut < cuts->list.at + cuts->list.count; cut++) {
        if (!is_violated(cut->slack + lesser(by, 0)))
            continue;
        double slack = cut->slack, now = penalty(slack), weight = cut->weight;
        if (cut - cuts->list.at < cuts->fixed) {
            vector_add(effects, weight * (penalty(slack + by) - now), cut->lengths, cuts->lanes);
            cuts->work += 0.3 * cuts->lanes;
            continue;
        }
        for (int lane = 0; lane < cuts->lanes; lane++)
            effects[lane] += weight * (penalty(slack + by * cut->lengths[lane]) - now);
        cuts->work += 1.2 * cuts->lanes;
    }
    cuts->work += cuts->list.count;
}
