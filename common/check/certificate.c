#include "check/certificate.h"

#include "base/tolerance.h"
#include "base/vector.h"
#include "routing/pricer.h"

enum { LANES_NAMED = 8 };

Certifier certifier_new(const Check *check, const Graph *graph, const double *nominal)
{
    Certifier certifier = {.check = check,
                           .demands = check->demands,
                           .nominal = nominal,
                           .capacity = CLONE(nominal, graph->lane_count),
                           .distances = distances_new(graph),
                           .by_target = commodities_by_target(&check->demands),
                           .length = NEW(double, graph->arc_count)};
    certifier.demands.graph = graph;
    return certifier;
}

void certifier_free(Certifier *certifier)
{
    int_lists_free(certifier->by_target, certifier->demands.graph->node_count);
    distances_free(&certifier->distances);
    free(certifier->capacity);
    free(certifier->length);
}

void certifier_set_state(Certifier *certifier, int state)
{
    const Graph *graph = certifier->demands.graph;
    const Ints *down = &certifier->check->states.at[state].links;
    if (state == certifier->state)
        return;
    certifier->state = state;
    COPY(certifier->capacity, certifier->nominal, graph->lane_count);
    for (int i = 0; i < down->count; i++) {
        const GraphLink *link = &graph->links[down->at[i]];
        certifier->capacity[link->lane] = 0;
        certifier->capacity[link->lane + (link->model == LINKS_BIDIRECTED)] = 0;
    }
}

double *lane_capacities(const Check *check)
{
    double *capacity = NEW(double, check->graph.lane_count);
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        capacity[lane] = check->capacity[check->graph.lane_link[lane]];
    return capacity;
}

/* The length that counts: a lane without capacity is closed, and one without a limit is free. */
static double length_of(const Certifier *certifier, int lane, double length)
{
    double capacity = certifier->capacity[lane];
    return capacity <= 0 ? INFINITY : isfinite(capacity) && isfinite(length) ? greater(length, 0) : 0;
}

static double supply_of(const Certifier *certifier, int lane, double length)
{
    length = length_of(certifier, lane, length);
    return length > 0 && isfinite(length) ? length * certifier->capacity[lane] : 0;
}

static void set_lengths(Certifier *certifier, const double *lengths)
{
    const Graph *graph = certifier->demands.graph;
    for (int a = 0; a < graph->arc_count; a++)
        certifier->length[a] = length_of(certifier, graph->arcs[a].lane, lengths[graph->arcs[a].lane]);
}

static bool is_diversified(const Certifier *certifier, int k)
{
    return certifier->state == NORMAL_STATE && commodity_is_diversified(&certifier->demands.commodities[k]);
}

/* *pricer is made when it is first needed. */
static double diversified_price(const Certifier *certifier, Pricer **pricer, int k)
{
    const Graph *graph = certifier->demands.graph;
    double *lengths = NEW(double, graph->lane_count);
    for (int a = 0; a < graph->arc_count; a++)
        lengths[graph->arcs[a].lane] = certifier->length[a];
    *pricer = *pricer ? *pricer : pricer_new(&certifier->demands);
    pricer_set_lengths(*pricer, lengths);
    free(lengths);
    return pricer_route(*pricer, k, NULL);
}

static void find_distances(Certifier *certifier, const Commodity *commodity)
{
    if (commodity->hops)
        distances_within(&certifier->distances, certifier->length, commodity->target, commodity->hops);
    else
        distances_to(&certifier->distances, certifier->length, commodity->target);
}

/* Each commodity's cheapest routing of one unit, or INFINITY. */
static void price_units(Certifier *certifier, const double *lengths, double *prices)
{
    Pricer *pricer = NULL;
    set_lengths(certifier, lengths);
    for (int v = 0; v < certifier->demands.graph->node_count; v++)
        for (int i = 0, hops = -1; i < certifier->by_target[v].count; i++) {
            int k = certifier->by_target[v].at[i];
            const Commodity *commodity = &certifier->demands.commodities[k];
            if (commodity->hops != hops)
                find_distances(certifier, commodity);
            hops = commodity->hops;
            prices[k] = certifier->distances.distance[commodity->source];
            if (is_diversified(certifier, k) && isfinite(prices[k]))
                prices[k] = diversified_price(certifier, &pricer, k);
        }
    pricer_free(pricer);
}

