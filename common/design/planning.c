#include "design/planning.h"

#include "base/vector.h"
#include "design/coverage.h"
#include "design/igp_design.h"
#include "design/problem.h"
#include "igp/compare.h"

/*
 * The design for the peaks is only a yardstick.
 * It gets this much effort first, and this share of the time at most.
 */
#define FIRST_PEAK_EFFORT 0.01
#define LEAST_PEAK_EFFORT 0.3
#define PEAK_SHARE 0.04

/* The share of the time that the cost of shortest-path routing may take. */
#define PRACTICE_SHARE 0.2

RoutingModel planning_model(const Network *network, const DesignRules *rules)
{
    RoutingModel model = {.routing = rules->routing,
                          .unsplittable = rules->unsplittable,
                          .restricted =
                              rules->hops || (rules->diversification > 0 && rules->diversification < 1)};
    for (int k = 0; k < network->pairs.count; k++) {
        const Pair *pair = &network->pairs.at[k];
        model.restricted |= pair->hops || (pair->diversification > 0 && pair->diversification < 1);
    }
    FailureStates states = design_failure_states(network, &rules->restoration);
    model.excuses = failure_states_excuse_traffic(&states);
    failure_states_free(&states);
    return model;
}

static bool is_diversified(const Network *network, const DesignRules *rules)
{
    bool diversified = rules->diversification > 0 && rules->diversification < 1;
    for (int k = 0; k < network->pairs.count; k++)
        diversified |= network->pairs.at[k].diversification > 0 && network->pairs.at[k].diversification < 1;
    return diversified;
}

bool planning_uses_groups(const Network *network, const DesignRules *rules)
{
    return rules->restoration.links || is_diversified(network, rules);
}

static bool prices_by_distance(const Catalogue *catalogue)
{
    for (int i = 0; catalogue && i < catalogue->items[ITEM_LINK].count; i++)
        if (catalogue->items[ITEM_LINK].at[i].cost_per_km > 0)
            return true;
    return false;
}

bool planning_admit(const Stream *stream, const DesignRules *rules, bool force, Error *error)
{
    RoutingModel model = planning_model(&stream->network, rules);
    if (prices_by_distance(rules->catalogue) &&
        text_equal(property_get(&stream->meta, "coordinates"), "pixel"))
        return fail(error,
                    "the catalogue has a cost per km, but the nodes' coordinates are pixels, not longitude "
                    "and latitude (give each link design a cost, or import geographic coordinates)");
    if (rules->igp && (model.restricted || model.unsplittable))
        return fail(error, "--routing igp splits traffic over all shortest paths, so it cannot keep to %s",
                    model.unsplittable ? "--unsplittable" : "hop limits or diversification");
    if (rules->coverage > 0 && rules->coverage < 1 && stream->claim.relation != RELATION_NONE)
        return fail(error, "--coverage counts matrices, and this series was reduced, so its counts are lost "
                           "(give the whole series)");
    return stream_admit(stream, model, force, error);
}

typedef struct {
    Series peaks;
    bool covers, is_series; /* the peaks are at least every matrix; they are the only matrix */
    Plan plan;              /* empty until there is one */
} Yardstick;

static bool find_peaks(Yardstick *yardstick, const Stream *stream, const Series *series)
{
    double *envelope = series_envelope(series);
    *yardstick = (Yardstick){series_new(1, series->width), .covers = true, .is_series = series->count == 1};
    for (int k = 0; k < series->width; k++) {
        double recorded = stream->network.pairs.at[k].peak, peak = isnan(recorded) ? envelope[k] : recorded;
        yardstick->peaks.values[k] = peak;
        yardstick->covers &= peak >= envelope[k];
        yardstick->is_series &= peak == envelope[k];
    }
    free(envelope);
    return !yardstick->is_series;
}

static bool is_proven(const Plan *plan)
{
    return text_equal(property_get(&plan->results, "status"), "optimal");
}

static DesignSolver *solver_for(const DesignRules *rules)
{
    return rules->igp ? igp_design_solve : design_solve_reporting;
}

