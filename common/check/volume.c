/* A volume plan's records: the scheme, the routes, the reservations and what they cost. */
#include "check/volume.h"

#include "base/number.h"
#include "check/distances.h"
#include "check/loads.h"

enum { ROBUST, SVO, GVO, VO, DYNAMIC };

double share_load(const VolumePlan *plan, const LaneShare *share, double volume)
{
    double knee = plan->knee[share->pair], top = plan->top[share->pair];
    if (plan->division == DIVIDE_NOT || volume <= knee)
        return share->first * volume;
    if (plan->division == DIVIDE_AT_THRESHOLD)
        return share->first * knee + share->second * (volume - knee);
    if (volume >= top)
        return share->second * volume;
    return share->first * knee * ((top - volume) / (top - knee)) +
           share->second * top * ((volume - knee) / (top - knee));
}

Phrase reservation_phrase(const VolumePlan *plan, int lane)
{
    const Check *check = plan->check;
    const Stream *stream = check->stream;
    int arc = lane - check->graph.lane_count;
    Phrase phrase;
    if (arc < 0)
        snprintf(phrase.text, sizeof phrase.text, "%.120s (%.250s)",
                 stream->network.links.at[check->graph.lane_link[lane]].id, lane_phrase(check, lane).text);
    else
        snprintf(phrase.text, sizeof phrase.text, "overflow %.250s",
                 commodity_phrase(check, stream->plan.overflows.at[arc].pair).text);
    return phrase;
}

static Graph graph_with_rented_arcs(const Check *check)
{
    const Network *network = &check->stream->network;
    const Plan *plan = &check->stream->plan;
    int count = check->graph.link_count;
    GraphLink *links = NEW(GraphLink, count + plan->overflows.count);
    COPY(links, check->graph.links, count);
    for (int i = 0; i < plan->overflows.count; i++) {
        const Pair *pair = &network->pairs.at[plan->overflows.at[i].pair];
        links[count++] =
            (GraphLink){.a = pair->source,
                        .b = pair->target,
                        .model = network->undirected_demands ? LINKS_UNDIRECTED : LINKS_DIRECTED};
    }
    Graph graph = graph_new(network->nodes.count, links, count);
    free(links);
    return graph;
}

/* A network that says nothing of capacities has no limit on any link. */
static void settle_capacities(Check *check)
{
    bool limited = false;
    for (int e = 0; e < check->graph.link_count; e++)
        limited |= check->capacity[e] > 0 ||
                   text_equal(property_get(&check->stream->network.links.at[e].extra, "installed"), "none");
    if (!limited)
        vector_fill(check->capacity, INFINITY, check->graph.link_count);
}

/* Returns the greatest share of a capacity that is reserved. */
static double read_reservations(VolumePlan *plan)
{
    Check *check = plan->check;
    const Plan *records = &check->stream->plan;
    plan->reserved = NEW(double, plan->graph.lane_count);
    for (int i = 0; i < records->reserves.count; i++) {
        const Reserve *reserve = &records->reserves.at[i];
        double *own = plan->reserved + plan->graph.links[reserve->link].lane;
        own[0] += reserve->forward;
        if (reserve->count == 2)
            own[1] += reserve->backward;
    }
    for (int i = 0; i < records->overflows.count; i++)
        plan->reserved[check->graph.lane_count + i] = records->overflows.at[i].reserved;
    check->reserved = CLONE(plan->reserved, check->graph.lane_count);
    /* A plan of least congestion is right to say how far it must overload. */
    bool may_overload = check->settings.quick && check->rules.least_congestion;
    double congestion = 0, limit = check_limit(check, NORMAL_STATE);
    for (int lane = 0; lane < check->graph.lane_count; lane++) {
        double capacity = check->capacity[check->graph.lane_link[lane]];
        double share = utilisation_of(plan->reserved[lane], capacity);
        congestion = greater(congestion, share);
        if (check_exceeds(check, NORMAL_STATE, share) && !may_overload)
            check_fault(check, "link %s is overloaded: its reservation is %s, and %s %s",
                        reservation_phrase(plan, lane).text, number_brief(plan->reserved[lane]).text,
                        limit < 1 ? "its utilisation limit allows" : "its capacity",
                        number_brief(limit * capacity).text);
    }
    return congestion;
}

