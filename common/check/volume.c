/* A volume plan's records: the scheme, the routes, the reservations and what they cost. */
#include "check/volume.h"

#include "base/number.h"
#include "base/vector.h"

static bool read_choice(const Check *check, const char *key, const char *const *words, int *word,
                        Error *error)
{
    const char *value = property_get(&check->stream->plan.results, key);
    *word = value ? text_index(words, value) : 0;
    return *word >= 0 || fail(error, "the result %s cannot be '%.60s' (see route-vo(1))", key, value);
}

static void read_reservations(VolumePlan *plan)
{
    Check *check = plan->check;
    const Plan *records = &check->stream->plan;
    const Lanes *lanes = &plan->lanes;
    plan->reserved = NEW(double, lanes->graph.lane_count);
    for (int i = 0; i < records->reserves.count; i++) {
        const Reserve *reserve = &records->reserves.at[i];
        double *own = plan->reserved + lanes->graph.links[reserve->link].lane;
        own[0] += reserve->forward;
        if (reserve->count == 2)
            own[1] += reserve->backward;
    }
    for (int i = 0; i < records->overflows.count; i++)
        plan->reserved[lanes->link_lanes + i] = records->overflows.at[i].reserved;
    check->reserved = CLONE(plan->reserved, lanes->link_lanes);
    for (int lane = 0; lane < lanes->link_lanes; lane++) {
        check->capacity[lanes->graph.lane_link[lane]] = lanes->capacity[lane];
        /* A plan of least congestion is right to say how far it must overload. */
        bool owns_up = check->settings.quick && plan->objective == OBJECTIVE_CONGESTION;
        if (plan->reserved[lane] > lanes->capacity[lane] * (1 + TOLERANCE_CHECK) && !owns_up)
            check_fault(check, "link %s is overloaded: its reservation is %s, and its capacity %s",
                        lane_text(lanes, lane).text, number_brief(plan->reserved[lane]).text,
                        number_brief(lanes->capacity[lane]).text);
    }
}

static void check_overflow_prices(const VolumePlan *plan)
{
    const Stream *stream = plan->check->stream;
    if (!stream->plan.overflows.count)
        return;
    double factor = property_number(&stream->plan.results, "overflow", 0);
    double *prices = overflow_prices(&stream->network, factor);
    for (int i = 0; i < stream->plan.overflows.count; i++) {
        const Overflow *overflow = &stream->plan.overflows.at[i];
        if (factor <= 0 || !isfinite(prices[overflow->pair]))
            check_fault(plan->check, "the plan rents %s, but its result overflow offers no such arc",
                        overflow->id);
        else if (!check_agree(overflow->price, prices[overflow->pair]))
            check_fault(plan->check, "the plan rents %s at %s a unit, but the price is %s", overflow->id,
                        number_brief(overflow->price).text, number_brief(prices[overflow->pair]).text);
    }
    free(prices);
}

static void check_figure(Check *check, const char *key, double value)
{
    double stated = property_number(&check->stream->plan.results, key, value);
    if (stated != value && !check_agree(stated, value))
        check_fault(check, "the plan says that its %s is %s, but its records give %s", key,
                    number_exact(stated).text, number_exact(value).text);
}

static void check_costs(const VolumePlan *plan)
{
    double cost = lanes_cost(&plan->lanes, plan->reserved),
           congestion = lanes_congestion(&plan->lanes, plan->reserved);
    check_overflow_prices(plan);
    plan->check->cost = plan->objective == OBJECTIVE_COST ? cost : congestion;
    check_outcome(plan->check);
    check_figure(plan->check, "reservation-cost", cost);
    check_figure(plan->check, "congestion", congestion);
}

/* Inspects the routes like any others, in a view of the network in which the overflow arcs are links. */
static bool read_routes(VolumePlan *plan)
{
    Check *check = plan->check;
    const Stream *stream = check->stream;
    Graph graph = check->graph;
    Stream view = *stream;
    view.network.links.count = plan->lanes.graph.link_count;
    view.network.links.at = NEW(Link, view.network.links.count);
    for (int e = 0; e < view.network.links.count; e++)
        view.network.links.at[e].id = (char *)plan_link_id(&stream->plan, &stream->network, e);
    check->stream = &view;
    check->graph = plan->lanes.graph;
    bool readable = routes_read(check, &plan->book);
    check->stream = stream;
    check->graph = graph;
    free(view.network.links.at);
    return readable;
}

