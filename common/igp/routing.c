#include "igp/routing.h"

#include "base/number.h"
#include "base/sort.h"
#include "base/vector.h"
#include "graph/equal_cost.h"

const char *const metric_source_names[] = {"given", "hops", "inverse-capacity", "optimize", NULL};

double *igp_link_capacities(const Network *network, const Plan *plan)
{
    double *capacity = NEW(double, network->links.count);
    for (int e = 0; e < network->links.count; e++)
        capacity[e] = network->links.at[e].capacity;
    for (int i = 0; i < plan->installs.count; i++)
        if (plan->installs.at[i].count > 0)
            capacity[plan->installs.at[i].link] += plan->installs.at[i].count * plan->installs.at[i].capacity;
    return capacity;
}

static void set_link(const Graph *graph, int link, LinkMetric value, double *metric)
{
    const GraphLink *ends = &graph->links[link];
    metric[ends->arc] = value.forward > 0 ? value.forward : (double)INFINITY;
    if (ends->model != LINKS_DIRECTED)
        metric[ends->arc + 1] = value.backward > 0 ? value.backward : (double)INFINITY;
}

static bool check_range(const Graph *graph, const double *metric, Error *error)
{
    return metrics_are_comparable(graph, metric) ||
           fail(error, "the metrics differ too widely: the least is lost in rounding beside a path of the "
                       "greatest, so equal costs cannot be told");
}

/* As routers do: the largest capacity over the link's own, rounded down, from 1 to the greatest metric. */
static double inverse_capacity(double capacity, double largest)
{
    return isinf(capacity)
               ? 1
               : lesser(greater(floor(largest / capacity * (1 + TOLERANCE_ROUNDING)), 1), MAX_CHOSEN_METRIC);
}

bool igp_metrics_from(MetricSource source, const Network *network, const Graph *graph, const double *capacity,
                      double *metric, Error *error)
{
    double largest = 0;
    for (int e = 0; capacity && e < graph->link_count; e++)
        largest = isinf(capacity[e]) ? largest : greater(largest, capacity[e]);
    for (int e = 0; e < graph->link_count; e++) {
        LinkMetric value = {1, 1};
        if (capacity && capacity[e] <= 0)
            value = (LinkMetric){0, 0};
        else if (source == METRICS_INVERSE_CAPACITY && capacity)
            value.forward = value.backward = inverse_capacity(capacity[e], largest);
        else if (source == METRICS_GIVEN && !link_metric(&network->links.at[e], &value, error))
            return false;
        set_link(graph, e, value, metric);
    }
    return check_range(graph, metric, error);
}

static bool read_list(IgpRouting *routing, const Network *network, const Record *record, Error *error)
{
    char *const *fields = record->fields.at;
    int source = network_find_node(network, fields[0]), count = record->fields.count - 3;
    int pair = network_find_pair(network, source, network_find_node(network, fields[1]));
    if (pair < 0)
        return fail(error, "the plan has segments for %s>%s, which is not a pair", fields[0], fields[1]);
    PUSH(routing->lists, (SegmentList){pair, record_number(record, 2), routing->waypoints.count, count});
    for (int i = 0; i < count; i++) {
        const char *name = fields[3 + (network->pairs.at[pair].source == source ? i : count - 1 - i)];
        int node = network_find_node(network, name);
        if (node < 0)
            return fail(error, "pair %s: the waypoint '%s' is unknown", pair_text(network, pair).text, name);
        PUSH(routing->waypoints, node);
    }
    return true;
}

static void sort_lists(IgpRouting *routing)
{
    int count = routing->lists.count, *order = NEW(int, count);
    double *pairs = NEW(double, count);
    SegmentList *lists = CLONE(routing->lists.at, count);
    for (int i = 0; i < count; i++)
        pairs[i] = lists[i].pair;
    sort_ascending(pairs, count, order);
    for (int i = 0; i < count; i++)
        routing->lists.at[i] = lists[order[i]];
    free(order);
    free(pairs);
    free(lists);
}