/* By arc: the price of a unit reserved, which is 1 where no link has one. The caller frees them. */
static double *arc_prices(const Check *check)
{
    double *prices = NEW(double, check->graph.arc_count);
    for (int a = 0; a < check->graph.arc_count; a++)
        prices[a] = check->stream->network.links.at[check->graph.arcs[a].link].routing_cost;
    if (vector_max(prices, check->graph.arc_count) <= 0)
        vector_fill(prices, 1, check->graph.arc_count);
    return prices;
}

/* What the overflow arcs cost. Each is priced as a multiple of its pair's cheapest path. */
static double price_overflows(Check *check, const double *prices)
{
    const Plan *plan = &check->stream->plan;
    double factor = property_number(&plan->results, "overflow", 0), cost = 0;
    Distances distances = distances_new(&check->graph);
    for (const Overflow *arc = plan->overflows.at; arc < plan->overflows.at + plan->overflows.count; arc++) {
        const Commodity *ends = &check->demands.commodities[arc->pair];
        distances_to(&distances, prices, ends->target);
        double cheapest = distances.distance[ends->source];
        if (factor <= 0 || isinf(cheapest))
            check_fault(check, "the plan rents %s, but its result overflow offers no such arc", arc->id);
        else if (!check_agree(arc->price, factor * cheapest))
            check_fault(check, "the plan rents %s at %s a unit, but the price is %s", arc->id,
                        number_brief(arc->price).text, number_brief(factor * cheapest).text);
        cost += arc->price * arc->reserved;
    }
    distances_free(&distances);
    return cost;
}

static void check_costs(const VolumePlan *plan, double congestion)
{
    Check *check = plan->check;
    double *prices = arc_prices(check), cost = price_overflows(check, prices);
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        cost += prices[check->graph.links[check->graph.lane_link[lane]].arc] * plan->reserved[lane];
    free(prices);
    check->cost = check->rules.least_congestion ? congestion : cost;
    check_outcome(check);
    check_figure(check, "reservation-cost", cost);
    check_figure(check, "congestion", congestion);
}

/* The design may have paid routing costs too, for routes that are gone. */
static void check_design_cost(Check *check)
{
    const CostParts *parts = &check->parts;
    double purchases = parts->modules + parts->installed + parts->setup + parts->equipment;
    bool has_routing_costs = false;
    for (int e = 0; e < check->graph.link_count; e++)
        has_routing_costs |= check->stream->network.links.at[e].routing_cost > 0;
    if (!has_routing_costs || property_number(&check->stream->plan.results, "design-cost", 0) < purchases)
        check_figure(check, "design-cost", purchases);
}

static void add_shares(VolumePlan *plan, const Bundle *bundle, bool second)
{
    const Paths *paths = &plan->book.paths;
    for (const Path *path = paths->list.at + bundle->first;
         path < paths->list.at + bundle->first + bundle->count; path++)
        for (int h = 0; h < path->hops; h++) {
            LaneShares *shares = &plan->shares[plan->graph.arcs[path_arcs(paths, path)[h]].lane];
            if (!shares->count || shares->at[shares->count - 1].pair != bundle->pair)
                PUSH(*shares, (LaneShare){.pair = bundle->pair});
            LaneShare *share = &shares->at[shares->count - 1];
            *(second ? &share->second : &share->first) += path->fraction;
        }
}

/* A set without routes takes the other's, or else the pair's `*` routes. */
static void list_shares(VolumePlan *plan)
{
    int width = plan->polytope.width;
    const Bundle **bundles = NEW(const Bundle *, 3 * width); /* by pair: *, first and second */
    for (int i = 0; i < plan->book.bundles.count; i++) {
        const Bundle *bundle = &plan->book.bundles.at[i];
        if (bundle->scope < SCOPE_EVERY && plan->division == DIVIDE_NOT)
            check_fault(plan->check, "pair %s has first or second routes, but the scheme has one set",
                        commodity_phrase(plan->check, bundle->pair).text);
        else if (bundle->scope < 0)
            bundles[3 * bundle->pair + SCOPE_EVERY - bundle->scope] = bundle;
    }
    plan->routed = NEW(bool, width);
    plan->shares = NEW(LaneShares, plan->graph.lane_count);
    for (int d = 0; d < width; d++) {
        const Bundle **own = bundles + 3 * d;
        const Bundle *first = own[1] ? own[1] : own[2] ? own[2] : own[0];
        plan->routed[d] = first != NULL;
        if (first) {
            add_shares(plan, first, false);
            add_shares(plan, own[2] ? own[2] : first, true);
        }
    }
    free(bundles);
}

