/* The rules of a routing, by plain counting. Routings that a search finds pass through here too. */
#include "check/routes.h"

#include "base/number.h"
#include "base/tolerance.h"

Inspector inspector_new(const Check *check)
{
    const Groups *groups = &check->stream->plan.groups;
    int places = check->graph.link_count + check->graph.node_count + groups->count;
    Inspector inspector = {.check = check,
                           .unsplittable = check->rules.unsplittable,
                           .share = NEW(double, places),
                           .visitor = NEW(long long, places),
                           .link_groups = NEW(Ints, check->graph.link_count)};
    for (int g = 0; g < groups->count; g++)
        for (int i = 0; i < groups->at[g].links.count; i++)
            PUSH(inspector.link_groups[groups->at[g].links.at[i]], g);
    return inspector;
}

void inspector_free(Inspector *inspector)
{
    for (int e = 0; e < inspector->check->graph.link_count; e++)
        free(inspector->link_groups[e].at);
    free(inspector->link_groups);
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

static bool inspect_path(Inspector *inspector, const Path *path, const int *arcs, int failure, Error *error)
{
    const Check *check = inspector->check;
    const Network *network = &check->stream->network;
    const Commodity *commodity = &check->demands.commodities[path->commodity];
    int nodes_from = check->graph.link_count, groups_from = nodes_from + check->graph.node_count;
    int node = commodity->source;
    inspector->paths_seen++;
    visit(inspector, nodes_from + node, 0);
    for (int h = 0; h < path->hops; h++) {
        const Arc *arc = &check->graph.arcs[arcs[h]];
        if (arc->tail != node)
            return fail_with(error, STATUS_NO, "a path breaks off at node %s", network->nodes.at[node].name);
        node = arc->head;
        if (!visit(inspector, nodes_from + node, node == commodity->target ? 0 : path->fraction))
            return fail_with(error, STATUS_NO, "a path visits node %s twice", network->nodes.at[node].name);
        if (path->fraction > 0 && failure_hits(check, failure, arc->link))
            return fail_with(error, STATUS_NO, "a path uses the failed link %s",
                             network->links.at[arc->link].id);
        visit(inspector, arc->link, path->fraction);
        for (int i = 0; i < inspector->link_groups[arc->link].count; i++)
            visit(inspector, groups_from + inspector->link_groups[arc->link].at[i], path->fraction);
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
        int node = place - stream->network.links.count, group = node - stream->network.nodes.count;
        const char *kind = node < 0 ? "link" : group < 0 ? "node" : "group";
        const char *name = node < 0    ? stream->network.links.at[place].id
                           : group < 0 ? stream->network.nodes.at[node].name
                                       : stream->plan.groups.at[group].name;
        return fail_with(error, STATUS_NO, "a share of %s crosses %s %s, and diversification allows %s",
                         number_brief(inspector->share[place]).text, kind, name, number_brief(limit).text);
    }
    return true;
}

bool inspect_paths(Inspector *inspector, const Paths *paths, int first, int count, int failure, Error *error)
{
    const Check *check = inspector->check;
    const Commodity *commodity = &check->demands.commodities[paths->list.at[first].commodity];
    while (inspector->touched.count)
        inspector->share[inspector->touched.at[--inspector->touched.count]] = 0;
    double sum = 0;
    int used = 0;
    for (int i = first; i < first + count; i++) {
        const Path *path = &paths->list.at[i];
        if (!inspect_path(inspector, path, path_arcs(paths, path), failure, error))
            return false;
        sum += path->fraction;
        used += path->fraction > 0;
    }
    if (fabs(sum - 1) > TOLERANCE_CHECK)
        return fail_with(error, STATUS_NO, "the fractions sum to %s, not 1", number_exact(sum).text);
    if (inspector->unsplittable && used > 1)
        return fail_with(error, STATUS_NO, "it is split over %d paths in an unsplittable plan", used);
    return failure != NO_FAILURE || !commodity_is_diversified(commodity) ||
           inspect_spread(inspector, commodity->diversification, error);
}

bool inspect_routing(Inspector *inspector, const Paths *paths, int failure, Error *error)
{
    for (int first = 0, end = 0; first < paths->list.count; first = end) {
        while (end < paths->list.count && paths->list.at[end].commodity == paths->list.at[first].commodity)
            end++;
        if (!inspect_paths(inspector, paths, first, end - first, failure, error))
            return false;
    }
    return true;
}
