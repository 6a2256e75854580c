/* What nd-branchcut tells its user about the input and the plan. */
#include "design/planning.h"

#include "base/message.h"
#include "base/number.h"
#include "base/tolerance.h"
#include "igp/compare.h"

void planning_note_costs(const Network *network, const DesignRules *rules)
{
    bool routing_costs = false, setup_costs = false;
    int set_up_already = 0;
    for (int e = 0; e < network->links.count; e++) {
        const Link *link = &network->links.at[e];
        routing_costs |= link->routing_cost > 0;
        setup_costs |= link->setup_cost > 0;
        set_up_already += link->setup_cost > 0 && link->capacity > 0;
    }
    if (routing_costs && !rules->routing_costs)
        note("the links' routing costs are left out (--routing-costs counts them)");
    if (setup_costs && !rules->setup_costs)
        note("the links' set-up costs are left out (--setup-costs counts them)");
    if (set_up_already && rules->setup_costs)
        note("%d %s installed capacity and a set-up cost, which is paid only if more is bought there "
             "(SNDlib's model always charges it)",
             set_up_already, plural(set_up_already, "link has", "links have"));
    if (!routing_costs && rules->routing_costs)
        warning("--routing-costs has no effect where no link has a routing cost");
    if (!setup_costs && rules->setup_costs)
        warning("--setup-costs has no effect where no link has a set-up cost");
}

static void warn_of_excused_traffic(const Stream *stream)
{
    const Plan *plan = &stream->plan;
    int failures = plan_excusing_failures(plan);
    if (failures == 0)
        return;
    Excused first = plan->excused.at[0];
    warning("%d %s off traffic that the plan does not carry then, such as pair %s when %s %s fails "
            "(the excused records list it all)",
            failures, plural(failures, "failure cuts", "failures cut"),
            pair_text(&stream->network, first.pair).text, failure_kind_names[first.failure.kind],
            failure_name(first.failure, &stream->network, &plan->groups));
}

static void compare_with(Buffer *text, double cost, double other, const char *what)
{
    if (other > cost * (1 + TOLERANCE_OPTIMAL))
        buffer_format(text, "; %.3g%% below the %s of %s", 100 * (1 - cost / other), number_brief(other).text,
                      what);
}

void planning_sum_up(const Stream *stream, const DesignReport *report)
{
    const Plan *plan = &stream->plan;
    const Properties *results = &plan->results;
    double cost = property_number(results, "cost", 0);
    int uncovered = 0;
    for (int i = 0; i < plan->records.count; i++)
        uncovered += text_equal(plan->records.at[i].kind, "uncovered");
    warn_of_excused_traffic(stream);
    igp_compare_tell(plan);
    Buffer text = {0};
    buffer_format(&text, "cost %s, ", number_brief(cost).text);
    if (text_equal(property_get(results, "status"), "optimal"))
        buffer_text(&text, "optimal");
    else
        buffer_format(&text, "bound %s, gap %.3g%%", number_brief(property_number(results, "bound", 0)).text,
                      100 * property_number(results, "gap", 0));
    if (uncovered)
        buffer_format(&text, "; leaves out %d of %d matrices", uncovered, stream->matrices.count);
    compare_with(&text, cost, property_number(results, "shortest-path-cost", 0), "shortest-path routing");
    compare_with(&text, cost, property_number(results, "peak-cost", 0), "sizing for each pair's peak");
    summary("%s (%ld search %s, %ld %s)", text.bytes, report->nodes, plural(report->nodes, "node", "nodes"),
            report->cuts, plural(report->cuts, "cut", "cuts"));
    free(text.bytes);
}
