/* The results that say which rules a plan was made under, and whether it is a plan to build. */
#include "check/steps.h"

#include "base/number.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* An absent result is the first of its words. */
static bool read_word(const Check *check, const char *key, const char *const *words, int *word, Error *error)
{
    const char *value = property_get(&check->stream->plan.results, key);
    *word = value ? text_index(words, value) : 0;
    return *word >= 0 || fail(error, "the result %s cannot be '%.60s' (see tms(5))", key, value);
}

static bool read_flag(const Check *check, const char *key, const char *yes, bool *flag, Error *error)
{
    int word;
    bool ok = read_word(check, key, WORDS("no", yes), &word, error);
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

bool check_rules(Check *check, Error *error)
{
    PlanRules *rules = &check->rules;
    int kind, buying, routing;
    rules->max_utilization = 1;
    if (!read_word(check, "kind", WORDS("capacity", "lightpaths", "volume"), &kind, error))
        return false;
    rules->kind = (PlanKind)kind;
    if (rules->kind == PLAN_VOLUME)
        return true;
    if (!read_word(check, "capacities", WORDS("modular", "explicit", "linear"), &buying, error) ||
        !read_word(check, "routing", WORDS("static", "dynamic"), &routing, error))
        return false;
    rules->buying = (Buying)buying;
    rules->routing = (Routing)routing;
    return read_flag(check, "unsplittable", "yes", &rules->unsplittable, error) &&
           read_flag(check, "restore", "links", &rules->restore, error) &&
           read_flag(check, "setup-costs", "yes", &rules->setup_costs, error) &&
           read_flag(check, "hardware", "yes", &rules->hardware, error) &&
           read_hops(check, &rules->hops, error) &&
           read_share(check, "diversification", &rules->diversification, error) &&
           read_share(check, "max-utilization", &rules->max_utilization, error);
}

/* Whether carrying the stream's matrices under the plan's rules means carrying their baseline. */
static bool speaks_for_baseline(const Check *check, const Stream *stream)
{
    RoutingModel model = {.routing = check->rules.routing, .unsplittable = check->rules.unsplittable};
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
    if (!read_word(check, "build", WORDS("yes", "no"), &disowned, error))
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
