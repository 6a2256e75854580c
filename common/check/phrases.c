/* The findings in words. */
#include "check/steps.h"

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"

static Phrase ends_phrase(const Check *check, int from, int to, bool undirected)
{
    const Node *nodes = check->stream->network.nodes.at;
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.120s%c%.120s", nodes[from].name, undirected ? '-' : '>',
             nodes[to].name);
    return phrase;
}

Phrase lane_phrase(const Check *check, int lane)
{
    const GraphLink *link = &check->graph.links[check->graph.lane_link[lane]];
    return lane == link->lane ? ends_phrase(check, link->a, link->b, link->model == LINKS_UNDIRECTED)
                              : ends_phrase(check, link->b, link->a, false);
}

Phrase commodity_phrase(const Check *check, int commodity)
{
    const Commodity *ends = &check->demands.commodities[commodity];
    return ends_phrase(check, ends->source, ends->target, check->stream->network.undirected_demands);
}

Phrase failure_phrase(const Check *check, int state)
{
    Failure failure = check->states.at[state].failure;
    Phrase phrase = {""};
    if (state != NORMAL_STATE)
        snprintf(phrase.text, sizeof phrase.text, "%s %.120s", failure_kind_names[failure.kind],
                 failure_name(failure, &check->stream->network, &check->stream->plan.groups));
    return phrase;
}

/* Frees the text. */
static Phrase phrase_of(Buffer *text)
{
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s", text->bytes ? text->bytes : "");
    free(text->bytes);
    return phrase;
}

Phrase failures_phrase(const Check *check)
{
    static const char *const names[] = {
        [FAILURE_LINK] = "link", [FAILURE_GROUP] = "shared-risk group", [FAILURE_NODE] = "node"};
    int counts[LENGTH(names)] = {0}, kinds = 0;
    for (int s = 1; s < check->states.count; s++)
        kinds += counts[check->states.at[s].failure.kind]++ == 0;
    Buffer text = {0};
    for (int kind = FAILURE_LINK, named = 0; kind < LENGTH(names); kind++)
        if (counts[kind]) {
            named++;
            buffer_format(&text, "%s%s",
                          named == 1       ? "any one "
                          : named == kinds ? " or "
                                           : ", ",
                          names[kind]);
        }
    return phrase_of(&text);
}

Phrase case_phrase(const Check *check, int matrix, int state)
{
    Buffer text = {0};
    if (matrix >= 0)
        buffer_format(&text, "in matrix %d (%.120s)", matrix + 1, check->labels.at[matrix]);
    if (state != NORMAL_STATE)
        buffer_format(&text, "%swith %s down", text.length ? " " : "", failure_phrase(check, state).text);
    return phrase_of(&text);
}

Phrase percent_phrase(double utilisation)
{
    Phrase phrase = {"no capacity"};
    bool just_over = utilisation > 1 + TOLERANCE_CHECK && utilisation < 1.001;
    if (isfinite(utilisation))
        snprintf(phrase.text, sizeof phrase.text, utilisation < 1e4 ? "%.1f%%" : "%.3g%%",
                 just_over ? 100.1 : 100 * utilisation);
    return phrase;
}

static void describe_limits(const Check *check, Buffer *text)
{
    int failures = check->states.count - 1;
    double normal = check_limit(check, NORMAL_STATE);
    if (failures)
        buffer_format(text, ", restoration after %s fails (%d %s)", failures_phrase(check).text, failures,
                      plural(failures, "failure", "failures"));
    if (normal < 1)
        buffer_format(text, ", links at most %s%% full", number_brief(100 * normal).text);
    if (failures && check_limit(check, 1) != normal)
        buffer_format(text, ", at most %s%% after a failure", number_brief(100 * check_limit(check, 1)).text);
}

