/* The reservations against the whole polytope. Each proof is a dual bound, added up by plain arithmetic. */
#include "check/volume.h"

#include "base/number.h"
#include "base/vector.h"
#include "volume/member.h"

enum { BRANCHES = 5000 };

static int lane_named(const VolumePlan *plan, const char *id, const char *direction)
{
    const Graph *graph = &plan->lanes.graph;
    int link = network_find_link(plan->lanes.network, id);
    for (int lane = graph->links[link].lane; lane < graph->lane_count && graph->lane_link[lane] == link;
         lane++)
        if (strcmp(lane_direction(&plan->lanes, lane), direction) == 0)
            return lane;
    return -1;
}

static void check_worst_record(VolumePlan *plan, const Record *record, const Ramps *ramps,
                               const Membership *members)
{
    int width = plan->polytope.width, lane = lane_named(plan, record->fields.at[0], record->fields.at[1]);
    if (lane < 0 || record->fields.count != 3 + width) {
        check_fault(plan->check,
                    "the worst record of link %s lacks a direction of that link, or a value for each pair",
                    record->fields.at[0]);
        return;
    }
    double *matrix = NEW(double, width), stated = record_number(record, 2);
    for (int d = 0; d < width; d++)
        matrix[d] = record_number(record, 3 + d);
    double load = ramps_load(&ramps[lane], matrix);
    Error why;
    if (!check_agree(load, stated))
        check_fault(plan->check, "the worst matrix of link %s puts %s on it, not %s",
                    lane_text(&plan->lanes, lane).text, number_exact(load).text, number_exact(stated).text);
    else if (!plan->check->settings.quick && !membership_test(members, matrix, &why))
        check_fault(plan->check, "the worst matrix of link %s lies outside the polytope: %s",
                    lane_text(&plan->lanes, lane).text, why.message);
    free(matrix);
}

/* False where a pair's load has no shape that the proof can work with. */
static bool check_pairs(VolumePlan *plan)
{
    const Polytope *polytope = &plan->polytope;
    bool provable = true;
    for (int d = 0; d < polytope->width; d++) {
        double slack = TOLERANCE_LOAD * polytope->high[d];
        bool uncovered = plan->split.top && (plan->knee[d] > polytope->low[d] + slack ||
                                             plan->top[d] < polytope->high[d] - slack);
        if (polytope->high[d] > 0 && !plan->routed[d])
            check_fault(plan->check, "pair %s has traffic in the polytope, but no route",
                        pair_text(polytope->network, d).text);
        else if (uncovered)
            check_fault(plan->check, "the range of pair %s does not cover its %s to %s in the polytope",
                        pair_text(polytope->network, d).text, number_brief(polytope->low[d]).text,
                        number_brief(polytope->high[d]).text);
        provable &= !uncovered;
    }
    return provable;
}

static void prove_lane(VolumePlan *plan, WorstSearch *oracle, int lane, const Ramps *ramps)
{
    double reserved = plan->reserved[lane];
    const Worst *worst =
        worst_find(oracle, ramps, (WorstEffort){BRANCHES, reserved * (1 + 0.5 * TOLERANCE_CHECK)});
    if (worst && exceeds_reservation(plan, lane, worst->load))
        check_fault(plan->check, "a matrix of the polytope puts %s on %s, which reserves %s",
                    number_exact(worst->load).text, lane_text(&plan->lanes, lane).text,
                    number_exact(reserved).text);
    else if (!worst || exceeds_reservation(plan, lane, worst->bound))
        check_fault(plan->check,
                    "the reservation of %s on %s cannot be proven safe: the polytope may put up to %s there",
                    number_exact(reserved).text, lane_text(&plan->lanes, lane).text,
                    worst ? number_exact(worst->bound).text : "any amount");
}

static bool has_raised_threshold(const VolumePlan *plan)
{
    for (int d = 0; plan->split.sets == 2 && !plan->split.top && d < plan->polytope.width; d++)
        if (plan->knee[d] > plan->polytope.low[d])
            return true;
    return false;
}

void prove_reservations(VolumePlan *plan)
{
    const Plan *records = &plan->check->stream->plan;
    const Graph *graph = &plan->lanes.graph;
    long long faults = plan->check->fault_count;
    if (!check_pairs(plan))
        return;
    if (plan->polytope.kind != POLYTOPE_HULL && has_raised_threshold(plan))
        polytope_drop_dominated(&plan->polytope);
    Ramps *ramps = NEW(Ramps, graph->lane_count);
    split_ramps(&plan->split, graph, &plan->paths, ramps);
    WorstSearch *oracle = worst_search_new(&plan->polytope);
    for (int lane = 0; lane < graph->lane_count; lane++)
        if (ramps[lane].count)
            prove_lane(plan, oracle, lane, &ramps[lane]);
    worst_search_free(oracle);
    if (plan->check->fault_count == faults)
        PUSH(plan->check->remarks, text_copy("No matrix of the whole polytope exceeds a reservation"));
    Membership members = membership_new(&plan->polytope);
    for (int i = 0; i < records->records.count; i++)
        if (strcmp(records->records.at[i].kind, "worst") == 0)
            check_worst_record(plan, &records->records.at[i], ramps, &members);
    membership_free(&members);
    for (int lane = 0; lane < graph->lane_count; lane++)
        free(ramps[lane].at);
    free(ramps);
}