Ints certifier_stranded(Certifier *certifier, bool unsplittable)
{
    const Check *check = certifier->check;
    double *lengths = NEW(double, certifier->demands.graph->lane_count),
           *prices = NEW(double, check->demands.count);
    Ints stranded = {0};
    price_units(certifier, lengths, prices);
    for (int k = 0; k < check->demands.count; k++)
        if ((isinf(prices[k]) || (unsplittable && is_diversified(certifier, k))) && check->peaks[k] > 0 &&
            !failure_state_excuses(&check->states.at[certifier->state], k))
            PUSH(stranded, k);
    free(lengths);
    free(prices);
    return stranded;
}

void certifier_prices(Certifier *certifier, const double *lengths, double *prices)
{
    double supply = 0;
    for (int lane = 0; lane < certifier->demands.graph->lane_count; lane++)
        supply += supply_of(certifier, lane, lengths[lane]);
    price_units(certifier, lengths, prices);
    for (int k = 0; k < certifier->demands.count; k++)
        prices[k] = supply > 0 && isfinite(prices[k]) ? prices[k] / supply : 0;
}

double certifier_static_bound(Certifier *certifier, const LaneLengths *lengths, const Series *series)
{
    int lanes = certifier->demands.graph->lane_count;
    double *own = NEW(double, lanes), supply = 0, demand = 0;
    Pricer *pricer = NULL;
    for (int i = 0; i < lengths->count; i++)
        supply += supply_of(certifier, lengths->at[i].lane, lengths->at[i].length);
    for (int k = 0; k < certifier->demands.count && supply > 0; k++) {
        const Commodity *commodity = &certifier->demands.commodities[k];
        CLEAR(own, lanes);
        for (const LaneLength *term = lengths->at; term < lengths->at + lengths->count; term++)
            if (supply_of(certifier, term->lane, term->length) > 0)
                own[term->lane] += term->length * series_row(series, term->matrix)[k];
        if (vector_max(own, lanes) <= 0 ||
            failure_state_excuses(&certifier->check->states.at[certifier->state], k))
            continue;
        set_lengths(certifier, own);
        find_distances(certifier, commodity);
        double price = is_diversified(certifier, k) ? diversified_price(certifier, &pricer, k)
                                                    : certifier->distances.distance[commodity->source];
        demand += isfinite(price) ? price : 0;
    }
    pricer_free(pricer);
    free(own);
    return supply > 0 ? demand / supply : 0;
}

Ints lanes_with_length(const Graph *graph, const double *lengths)
{
    Ints lanes = {0};
    double longest = vector_max(lengths, graph->lane_count);
    for (int lane = 0; lane < graph->lane_count; lane++)
        if (lengths[lane] > TOLERANCE_PRICING * longest)
            PUSH(lanes, lane);
    return lanes;
}

void refutation_report(const Refutation *refutation, Check *check)
{
    const Ints *lanes = &refutation->bottleneck;
    Phrase when = case_phrase(check, refutation->matrix, refutation->state);
    Buffer text = {0};
    buffer_format(&text, "no %srouting%s carries the traffic%s%s",
                  refutation->matrix == SCOPE_EVERY ? "static " : "",
                  refutation->unsplit ? " on single paths" : "", *when.text ? " " : "", when.text);
    if (!refutation->unsplit)
        buffer_format(&text, ": some link is overloaded, at %s or more",
                      percent_phrase(refutation->least).text);
    for (int i = 0; i < lanes->count && i < LANES_NAMED; i++)
        buffer_format(&text, "%s%.40s (%.80s)", i ? ", " : "; the bottleneck is ",
                      check->stream->network.links.at[check->graph.lane_link[lanes->at[i]]].id,
                      lane_phrase(check, lanes->at[i]).text);
    if (lanes->count > LANES_NAMED)
        buffer_format(&text, " and %d more", lanes->count - LANES_NAMED);
    check_fault(check, "%s", text.bytes);
    free(text.bytes);
}

const char *stranded_cause(const Check *check, int commodity, int state)
{
    const Commodity *rules = &check->demands.commodities[commodity];
    return rules->hops || (commodity_is_diversified(rules) && state == NORMAL_STATE)
               ? "the links with capacity give it no routing within its hop limit and diversification"
               : "the links with capacity give it no path";
}
