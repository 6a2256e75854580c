#include "reduce/bound.h"

#include "base/message.h"

static Claim claim_of(BoundRules rules, const Series *set)
{
    Claim claim = {rules.side == BOUND_UPPER ? RELATION_UPPER : RELATION_LOWER, rule_domination(rules.rule),
                   0};
    if (rules.side == BOUND_UPPER && rules.rule.routing == ROUTING_STATIC && set->count == 1)
        claim.domination = DOMINATION_ENTRYWISE;
    return claim;
}

static void replace(const Tool *tool, BoundRules rules, Stream *stream, const Series *series, Error *error)
{
    Limits limits = tool_limits(tool);
    Series set;
    bool exact = false, ok = bound_set(&stream->network, series, rules, &limits, &set, &exact, error);
    if (ok && !exact && deadline_left(limits.deadline) <= 0.1 * tool->time_limit)
        warning("stopped early: the set holds, but more time could make it tighter");
    if (ok && stream->network.pairs.count > series->width)
        note("pairs added, since traffic on them makes the set smaller: %d",
             stream->network.pairs.count - series->width);
    Claim claim = claim_of(rules, &set);
    if (ok && stream_reduce(stream, &set, claim, error) && stream_write(stream, tool, error))
        summary("%d %s %s the %d of the input (%s domination)%s", set.count,
                plural(set.count, "matrix", "matrices"), rules.side == BOUND_UPPER ? "above" : "below",
                series->count, domination_names[claim.domination],
                exact ? ": the whole dominant set, so nothing is lost" : "");
    series_free(&set);
}

void bound_tool_run(const Tool *tool, BoundRules rules, Error *error)
{
    Stream stream = {0};
    Series series = {0};
    tool_no_effect(tool, "--gap", "here");
    if (rules.side == BOUND_LOWER || rules.method == BOUND_PUBLISHED || rules.count < 2)
        tool_no_effect(tool, "--seed", "where no clusters are searched for");
    if (rules.rule.routing == ROUTING_STATIC) {
        tool_no_effect(tool, "--unsplittable", "under static routing, where the set is the same");
        tool_no_effect(tool, "--hierarchical", "under static routing");
    }
    if (stream_read(&stream, tool, error) && stream_load(&stream, &series, error))
        replace(tool, rules, &stream, &series, error);
    series_free(&series);
    stream_free(&stream);
}
