/* The top of a plan's page: whether it holds, what it costs, and how that compares. */
#include "report/chart.h"
#include "report/sections.h"

#include "base/message.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { FAULTS_SHOWN = 8 };

/* NAN where the plan does not say. */
static double result_of(const Check *check, const char *key)
{
    return property_number(&check->stream->plan.results, key, NAN);
}

static bool is_lower_bound(const Check *check)
{
    return text_equal(property_get(&check->stream->plan.results, "status"), "lower-bound");
}

static Phrase cost_phrase(const Check *check, double cost)
{
    if (check->rules.least_congestion)
        return percent_phrase(cost);
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s", figure_text(cost, 6).text);
    return phrase;
}

static void add_overload(Buffer *page, const Check *check)
{
    const PeakLoad *peak = check_peak(check);
    const char *unit = property_get(&check->stream->meta, "unit");
    int link = check->graph.lane_link[peak->lane];
    html(page, "<li>link %s (%s) is overloaded: it carries %s in matrix %s",
         check->stream->network.links.at[link].id, lane_phrase(check, peak->lane).text,
         amount_text(unit, peak->load).text, check->labels.at[peak->matrix]);
    if (peak->state != NORMAL_STATE)
        html(page, " with %s down", failure_phrase(check, peak->state).text);
    html(page, ", and may carry %s</li>\n",
         amount_text(unit, check->capacity[link] * check_limit(check, peak->state)).text);
}

static void add_failure(Buffer *page, const Check *check)
{
    int count = check->traffic->matrices.count;
    html(page, "<div class='banner bad'><b>This plan fails its check. Do not build it.</b>\n");
    if (check->falls_short && !check->refuted)
        html(page, "<p>It does not carry %s of %s %s.", figure_text(check->overloaded, 1).text,
             figure_text(count, 1).text, plural(count, "matrix", "matrices"));
    else
        html(page, "<p>");
    if (check_has_failures(check))
        html(page, " It was tested with %s down.", failures_phrase(check).text);
    html(page, "</p>\n<ul>\n");
    for (int i = 0; i < check->faults.count && i < FAULTS_SHOWN; i++)
        if (i + 1 == check->overload_fault)
            add_overload(page, check);
        else
            html(page, "<li>%s</li>\n", check->faults.at[i]);
    if (check->fault_count > FAULTS_SHOWN)
        html(page, "<li>and %lld more</li>\n", check->fault_count - FAULTS_SHOWN);
    html(page, "</ul></div>\n");
}

static void add_carried(Buffer *page, const Check *check)
{
    int count = check->traffic->matrices.count, carried = check_carried(check);
    html(page, "<b>%s</b> The plan carries ", check->buildable ? "Verified." : "Not a plan to build.");
    if (carried < count)
        html(page, "%s of %s matrices (%s)", figure_text(carried, 1).text, figure_text(count, 1).text,
             share_text((double)carried / count).text);
    else if (count > 1)
        html(page, "all %s matrices", figure_text(count, 1).text);
    else
        html(page, "the matrix");
    if (check_has_failures(check))
        html(page, ", also after %s fails", failures_phrase(check).text);
    buffer_text(page, carried == count                   ? "."
                      : check->rules.kind == PLAN_VOLUME ? "; the others lie outside its polytope."
                                                         : ". It leaves the others out on purpose.");
}

static void add_verdict(Buffer *page, const Check *check)
{
    int count = check->traffic->matrices.count;
    bool undecided = check_is_undecided(check), reduced = check->stream->claim.relation != RELATION_NONE;
    html(page, "<div class='banner %s'>",
         check->buildable && check_carried(check) == count ? "good" : "doubt");
    if (undecided)
        html(page,
             "<b>Not verified.</b> For %s of %s matrices the check found neither a routing nor a proof that "
             "there is none.",
             figure_text(check->undecided, 1).text, figure_text(count, 1).text);
    else
        add_carried(page, check);
    if (!check->buildable && reduced)
        html(page, " Its own matrices are no guarantee for the traffic that they were reduced from.");
    else if (reduced && check->traffic == check->stream && !undecided)
        html(page,
             " They were reduced from a longer series, with a proof that carrying them carries all of it.");
    if (check_baseline(check)) {
        html(page, " It was made for this baseline, and may not carry the traffic before it: ");
        html_prose(page, check_baseline(check));
        html(page, ".");
    }
    for (int i = 0; i < check->remarks.count; i++) {
        html(page, " ");
        html_prose(page, check->remarks.at[i]);
        html(page, ".");
    }
    html(page, "</div>\n");
}

/* A plan that holds only on routes which today's routers would not take must say so at the top. */
static void add_today(Buffer *page, const Check *check)
{
    Buffer text = {0};
    check_describe_today(check, &text);
    const PeakLoad *peak = check_worse(check, &check->today.normal, &check->today.failed);
    bool overloads = check_exceeds(check, peak->state, peak->utilisation);
    if (text.length && overloads && !check->fault_count)
        html(page, "<div class='banner doubt'><b>%s</b> %s</div>\n",
             check->rules.forwarding == FORWARD_BY_ROUTES    ? "The plan needs explicit routes."
             : check->rules.forwarding == FORWARD_BY_METRICS ? "The plan needs its new metrics."
                                                             : "The plan needs its waypoints.",
             text.bytes);
    free(text.bytes);
}