/* Lists the paths by pair and set. A set without routes takes the other's, or else the pair's `*` routes. */
static void list_paths(VolumePlan *plan)
{
    int width = plan->polytope.width, sets = plan->split.sets;
    const Bundle **bundles = NEW(const Bundle *, 3 * width); /* by pair: *, first and second */
    for (int i = 0; i < plan->book.bundles.count; i++) {
        const Bundle *bundle = &plan->book.bundles.at[i];
        if (bundle->scope < 0)
            bundles[3 * bundle->pair + SCOPE_EVERY - bundle->scope] = bundle;
        if (bundle->scope < SCOPE_EVERY && sets == 1)
            check_fault(plan->check, "pair %s has first or second routes, but the scheme is %s",
                        commodity_phrase(plan->check, bundle->pair).text, scheme_names[plan->scheme]);
    }
    plan->routed = NEW(bool, width);
    for (int k = 0; k < width * sets; k++) {
        const Bundle **own = bundles + 3 * (k / sets), *bundle = own[0];
        if (sets == 2 && (own[1] || own[2]))
            bundle = own[1 + k % 2] ? own[1 + k % 2] : own[2 - k % 2];
        plan->routed[k / sets] = bundle != NULL;
        for (int i = 0; bundle && i < bundle->count; i++) {
            const Path *path = &plan->book.paths.list.at[bundle->first + i];
            paths_add(&plan->paths, k, path->fraction, path_arcs(&plan->book.paths, path), path->hops);
        }
    }
    free(bundles);
}

static bool read_split(VolumePlan *plan, Error *error)
{
    const Stream *stream = plan->check->stream;
    int width = stream->network.pairs.count;
    bool by_range = plan->scheme == SCHEME_GVO;
    const char *kind = by_range ? "range" : "threshold";
    plan->knee = NEW(double, width);
    plan->top = NEW(double, width);
    plan->split = (Split){plan->scheme == SCHEME_ROBUST || plan->scheme == SCHEME_DYNAMIC ? 1 : 2, plan->knee,
                          by_range ? plan->top : NULL};
    vector_fill(plan->knee, NAN, width);
    for (int i = 0, d; plan->split.sets == 2 && i < stream->plan.records.count; i++) {
        const Record *record = &stream->plan.records.at[i];
        if (strcmp(record->kind, kind) != 0)
            continue;
        if (!record_pair(&stream->network, record, 0, &d, error))
            return false;
        if (!isnan(plan->knee[d]))
            return fail(error, "pair %s has two %s records", pair_text(&stream->network, d).text, kind);
        plan->knee[d] = record_number(record, 2);
        plan->top[d] = by_range ? record_number(record, 3) : 0;
    }
    for (int d = 0; d < width; d++) {
        if (plan->split.sets == 2 && isnan(plan->knee[d]) && plan->polytope.high[d] > 0)
            check_fault(plan->check, "pair %s has no %s record", pair_text(&stream->network, d).text, kind);
        plan->knee[d] = isnan(plan->knee[d]) ? 0 : plan->knee[d];
    }
    return true;
}

static bool run(VolumePlan *plan, Error *error)
{
    Check *check = plan->check;
    const Stream *stream = check->stream;
    int scheme, objective;
    if (!read_choice(check, "scheme", scheme_names, &scheme, error) ||
        !read_choice(check, "objective", objective_names, &objective, error) ||
        !stream_load(stream, &plan->series, error) ||
        !polytope_of_plan(&stream->plan, &stream->network, &plan->series, &plan->polytope, error))
        return false;
    plan->scheme = (Scheme)scheme;
    plan->objective = (Objective)objective;
    check->rules.routing = scheme == SCHEME_DYNAMIC ? ROUTING_DYNAMIC : ROUTING_STATIC;
    bool carries_over =
        (scheme == SCHEME_ROBUST || scheme == SCHEME_DYNAMIC) && plan->polytope.kind <= POLYTOPE_HOSE;
    RoutingModel model = {.routing = check->rules.routing,
                          .restricted = restricted_pair(&stream->network) >= 0};
    if (check->buildable && stream->claim.relation != RELATION_NONE &&
        !(carries_over && domination_covers(stream->claim.domination, model)))
        check_fault(check,
                    "the plan calls itself a plan to build, but its series was reduced in a way that does "
                    "not hold for its scheme and polytope");
    if (scheme == SCHEME_DYNAMIC && plan->polytope.kind != POLYTOPE_HULL) {
        check->cost = property_number(&stream->plan.results, "cost", 0);
        check_fault(check,
                    "the plan is only a lower bound on dynamic routing, and has no reservations to check");
        return true;
    }
    read_reservations(plan);
    check_costs(plan);
    if (!read_split(plan, error))
        return false;
    if (!read_routes(plan))
        return true;
    list_paths(plan);
    if (!apply_scheme(plan, error))
        return false;
    if (scheme != SCHEME_DYNAMIC)
        prove_reservations(plan);
    return true;
}

bool check_volume(Check *check, Error *error)
{
    VolumePlan plan = {.check = check, .lanes = lanes_of_plan(&check->stream->network, &check->stream->plan)};
    bool ok = run(&plan, error);
    lanes_free(&plan.lanes);
    polytope_free(&plan.polytope);
    series_free(&plan.series);
    routes_free(&plan.book);
    paths_free(&plan.paths);
    void *arrays[] = {plan.reserved, plan.knee, plan.top, plan.routed};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    return ok;
}
