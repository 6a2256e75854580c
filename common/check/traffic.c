/* The traffic under test: the plan's own, or other traffic matched to its pairs by node name. */
#include "check/steps.h"

#include "base/vector.h"

/* Of two limits, where 0 is none. */
static double stricter(double a, double b)
{
    return a > 0 && b > 0 ? lesser(a, b) : greater(a, b);
}

static Commodity commodity_under(const PlanRules *rules, Pair pair)
{
    return (Commodity){pair.source, pair.target, (int)stricter(pair.hops, rules->hops),
                       stricter(pair.diversification, rules->diversification)};
}

static bool is_comparable(const Stream *plan, const Stream *other, Error *error)
{
    const char *own = property_get(&plan->meta, "unit"), *unit = property_get(&other->meta, "unit");
    if (own && unit && strcmp(own, unit) != 0)
        return fail(error, "the traffic is in %s and the plan in %s (see tm-normalize --unit)", unit, own);
    if (other->network.undirected_demands != plan->network.undirected_demands)
        return fail(error, "demands are %s here and %s in the plan (see tm-import --demands)",
                    demand_model_names[other->network.undirected_demands],
                    demand_model_names[plan->network.undirected_demands]);
    return other->matrices.count || fail(error, "the stream has no matrices");
}

/* A pair without traffic may name any node, and is left out. */
static bool match_pair(Check *check, int d, double peak, Error *error)
{
    const Network *own = &check->stream->network, *other = &check->traffic->network;
    const char *names[] = {other->nodes.at[other->pairs.at[d].source].name,
                           other->nodes.at[other->pairs.at[d].target].name};
    Pair pair = {.source = network_find_node(own, names[0]), .target = network_find_node(own, names[1])};
    check->columns[d] = -1;
    if (peak <= 0)
        return true;
    if (pair.source < 0 || pair.target < 0)
        return fail(error,
                    "the node %s has traffic, but the plan has no such node (see tm-aggregate --merge)",
                    names[pair.source >= 0]);
    check->columns[d] = network_find_pair(own, pair.source, pair.target);
    if (check->columns[d] < 0) {
        check->columns[d] = check->demands.count++;
        check->demands.commodities[check->columns[d]] = commodity_under(&check->rules, pair);
    }
    check->peaks[check->columns[d]] = peak;
    return true;
}

/* Sets the labels, and each pair's greatest value. */
static bool scan_traffic(Check *check, double *peaks, Error *error)
{
    Cursor cursor = stream_cursor(check->traffic);
    while (cursor_next(&cursor)) {
        vector_raise(peaks, cursor.matrix.values, cursor.matrix.width);
        PUSH(check->labels, text_copy(cursor.matrix.label));
    }
    return cursor_close(&cursor, error);
}

static bool match_traffic(Check *check, Error *error)
{
    int width = check->traffic->network.pairs.count;
    check->columns = NEW(int, width);
    RESIZE(check->demands.commodities, check->demands.count + width);
    double *peaks = NEW(double, width);
    bool ok = scan_traffic(check, peaks, error) && is_comparable(check->stream, check->traffic, error);
    for (int d = 0; ok && d < width; d++)
        ok = match_pair(check, d, peaks[d], error);
    free(peaks);
    return ok || error_locate(error, check->settings.traffic_name, 0);
}

bool check_demands(Check *check, Error *error)
{
    const Network *network = &check->stream->network;
    check->demands = demands_of_pairs(&check->graph, network);
    check->demands.groups = &check->stream->plan.groups;
    for (int d = 0; d < network->pairs.count; d++)
        check->demands.commodities[d] = commodity_under(&check->rules, network->pairs.at[d]);
    if (network->undirected_demands && network->links.count && network->link_model != LINKS_UNDIRECTED)
        return fail(error, "undirected demands need undirected links, and these are %s",
                    link_model_names[network->link_model]);
    check->peaks = NEW(double, network->pairs.count + check->traffic->network.pairs.count);
    return check->traffic == check->stream ? scan_traffic(check, check->peaks, error)
                                           : match_traffic(check, error);
}

TrafficCursor traffic_open(const Check *check)
{
    return (TrafficCursor){
        .cursor = stream_cursor(check->traffic), .check = check, .moved = NEW(double, check->demands.count)};
}

bool traffic_next(TrafficCursor *traffic)
{
    if (!cursor_next(&traffic->cursor))
        return false;
    const Matrix *matrix = &traffic->cursor.matrix;
    const int *columns = traffic->check->columns;
    for (int d = 0; columns && d < matrix->width; d++)
        if (columns[d] >= 0)
            traffic->moved[columns[d]] = matrix->values[d];
    traffic->volumes = columns ? traffic->moved : matrix->values;
    return true;
}

bool traffic_close(TrafficCursor *traffic, Error *error)
{
    free(traffic->moved);
    return cursor_close(&traffic->cursor, error);
}