static void add_bound_tile(Buffer *page, const Check *check)
{
    double bound = result_of(check, "bound");
    if (isnan(bound) || check->fault_count || check->cost <= 0)
        return;
    char *gap = bound >= check->cost * (1 - 2 * TOLERANCE_OPTIMAL)
                    ? text_copy("so the plan is optimal")
                    : text_format("a gap of %s%%", figure_text(100 * (1 - bound / check->cost), 3).text);
    html_tile(page, "Lower bound", cost_phrase(check, bound).text, "", gap);
    free(gap);
}

static void add_saving_tile(Buffer *page, const Check *check)
{
    double peak = result_of(check, "peak-cost");
    if (!(peak > 0) || check->fault_count)
        return;
    char saving[32];
    snprintf(saving, sizeof saving, "%.1f%%", 100 * fabs(1 - check->cost / peak));
    html_tile(page, check->cost <= peak * (1 + TOLERANCE_CHECK) ? "Saving" : "Extra cost", saving, "",
              isnan(result_of(check, "peak-bound")) ? "over sizing for peaks"
                                                    : "over the best found for peaks");
}

static void add_cost_tile(Buffer *page, const Check *check)
{
    const CostParts *parts = &check->parts;
    char *meaning = check->rules.least_congestion
                        ? text_format("of the fullest link is %s", check->reserved ? "reserved" : "used")
                    : check->rules.kind == PLAN_VOLUME     ? text_copy("of the reservations")
                    : check->rules.kind == PLAN_LIGHTPATHS ? text_copy("transceivers, two a lightpath")
                    : check->cost <= 0 && !check->stream->plan.installs.count
                        ? text_copy("nothing is bought")
                        : text_format("of the purchases%s%s", parts->routing > 0 ? ", with routing" : "",
                                      parts->installed > 0 ? ", and of what is installed" : "");
    html_tile(page, check->rules.least_congestion ? "Congestion" : "Cost",
              cost_phrase(check, check->cost).text, "", meaning);
    free(meaning);
}

static void add_load_tile(Buffer *page, const Check *check, const char *name, const PeakLoad *peak)
{
    if (peak->load <= 0 || check->rules.kind == PLAN_VOLUME)
        return;
    char *detail = text_format(
        "%s%s%s%s", caption_of(lane_phrase(check, peak->lane).text, 40).text, peak->state ? ", " : "",
        caption_of(failure_phrase(check, peak->state).text, 40).text, peak->state ? " down" : "");
    html_tile(page, name, percent_phrase(peak->utilisation).text, "", detail);
    free(detail);
}

static void add_tiles(Buffer *page, const Check *check)
{
    html(page, "<div class='tiles'>\n");
    add_cost_tile(page, check);
    add_bound_tile(page, check);
    add_saving_tile(page, check);
    if (result_of(check, "design-cost") >= 0)
        html_tile(page, "Design cost", figure_text(result_of(check, "design-cost"), 6).text, "",
                  "of the network it routes on");
    add_load_tile(page, check, "Fullest link", &check->loads.normal);
    add_load_tile(page, check, "After a failure", &check->loads.failed);
    html(page, "</div>\n");
}

void section_summary(Buffer *page, const Check *check)
{
    Buffer rules = {0};
    check_describe_rules(check, &rules);
    html(page, "<p class='quiet'>%d nodes; %s", check->stream->network.nodes.count, rules.bytes);
    if (check->traffic != check->stream)
        html(page, "; checked against %s", check->settings.traffic_name);
    html(page, "</p>\n");
    free(rules.bytes);
    if (is_lower_bound(check) && check->rules.kind == PLAN_VOLUME)
        html(page, "<div class='banner doubt'><b>Not a plan to build.</b> The figure below is only a lower "
                   "bound for dynamic routing, and there is nothing to check it by.</div>\n");
    else if (check->fault_count)
        add_failure(page, check);
    else
        add_verdict(page, check);
    note_estimate(page, check->traffic);
    add_today(page, check);
    add_tiles(page, check);
}

void section_cost(Buffer *page, const Check *check)
{
    const LabelledBar bars[] = {
        {"Sizing for each pair's peak", COLOUR_GREY, result_of(check, "peak-cost")},
        {"Lower bound for that sizing", "#d9dfe6", result_of(check, "peak-bound")},
        {"Shortest paths, each link sized for its peak", COLOUR_GREY, result_of(check, "shortest-path-cost")},
        {"This plan", COLOUR_MAIN, check->cost},
        {"Lower bound for any plan", COLOUR_LIGHT, result_of(check, "bound")},
        {"Bound for reconfigurable equipment", COLOUR_LIGHT, result_of(check, "reconfigurable-bound")},
    };
    bool differ = false;
    for (int i = 0; i < LENGTH(bars); i++)
        differ |= fabs(bars[i].value - check->cost) > 2 * TOLERANCE_OPTIMAL * check->cost;
    if (!differ || check->fault_count)
        return;
    html(page, "<h2>%s</h2>\n", check->rules.least_congestion ? "Congestion" : "Cost");
    html_bars(page, bars, LENGTH(bars), check->rules.least_congestion);
    html(page, "<p class='quiet note'>The plan's cost is recomputed from its records. The other figures are "
               "its solver's.</p>\n");
}