static bool read_division(VolumePlan *plan, Error *error)
{
    const Stream *stream = plan->check->stream;
    int width = stream->network.pairs.count;
    bool by_range = plan->division == DIVIDE_OVER_RANGE;
    const char *kind = by_range ? "range" : "threshold";
    plan->knee = NEW(double, width);
    plan->top = NEW(double, width);
    if (plan->division == DIVIDE_NOT)
        return true;
    vector_fill(plan->knee, NAN, width);
    for (int i = 0, d; i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        if (strcmp(record->kind, kind) != 0)
            continue;
        if (!pair_of_record(&stream->network, record, 0, &d, error))
            return false;
        if (!isnan(plan->knee[d]))
            return fail(error, "pair %s has two %s records", pair_text(&stream->network, d).text, kind);
        plan->knee[d] = record_number(record, 2);
        plan->top[d] = by_range ? record_number(record, 3) : 0;
    }
    for (int d = 0; d < width; d++) {
        if (isnan(plan->knee[d]) && plan->polytope.high[d] > 0)
            check_fault(plan->check, "pair %s has no %s record", pair_text(&stream->network, d).text, kind);
        plan->knee[d] = isnan(plan->knee[d]) ? 0 : plan->knee[d];
    }
    return true;
}

static void check_reduction(const VolumePlan *plan)
{
    Check *check = plan->check;
    const Claim *claim = &check->stream->claim;
    bool carries_over =
        plan->division == DIVIDE_NOT && (plan->polytope.is_hull || plan->polytope.is_plain_hose);
    RoutingModel model = {.routing = check->rules.routing};
    for (int d = 0; d < plan->polytope.width; d++)
        model.restricted |=
            check->demands.commodities[d].hops || commodity_is_diversified(&check->demands.commodities[d]);
    if (check->buildable && claim->relation != RELATION_NONE &&
        !(carries_over && domination_covers(claim->domination, model)))
        check_fault(check,
                    "the plan calls itself a plan to build, but its series was reduced in a way that does "
                    "not hold for its scheme and polytope");
}

static bool run(VolumePlan *plan, Error *error)
{
    Check *check = plan->check;
    const Stream *stream = check->stream;
    int scheme;
    if (!check_read_word(check, "scheme", WORDS("robust", "svo", "gvo", "vo", "dynamic"), &scheme, error) ||
        !stated_polytope_read(&plan->polytope, stream, error))
        return false;
    plan->division = scheme == GVO                   ? DIVIDE_OVER_RANGE
                     : scheme == SVO || scheme == VO ? DIVIDE_AT_THRESHOLD
                                                     : DIVIDE_NOT;
    check->rules.routing = scheme == DYNAMIC ? ROUTING_DYNAMIC : ROUTING_STATIC;
    check_reduction(plan);
    check_design_cost(check);
    if (scheme == DYNAMIC && !plan->polytope.is_hull) {
        check->cost = property_number(&stream->plan.results, "cost", 0);
        check_fault(check,
                    "the plan is only a lower bound on dynamic routing, and has no reservations to check");
        return true;
    }
    settle_capacities(check);
    check_costs(plan, read_reservations(plan));
    if (!read_division(plan, error))
        return false;
    if (!routes_read(check, &plan->graph, &plan->book))
        return true;
    list_shares(plan);
    if (scheme != DYNAMIC)
        prove_reservations(plan);
    return apply_scheme(plan, error);
}

bool check_volume(Check *check, Error *error)
{
    VolumePlan plan = {.check = check, .graph = graph_with_rented_arcs(check)};
    check->loads = load_findings_new(check);
    bool ok = run(&plan, error);
    for (int lane = 0; plan.shares && lane < plan.graph.lane_count; lane++)
        free(plan.shares[lane].at);
    graph_free(&plan.graph);
    stated_polytope_free(&plan.polytope);
    routes_free(&plan.book);
    void *arrays[] = {plan.reserved, plan.knee, plan.top, plan.shares, plan.routed};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return ok;
}
