/* Noting what the check finds, and putting it into words. */
#include "check/steps.h"

#include <stdarg.h>

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { FAULTS_KEPT = 20 };

void check_fault(Check *check, const char *format, ...)
{
    if (check->fault_count++ >= FAULTS_KEPT)
        return;
    char text[1800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    PUSH(check->faults, text_copy(text));
}

bool check_agree(double a, double b)
{
    return fabs(a - b) <= TOLERANCE_CHECK * lesser(fabs(a), fabs(b));
}

double utilisation_of(double load, double capacity)
{
    return load <= 0 ? 0 : capacity > 0 ? load / capacity : INFINITY;
}

double check_utilisation(const Check *check, int lane)
{
    return utilisation_of(check->worst[lane].load, check->capacity[check->graph.lane_link[lane]]);
}

bool check_exceeds(const Check *check, double utilisation)
{
    return utilisation > check->rules.max_utilization * (1 + TOLERANCE_CHECK);
}

int check_link_lane(const Check *check, int link)
{
    int lane = check->graph.links[link].lane;
    return lane + (check->graph.links[link].model == LINKS_BIDIRECTED &&
                   check->worst[lane + 1].load > check->worst[lane].load);
}

int check_fullest_lane(const Check *check)
{
    int fullest = -1;
    for (int lane = 0; lane < check->graph.lane_count; lane++)
        if (fullest < 0 || check_utilisation(check, lane) > check_utilisation(check, fullest))
            fullest = lane;
    return fullest;
}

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

Phrase failure_phrase(const Check *check, int failure)
{
    const Stream *stream = check->stream;
    int group = failure - stream->network.links.count;
    Phrase phrase = {""};
    if (failure != NO_FAILURE)
        snprintf(phrase.text, sizeof phrase.text, "%s %.120s", group < 0 ? "link" : "group",
                 group < 0 ? stream->network.links.at[failure].id : stream->plan.groups.at[group].name);
    return phrase;
}

Phrase case_phrase(const Check *check, int matrix, const char *label, int failure)
{
    Buffer text = {0};
    buffer_text(&text, "");
    if (matrix >= 0)
        buffer_format(&text, "in matrix %d", matrix + 1);
    if (matrix >= 0 && label)
        buffer_format(&text, " (%.120s)", label);
    if (failure != NO_FAILURE)
        buffer_format(&text, "%swith %s down", text.length ? " " : "", failure_phrase(check, failure).text);
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s", text.bytes);
    free(text.bytes);
    return phrase;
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

void check_describe_rules(const Check *check, Buffer *text)
{
    const PlanRules *rules = &check->rules;
    const Properties *results = &check->stream->plan.results;
    if (rules->kind == PLAN_VOLUME) {
        const char *scheme = property_get(results, "scheme"), *polytope = property_get(results, "polytope");
        buffer_format(text, "%s routing for the %s polytope", scheme ? scheme : "volume-oriented",
                      polytope ? polytope : "given");
        return;
    }
    static const char *const buying[] = {"modular", "explicit", "linear"};
    buffer_format(text, "%s routing%s", routing_names[rules->routing],
                  rules->unsplittable ? " on single paths" : "");
    if (rules->kind == PLAN_CAPACITY)
        buffer_format(text, ", %s capacities", buying[rules->buying]);
    if (rules->hops)
        buffer_format(text, ", at most %d %s", rules->hops, plural(rules->hops, "hop", "hops"));
    if (rules->diversification > 0)
        buffer_format(text, ", diversification %s", number_brief(rules->diversification).text);
    if (rules->restore)
        buffer_format(text, ", restoration after each of %d failures", failure_count(check));
    if (rules->max_utilization < 1)
        buffer_format(text, ", links at most %s%% full", number_brief(100 * rules->max_utilization).text);
    buffer_text(text, rules->setup_costs ? ", set-up costs" : "");
    buffer_text(text, rules->hardware ? ", node hardware" : "");
}

void check_describe_loads(const Check *check, Buffer *text)
{
    if (check->source == LOADS_REPLAYED && check->rules.routing == ROUTING_DYNAMIC) {
        buffer_text(
            text,
            "The loads come from the plan's own routes. Those need only fit, so others may leave more room.");
        return;
    }
    if (check->source != LOADS_SEARCHED) {
        buffer_text(text, check->source == LOADS_REPLAYED
                              ? "The loads come from the plan's own routes."
                              : "There are no loads to show, because the routes cannot be followed.");
        return;
    }
    buffer_format(text,
                  "The plan has no routes for this traffic, so the loads come from %s that the check found. "
                  "Other routings would load single links differently",
                  check->rules.routing == ROUTING_STATIC ? "one routing for all matrices" : "routings");
    if (check->least > 0 && isfinite(check->least))
        buffer_format(text, ", but none keeps every link below %.1f%%",
                      floor(1000 * check->least * (1 + TOLERANCE_CHECK)) / 10);
    buffer_text(text, ".");
}
