/* The results that say which rules a plan was made under, and whether it is a plan to build. */
#include "check/steps.h"

#include "base/number.h"

bool check_read_word(const Check *check, const char *key, const char *const *words, int *word, Error *error)
{
    const char *value = property_get(&check->stream->plan.results, key);
    *word = value ? text_index(words, value) : 0;
    return *word >= 0 || fail(error, "the result %s cannot be '%.60s' (see tms(5))", key, value);
}

static bool read_flag(const Check *check, const char *key, const char *yes, bool *flag, Error *error)
{
    int word;
    bool ok = check_read_word(check, key, WORDS("no", yes), &word, error);
    *flag = word == 1;
    return ok;
}

/* An absent result leaves *share as it is. */
static bool read_share(const Check *check, const char *key, double *share, Error *error)
{
    const char *value = property_get(&check->stream->plan.results, key);
    return !value || (number_parse(value, share) && *share > 0 && *share <= 1) ||
           fail(error, "the result %s is '%.60s', not a number above 0 and at most 1", key, value);
}

static bool read_hops(const Check *check, int *hops, Error *error)
{
    const char *value = property_get(&check->stream->plan.results, "hops");
    return !value || (number_parse_int(value, hops) && *hops > 0) ||
           fail(error, "the result hops is '%.60s', not a positive whole number", value);
}

static bool read_routing(Check *check, Error *error)
{
    enum { STATIC, DYNAMIC, IGP, SR };
    int word;
    if (!check_read_word(check, "routing", WORDS("static", "dynamic", "igp", "sr"), &word, error))
        return false;
    check->rules.routing = word == DYNAMIC ? ROUTING_DYNAMIC : ROUTING_STATIC;
    check->rules.forwarding = word == IGP  ? FORWARD_BY_METRICS
                              : word == SR ? FORWARD_BY_SEGMENTS
                                           : FORWARD_BY_ROUTES;
    return true;
}

bool check_rules(Check *check, Error *error)
{
    PlanRules *rules = &check->rules;
    int kind, buying, objective;
    rules->coverage = 1;
    if (!check_read_word(check, "kind", WORDS("capacity", "lightpaths", "volume"), &kind, error) ||
        !check_read_word(check, "capacities", WORDS("modular", "explicit", "linear"), &buying, error) ||
        !check_read_word(check, "objective", WORDS("cost", "congestion"), &objective, error) ||
        !read_flag(check, "setup-costs", "yes", &rules->setup_costs, error) ||
        !read_flag(check, "hardware", "yes", &rules->hardware, error) ||
        !restoration_of_plan(&check->stream->plan, &rules->restoration, error))
        return false;
    rules->kind = (PlanKind)kind;
    rules->buying = (Buying)buying;
    rules->least_congestion = objective == 1;
    if (rules->kind == PLAN_VOLUME)
        return !restoration_has_failures(&rules->restoration) ||
               fail(error, "a volume plan cannot have the result restore (see route-vo(1))");
    return read_routing(check, error) &&
           read_flag(check, "unsplittable", "yes", &rules->unsplittable, error) &&
           read_flag(check, "routing-costs", "yes", &rules->routing_costs, error) &&
           read_hops(check, &rules->hops, error) &&
           read_share(check, "diversification", &rules->diversification, error) &&
           read_share(check, "coverage", &rules->coverage, error);
}

/* Whether carrying the stream's matrices under the plan's rules means carrying their baseline. */
static bool speaks_for_baseline(const Check *check, const Stream *stream)
{
    RoutingModel model = {.routing = check->rules.routing,
                          .unsplittable = check->rules.unsplittable,
                          .excuses = failure_states_excuse_traffic(&check->states)};
    for (int k = 0; k < check->demands.count; k++) {
        const Commodity *commodity = &check->demands.commodities[k];
        model.restricted |= commodity->hops || commodity_is_diversified(commodity);
    }
    return claim_is_buildable(stream->claim) &&
           (check->rules.kind == PLAN_VOLUME || domination_covers(stream->claim.domination, model));
}

bool check_guarantee(Check *check, Error *error)
{
    int disowned;
    if (!check_read_word(check, "build", WORDS("yes", "no"), &disowned, error))
        return false;
    const Claim *claim = &check->stream->claim;
    check->buildable = !disowned && speaks_for_baseline(check, check->stream);
    if (!disowned && !check->buildable && property_get(&check->stream->plan.results, "build"))
        check_fault(check,
                    "the plan calls itself a plan to build, but its matrices (relation %s, domination %s) do "
                    "not stand for the baseline under its routing",
                    relation_names[claim->relation], domination_names[claim->domination]);
    if (check->traffic != check->stream && !speaks_for_baseline(check, check->traffic))
        PUSH(check->remarks, text_copy("The other traffic was reduced in a way that does not cover this "
                                       "plan, so carrying it says nothing of the traffic before that step"));
    return true;
}