/* There may be no design for the peaks at all, and then no yardstick. */
static void size_for_peaks(Yardstick *yardstick, const Network *network, DesignRules rules, Limits limits,
                           double effort)
{
    Plan plan = {0};
    DesignReport report;
    Error ignored = {0};
    rules.no_routes = restoration_has_failures(&rules.restoration) && !rules.igp;
    rules.routing = rules.no_routes ? ROUTING_DYNAMIC : ROUTING_STATIC;
    rules.effort = effort;
    rules.coverage = 0;
    rules.stats = NULL;
    const Plan *start = plan_exists(&yardstick->plan) ? &yardstick->plan : NULL;
    if (solver_for(&rules)(network, &yardstick->peaks, &rules, &limits, start, &plan, &report, &ignored) &&
        (!start ||
         property_number(&plan.results, "cost", 0) <= property_number(&start->results, "cost", 0))) {
        plan_free(&yardstick->plan);
        yardstick->plan = plan;
    } else {
        plan_free(&plan);
    }
}

static void add_results(Plan *plan, const DesignRules *rules, const Plan *peak_plan)
{
    Properties *results = &plan->results;
    property_set(results, "kind", "capacity");
    property_set(results, "peak-cost", property_get(&peak_plan->results, "cost"));
    property_set(results, "peak-bound",
                 is_proven(peak_plan) ? NULL : property_get(&peak_plan->results, "bound"));
    property_set(results, "capacities", capacity_model_names[rules->capacities]);
    property_set(results, "unsplittable", rules->unsplittable ? "yes" : NULL);
    if (rules->hops)
        property_set_number(results, "hops", rules->hops);
    if (rules->diversification > 0)
        property_set_number(results, "diversification", rules->diversification);
    if (rules->coverage > 0)
        property_set_number(results, "coverage", rules->coverage);
    restoration_to_plan(&rules->restoration, plan);
    property_set(results, "setup-costs", rules->setup_costs ? "yes" : NULL);
    property_set(results, "routing-costs", rules->routing_costs ? "yes" : NULL);
    property_set(results, "hardware", rules->catalogue ? "yes" : NULL);
    property_set(results, "routes", rules->no_routes && !rules->igp ? "no" : NULL);
    if (rules->restoration.groups)
        plan->groups = groups_copy(rules->restoration.groups);
}

static void add_excused(Stream *stream, const Series *series, const DesignRules *rules)
{
    FailureStates states = design_failure_states(&stream->network, &rules->restoration);
    double *peaks = series_envelope(series);
    stream->plan.excused.count = 0;
    failure_states_to_plan(&states, peaks, &stream->plan);
    failure_states_free(&states);
    free(peaks);
}

static Limits with_share(Limits limits, double share)
{
    limits.deadline = deadline_share(limits.deadline, share);
    return limits;
}

bool planning_run(Stream *stream, const Series *series, const DesignRules *rules, const Limits *limits,
                  DesignReport *report, Error *error)
{
    const Network *network = &stream->network;
    double practice =
        igp_shortest_path_cost(network, series, rules, deadline_share(limits->deadline, PRACTICE_SHARE));
    Yardstick yardstick;
    bool apart = find_peaks(&yardstick, stream, series);
    double began = clock_seconds();
    if (apart)
        size_for_peaks(&yardstick, network, *rules, with_share(*limits, 5 * PEAK_SHARE), FIRST_PEAK_EFFORT);
    double first_seconds = clock_seconds() - began;
    bool unproven = plan_exists(&yardstick.plan) && !is_proven(&yardstick.plan);
    Limits own = with_share(*limits, unproven ? 1 - PEAK_SHARE : 1);
    const Plan *start = yardstick.covers && plan_exists(&yardstick.plan) ? &yardstick.plan : NULL;
    bool ok =
        coverage_solve(solver_for(rules), network, series, rules, &own, start, &stream->plan, report, error);
    if (ok && unproven &&
        deadline_left(limits->deadline) > first_seconds) /* or it would only get as far again */
        size_for_peaks(&yardstick, network, *rules, *limits, greater(LEAST_PEAK_EFFORT, report->effort / 2));
    if (ok) {
        add_excused(stream, series, rules);
        add_results(&stream->plan, rules, apart ? &yardstick.plan : &stream->plan);
        stream_stamp_plan(stream, rules->routing,
                          domination_covers(stream->claim.domination, planning_model(network, rules)));
        if (practice < INFINITY)
            property_set_number(&stream->plan.results, "shortest-path-cost", practice);
        if (rules->igp)
            property_set(&stream->plan.results, "routing", "igp");
        igp_compare(stream, series);
    }
    series_free(&yardstick.peaks);
    plan_free(&yardstick.plan);
    return ok;
}