static bool read_lists(IgpRouting *routing, const Network *network, const Plan *plan, Error *error)
{
    for (int i = 0; i < plan->records.count; i++)
        if (text_equal(plan->records.at[i].kind, "segments") &&
            !read_list(routing, network, &plan->records.at[i], error))
            return false;
    sort_lists(routing);
    double sum = 0;
    for (int i = 0; i < routing->lists.count; i++) {
        const SegmentList *list = &routing->lists.at[i];
        sum += list->fraction;
        if (i + 1 < routing->lists.count && list[1].pair == list->pair)
            continue;
        if (fabs(sum - 1) > TOLERANCE_CHECK)
            return fail(error, "pair %s: the fractions of its segments sum to %s, and not to 1",
                        pair_text(network, list->pair).text, number_brief(sum).text);
        sum = 0;
    }
    return true;
}

bool igp_routing_read(IgpRouting *routing, const Network *network, const Plan *plan, const Graph *graph,
                      Error *error)
{
    *routing = (IgpRouting){.metric = NEW(double, graph->arc_count)};
    if (!plan_routes_by_metrics(plan)) {
        double *capacity = igp_link_capacities(network, plan);
        bool any = vector_max(capacity, graph->link_count) > 0;
        bool ok =
            igp_metrics_from(METRICS_GIVEN, network, graph, any ? capacity : NULL, routing->metric, error);
        free(capacity);
        return ok;
    }
    LinkMetric *values = NEW(LinkMetric, graph->link_count);
    bool ok = plan_metrics(plan, network, values, error);
    for (int e = 0; ok && e < graph->link_count; e++)
        set_link(graph, e, values[e], routing->metric);
    free(values);
    return ok && check_range(graph, routing->metric, error) && read_lists(routing, network, plan, error);
}

void igp_routing_to_plan(const IgpRouting *routing, const Network *network, const Graph *graph, Plan *plan)
{
    LinkMetric *values = NEW(LinkMetric, graph->link_count);
    for (int e = 0; e < graph->link_count; e++) {
        const double *metric = routing->metric + graph->links[e].arc;
        if (metric[0] < INFINITY)
            values[e] = (LinkMetric){metric[0], metric[graph->links[e].model != LINKS_DIRECTED]};
    }
    plan_add_metrics(plan, network, values);
    free(values);
    for (int i = 0; i < routing->lists.count; i++) {
        const SegmentList *list = &routing->lists.at[i];
        const Pair *pair = &network->pairs.at[list->pair];
        Record *record = plan_add_record(plan, "segments",
                                         (const char *[]){network->nodes.at[pair->source].name,
                                                          network->nodes.at[pair->target].name,
                                                          number_exact(list->fraction).text, NULL});
        for (int w = 0; w < list->count; w++)
            PUSH(record->fields, text_copy(network->nodes.at[segment_list_waypoints(routing, list)[w]].name));
    }
}

void igp_routing_add_list(IgpRouting *routing, int pair, double fraction, const int *waypoints, int count)
{
    PUSH(routing->lists, (SegmentList){pair, fraction, routing->waypoints.count, count});
    RESERVE(routing->waypoints, routing->waypoints.count + 1);
    for (int i = 0; i < count; i++)
        PUSH(routing->waypoints, waypoints[i]);
}

void igp_routing_clear_lists(IgpRouting *routing)
{
    routing->lists.count = routing->waypoints.count = 0;
}

IgpRouting igp_routing_copy(const IgpRouting *routing, const Graph *graph)
{
    int lists = routing->lists.count, waypoints = routing->waypoints.count;
    return (IgpRouting){CLONE(routing->metric, graph->arc_count),
                        {CLONE(routing->lists.at, lists), lists, lists},
                        {CLONE(routing->waypoints.at, waypoints), waypoints, waypoints}};
}

void igp_routing_free(IgpRouting *routing)
{
    free(routing->metric);
    free(routing->lists.at);
    free(routing->waypoints.at);
    *routing = (IgpRouting){0};
}

int igp_steered_pairs(const IgpRouting *routing)
{
    int count = 0;
    for (int i = 0, last = -1; i < routing->lists.count; i++)
        if (routing->lists.at[i].count && routing->lists.at[i].pair != last) {
            last = routing->lists.at[i].pair;
            count++;
        }
    return count;
}

bool igp_admits_pairs(const Network *network, Error *error)
{
    for (int k = 0; k < network->pairs.count; k++) {
        const Pair *pair = &network->pairs.at[k];
        if (pair->hops || (pair->diversification > 0 && pair->diversification < 1))
            return fail(error,
                        "pair %s has %s, which routing by metrics cannot keep to (import the traffic without "
                        "the pairs' limits)",
                        pair_text(network, k).text, pair->hops ? "a hop limit" : "a diversification");
    }
    return true;
}
