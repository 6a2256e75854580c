/* Hop limits, diversification and single paths, where traffic follows metrics. */
#include "check/ecmp.h"

#include "base/tolerance.h"

/* Where one commodity goes. */
typedef struct {
    double *share;   /* by link, then node */
    double *waiting; /* by node */
    int *hops;       /* by node: the most on the way there */
    bool splits;
} Footprint;

/* Adds a leg, and returns its greatest number of hops. */
static int trace_leg(EcmpWorker *worker, int from, int to, double fraction, Footprint *print)
{
    const Graph *graph = worker->distances.graph;
    const PathsToNode *paths = worker->state.paths[to];
    ecmp_rank_nodes(worker, paths);
    CLEAR(print->waiting, graph->node_count);
    CLEAR(print->hops, graph->node_count);
    print->waiting[from] = fraction;
    for (int i = worker->rank[from]; i > 0; i--) {
        int node = paths->order[i];
        if (print->waiting[node] <= 0)
            continue;
        ecmp_next_arcs(worker, paths, worker->state.length, node);
        print->splits |= worker->next.count > 1;
        for (int j = 0; j < worker->next.count; j++) {
            const Arc *arc = &graph->arcs[worker->next.at[j]];
            double share = print->waiting[node] / worker->next.count;
            print->share[arc->link] += share;
            print->share[graph->link_count + arc->head] += share;
            print->waiting[arc->head] += share;
            print->hops[arc->head] = (int)greater(print->hops[arc->head], print->hops[node] + 1);
        }
    }
    return print->hops[to];
}

/* The rule that the commodity breaks in the worker's state, or NULL. */
static const char *broken_rule(const Check *check, EcmpWorker *worker, int k, const WaypointList *lists,
                               int count, int state, Footprint *print)
{
    const Commodity *commodity = &check->demands.commodities[k];
    int places = check->graph.link_count + check->graph.node_count, longest = 0;
    CLEAR(print->share, places);
    print->splits = count > 1;
    for (const WaypointList *list = lists; list < lists + count; list++) {
        int hops = 0;
        for (int passed = 0, from = commodity->source, to; passed <= list->nodes.count; from = to) {
            to = ecmp_next_stop(&worker->state, &list->nodes, &passed, from, commodity->target);
            hops += trace_leg(worker, from, to, list->fraction, print);
        }
        longest = hops > longest ? hops : longest;
    }
    print->share[check->graph.link_count + commodity->source] = 0;
    print->share[check->graph.link_count + commodity->target] = 0;
    if (commodity->hops && longest > commodity->hops)
        return "has more hops than its limit";
    if (check->rules.unsplittable && print->splits)
        return "is split in an unsplittable plan";
    if (state == NORMAL_STATE && commodity_is_diversified(commodity) &&
        vector_max(print->share, places) > commodity->diversification * (1 + TOLERANCE_CHECK))
        return "puts more on one link or node than its diversification allows";
    return NULL;
}

void inspect_metrics(Check *check, const LinkMetric *metrics, const WaypointLists *segments)
{
    const Graph *graph = &check->graph;
    bool *open = NEW(bool, check->demands.count), any = false;
    for (int k = 0; k < check->demands.count; k++) {
        const Commodity *commodity = &check->demands.commodities[k];
        open[k] = check->peaks[k] > 0 &&
                  (commodity->hops || commodity_is_diversified(commodity) || check->rules.unsplittable);
        any |= open[k];
    }
    if (!any) {
        free(open);
        return;
    }
    EcmpModel model = ecmp_model_new(check, metrics, segments, 1);
    Footprint print = {NEW(double, graph->link_count + graph->node_count), NEW(double, graph->node_count),
                       NEW(int, graph->node_count), false};
    for (int s = 0; s < check->states.count; s++) {
        ecmp_converge(&model, model.workers, &check->states.at[s]);
        for (int k = 0, end = 0; k < check->demands.count; k++) {
            const Commodity *commodity = &check->demands.commodities[k];
            int first = end;
            while (end < segments->count && segments->at[end].commodity == k)
                end++;
            if (!open[k] || !ecmp_reaches(&model.workers->state, commodity->source, commodity->target))
                continue;
            WaypointList direct = {k, 1, {0}};
            const char *broken =
                broken_rule(check, model.workers, k, first < end ? segments->at + first : &direct,
                            first < end ? end - first : 1, s, &print);
            if (broken)
                check_fault(check, "under the metrics, pair %s %s%s%s", commodity_phrase(check, k).text,
                            broken, s ? " " : "", case_phrase(check, SCOPE_EVERY, s).text);
            open[k] = !broken;
        }
    }
    ecmp_model_free(&model);
    free(print.share);
    free(print.waiting);
    free(print.hops);
    free(open);
}
