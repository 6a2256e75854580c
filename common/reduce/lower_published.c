/* LPs (6), (9) and (11) of Pavon-Marino and others: each centroid grows while its cluster dominates it. */
#include "reduce/bound_methods.h"

#include "base/vector.h"
#include "dominate/domination.h"

/*
 * LP (6). At its optimum the new centroid is the mix itself:
 *
 *     maximise    sum over members h of weight(h) x (sum of h)
 *     subject to  sum of weight(h) h(d) >= centroid(d),   for each pair d
 *                 sum of weight(h) = 1
 */
static void grow_static(const Series *members, double *centroid, Deadline deadline)
{
    int width = members->width;
    double total = vector_sum(centroid, width), sum = 0;
    Lp *lp = lp_new();
    Terms terms = {0};
    for (int d = 0; d <= width; d++)
        lp_add_row(lp, d == width || centroid[d] > 0, d == width ? 1 : INFINITY, NULL);
    for (int t = 0; t < members->count; t++) {
        const double *values = series_row(members, t);
        terms.count = 0;
        for (int d = 0; d < width; d++)
            if (centroid[d] > 0)
                PUSH(terms, (Term){d, values[d] / centroid[d]});
        PUSH(terms, (Term){width, 1});
        lp_add_column(lp, -vector_sum(values, width) / total, 0, INFINITY, &terms);
    }
    if (lp_solve(lp, deadline) == LP_OPTIMAL) {
        terms.count = 0;
        for (int t = 0; t < members->count; t++) {
            PUSH(terms, (Term){t, greater(0, lp_value(lp, t))});
            sum += terms.at[t].value;
        }
        mix_values(&terms, members, centroid);
        vector_scale(centroid, 1 / sum, width);
    }
    free(terms.at);
    lp_free(lp);
}

/*
 * LP (11), which maximises. The routing is given, so the room that it leaves on each pair is too:
 *
 *     maximise    sum over pairs k of more(k)
 *     subject to  sum over k of more(k) share(k, d) <= room(d),   for each pair d
 *
 * What rounding overfills is cut back, pair by pair.
 */
static void fill_room(const Graph *graph, const Paths *paths, const double *room, double *centroid,
                      Deadline deadline)
{
    int width = graph->lane_count;
    double unit = vector_sum(centroid, width) / width, *more = NEW(double, width), *load = NEW(double, width);
    Terms *shares = NEW(Terms, width);
    for (int i = 0; i < paths->list.count; i++) {
        const Path *path = &paths->list.at[i];
        for (int h = 0; h < path->hops; h++)
            PUSH(shares[path->commodity],
                 (Term){graph->arcs[path_arcs(paths, path)[h]].lane, path->fraction});
    }
    Lp *lp = lp_new();
    for (int d = 0; d < width; d++)
        lp_add_row(lp, -INFINITY, room[d] / unit, NULL);
    for (int k = 0; k < width; k++)
        lp_add_column(lp, shares[k].count ? -1 : 0, 0, INFINITY, &shares[k]);
    bool solved = lp_solve(lp, deadline) == LP_OPTIMAL;
    for (int k = 0; k < width && solved; k++)
        more[k] = shares[k].count ? greater(0, lp_value(lp, k)) * unit : 0;
    paths_load(paths, graph, more, load);
    for (int k = 0; k < width; k++) {
        double cut = 1;
        for (int i = 0; i < shares[k].count && more[k] > 0; i++)
            cut = lesser(cut, room[shares[k].at[i].index] / load[shares[k].at[i].index]);
        centroid[k] += cut * more[k];
        free(shares[k].at);
    }
    lp_free(lp);
    free(shares);
    free(more);
    free(load);
}

/* LP (9) is the centroid's factor among its cluster. */
static void grow_dynamic(const BoundTask *task, const Series *members, double *centroid)
{
    int width = members->width;
    Candidates *candidates = candidates_new(task->network, members, task->rules.rule, NULL, members->count);
    DominationTest *test = domination_test_new(candidates);
    DominationProof proof = {0};
    domination_run(test, centroid, slots_first(members->count), query_factor(task->limits.deadline), &proof);
    if (proof.upper <= DOMINATED) {
        double *room = NEW(double, width), *load = NEW(double, width);
        Graph graph = graph_of_pairs(task->network);
        mix_values(&proof.mix, members, room);
        paths_load(domination_paths(test), &graph, centroid, load);
        for (int d = 0; d < width; d++)
            room[d] = greater(0, room[d] - load[d]) / proof.upper;
        vector_scale(centroid, 1 / proof.upper, width);
        fill_room(&graph, domination_paths(test), room, centroid, task->limits.deadline);
        graph_free(&graph);
        free(room);
        free(load);
    }
    free(proof.mix.at);
    domination_test_free(test);
    candidates_free(candidates);
}

Series lower_published(const BoundTask *task)
{
    Series set = cluster_centroids(task->clusters, task->series);
    for (int k = 0; k < set.count && !deadline_passed(task->limits.deadline); k++) {
        double *centroid = series_row(&set, k);
        if (vector_max(centroid, set.width) == 0)
            continue;
        Series members = cluster_members(task->clusters, task->series, k);
        if (task->rules.rule.routing == ROUTING_STATIC)
            grow_static(&members, centroid, task->limits.deadline);
        else
            grow_dynamic(task, &members, centroid);
        series_free(&members);
    }
    return set;
}
