/* The rules of a routing, by plain counting. Routings that a search finds pass through here too. */
#include "check/routes.h"

#include "base/number.h"
#include "base/tolerance.h"

Inspector inspector_new(const Check *check, const Graph *graph)
{
    const Groups *groups = &check->stream->plan.groups;
    int places = graph->link_count + graph->node_count + groups->count;
    Inspector inspector = {.check = check,
                           .graph = graph,
                           .share = NEW(double, places),
                           .visitor = NEW(long long, places),
                           .groups = NEW(Ints, graph->link_count)};
    for (int g = 0; g < groups->count; g++) {
        for (int i = 0; i < groups->at[g].links.count; i++)
            PUSH(inspector.groups[groups->at[g].links.at[i]], g);
    }
    return inspector;
}

void inspector_free(Inspector *inspector)
{
    for (int i = 0; i < inspector->graph->link_count; i++)
        free(inspector->groups[i].at);
    free(inspector->groups);
    free(inspector->share);
    free(inspector->visitor);
    free(inspector->touched.at);
}

/* Adds the present path's fraction to a link, node or group. False where the path has been there before. */
static bool visit(Inspector *inspector, int place, double fraction)
{
    if (inspector->visitor[place] == inspector->paths_seen)
        return false;
    inspector->visitor[place] = inspector->paths_seen;
    if (fraction > 0 && inspector->share[place] == 0)
        PUSH(inspector->touched, place);
    inspector->share[place] += fraction;
    return true;
}

static bool inspect_path(Inspector *inspector, const Path *path, const int *arcs, int state, Error *error)
{
    const Check *check = inspector->check;
    const Network *network = &check->stream->network;
    const Commodity *commodity = &check->demands.commodities[path->commodity];
    int nodes_from = inspector->graph->link_count, groups_from = nodes_from + inspector->graph->node_count;
    int node = commodity->source;
    double share = state == NORMAL_STATE && commodity_is_diversified(commodity) ? path->fraction : 0;
    inspector->paths_seen++;
    visit(inspector, nodes_from + node, 0);
    for (int h = 0; h < path->hops; h++) {
        const Arc *arc = &inspector->graph->arcs[arcs[h]];
        if (arc->tail != node)
            return fail_with(error, STATUS_NO, "a path breaks off at node %s", network->nodes.at[node].name);
        node = arc->head;
        if (!visit(inspector, nodes_from + node, node == commodity->target ? 0 : share))
            return fail_with(error, STATUS_NO, "a path visits node %s twice", network->nodes.at[node].name);
        if (path->fraction > 0 && state != NORMAL_STATE &&
            failure_state_has_link_down(&check->states.at[state], arc->link))
            return fail_with(error, STATUS_NO, "a path uses the failed link %s",
                             network->links.at[arc->link].id);
        if (share <= 0)
            continue;
        visit(inspector, arc->link, share);
        for (int i = 0; i < inspector->groups[arc->link].count; i++)
            visit(inspector, groups_from + inspector->groups[arc->link].at[i], share);
    }
    if (node != commodity->target)
        return fail_with(error, STATUS_NO, "a path ends at node %s", network->nodes.at[node].name);
    if (commodity->hops && path->hops > commodity->hops)
        return fail_with(error, STATUS_NO, "a path has %d hops, and the limit is %d", path->hops,
                         commodity->hops);
    return path->fraction >= 0 || fail_with(error, STATUS_NO, "a path has a negative fraction");
}

static bool inspect_spread(const Inspector *inspector, double limit, Error *error)
{
    const Stream *stream = inspector->check->stream;
    for (int i = 0; i < inspector->touched.count; i++) {
        int place = inspector->touched.at[i];
        if (inspector->share[place] <= limit * (1 + TOLERANCE_CHECK))
            continue;
        int node = place - inspector->graph->link_count, group = node - stream->network.nodes.count;
        const char *kind = node < 0 ? "link" : group < 0 ? "node" : "group";
        const char *name = node < 0    ? plan_link_id(&stream->plan, &stream->network, place)
                           : group < 0 ? stream->network.nodes.at[node].name
                                       : stream->plan.groups.at[group].name;
        return fail_with(error, STATUS_NO, "a share of %s crosses %s %s, and diversification allows %s",
                         number_brief(inspector->share[place]).text, kind, name, number_brief(limit).text);
    }
    return true;
}

bool inspect_paths(Inspector *inspector, const Paths *paths, int first, int count, int state, Error *error)
{
    const Check *check = inspector->check;
    const Commodity *commodity = &check->demands.commodities[paths->list.at[first].commodity];
    while (inspector->touched.count)
        inspector->share[inspector->touched.at[--inspector->touched.count]] = 0;
    double sum = 0;
    int used = 0;
    for (int i = first; i < first + count; i++) {
        const Path *path = &paths->list.at[i];
        if (!inspect_path(inspector, path, path_arcs(paths, path), state, error))
            return false;
        sum += path->fraction;
        used += path->fraction > 0;
    }
    if (fabs(sum - 1) > TOLERANCE_CHECK)
        return fail_with(error, STATUS_NO, "the fractions sum to %s, not 1", number_exact(sum).text);
    if (check->rules.unsplittable && used > 1)
        return fail_with(error, STATUS_NO, "it is split over %d paths in an unsplittable plan", used);
    return state != NORMAL_STATE || inspector->ignores_spread || !commodity_is_diversified(commodity) ||
           inspect_spread(inspector, commodity->diversification, error);
}

bool inspect_routing(Inspector *inspector, const Paths *paths, int state, Ints *unrouted, Error *error)
{
    int next = 0, count = inspector->check->demands.count; /* the commodities before `next` are done */
    for (int first = 0, end; first < paths->list.count; first = end) {
        int k = paths->list.at[first].commodity;
        end = paths_commodity_end(paths, first);
        if (k < next || k >= count)
            return fail_with(error, STATUS_NO, "the paths are out of order");
        if (!inspect_paths(inspector, paths, first, end - first, state, error))
            return false;
        for (; unrouted && next < k; next++)
            PUSH(*unrouted, next);
        next = k + 1;
    }
    for (; unrouted && next < count; next++)
        PUSH(*unrouted, next);
    return true;
}