void check_describe_rules(const Check *check, Buffer *text)
{
    static const char *const buying[] = {"modular", "explicit", "linear"};
    const PlanRules *rules = &check->rules;
    const Plan *plan = &check->stream->plan;
    if (rules->kind == PLAN_VOLUME) {
        const char *scheme = property_get(&plan->results, "scheme"),
                   *polytope = property_get(&plan->results, "polytope");
        buffer_format(text, "%s routing for the %s polytope", scheme ? scheme : "volume-oriented",
                      polytope ? polytope : "given");
        describe_limits(check, text);
        return;
    }
    buffer_format(text, "%s routing%s",
                  rules->forwarding == FORWARD_BY_METRICS    ? "IGP"
                  : rules->forwarding == FORWARD_BY_SEGMENTS ? "segment"
                                                             : routing_names[rules->routing],
                  rules->unsplittable ? " on single paths" : "");
    if (rules->kind == PLAN_CAPACITY && (plan->installs.count || rules->forwarding == FORWARD_BY_ROUTES))
        buffer_format(text, ", %s capacities", buying[rules->buying]);
    if (rules->hops)
        buffer_format(text, ", at most %d %s", rules->hops, plural(rules->hops, "hop", "hops"));
    if (rules->diversification > 0)
        buffer_format(text, ", diversification %s", number_brief(rules->diversification).text);
    describe_limits(check, text);
    if (rules->coverage < 1)
        buffer_format(text, ", for at least %s%% of the matrices", number_brief(100 * rules->coverage).text);
    buffer_text(text, rules->setup_costs ? ", set-up costs" : "");
    buffer_text(text, rules->routing_costs ? ", routing costs" : "");
    buffer_text(text, rules->hardware ? ", node hardware" : "");
}

static void describe_search(const Check *check, Buffer *text)
{
    buffer_format(text,
                  "The plan has no routes for this traffic, so the loads come from %s that the check found. "
                  "Other routings would load single links differently",
                  check->rules.routing == ROUTING_STATIC ? "one routing for all matrices" : "routings");
    if (check->least > 0 && isfinite(check->least))
        buffer_format(text, ", but none keeps every link below %.1f%%",
                      floor(1000 * check->least * (1 + TOLERANCE_CHECK)) / 10);
    buffer_text(text, ".");
}

void check_describe_loads(const Check *check, Buffer *text)
{
    if (check->source == LOADS_UNKNOWN)
        buffer_text(text, "There are no loads to show, because the routes cannot be followed.");
    else if (check->source == LOADS_SEARCHED)
        describe_search(check, text);
    else if (check->rules.forwarding != FORWARD_BY_ROUTES)
        buffer_format(text, "The loads come from equal-cost shortest paths under the plan's metrics%s.",
                      check->rules.forwarding == FORWARD_BY_SEGMENTS ? " and waypoints" : "");
    else
        buffer_format(text, "The loads come from the plan's own routes.%s",
                      check->rules.routing == ROUTING_DYNAMIC
                          ? " Those need only fit, so others may leave more room."
                          : "");
}

static void describe_peak(const Check *check, const PeakLoad *peak, Buffer *text)
{
    buffer_format(text, "%s (%s%s%s%s)", percent_phrase(peak->utilisation).text,
                  lane_phrase(check, peak->lane).text, peak->state ? ", with " : "",
                  failure_phrase(check, peak->state).text, peak->state ? " down" : "");
}

void check_describe_today(const Check *check, Buffer *text)
{
    const LoadFindings *today = &check->today;
    if (today->normal.load <= 0)
        return;
    int failing = 0, count = check->traffic->matrices.count;
    for (int t = 0; t < count; t++)
        failing += today->matrices[t].outcome != MATRIX_CARRIED;
    buffer_text(text, "On shortest paths under today's metrics, the fullest link would be at ");
    describe_peak(check, &today->normal, text);
    if (today->failed.load > 0) {
        buffer_text(text, ", and after the worst failure at ");
        describe_peak(check, &today->failed, text);
    }
    if (failing)
        buffer_format(text, "; %d of %d %s would not be carried", failing, count,
                      plural(count, "matrix", "matrices"));
    buffer_text(text, ".");
    const Claim *claim = &check->traffic->claim;
    if (claim->relation != RELATION_NONE && claim->domination > DOMINATION_STATIC)
        buffer_text(text, " The series was reduced for dynamic routing, so the whole of it may give more.");
}
