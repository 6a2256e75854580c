/* The top of a plan's page: whether it holds, what it costs, and how that compares. */
#include "report/chart.h"
#include "report/sections.h"

#include "base/message.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { FAULTS_SHOWN = 8, NAME_ROOM = 250, FIGURE_ROOM = 130, BAR_PITCH = 30 };

/* NAN where the plan does not say. */
static double result_of(const Check *check, const char *key)
{
    return property_number(&check->stream->plan.results, key, NAN);
}

/* A volume plan that minimises congestion has a utilisation in place of its cost. */
static bool is_congestion(const Check *check)
{
    return text_equal(property_get(&check->stream->plan.results, "objective"), "congestion");
}

static bool is_lower_bound(const Check *check)
{
    return text_equal(property_get(&check->stream->plan.results, "status"), "lower-bound");
}

static Phrase cost_phrase(const Check *check, double cost)
{
    if (is_congestion(check))
        return percent_phrase(cost);
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%s", figure_text(cost, 6).text);
    return phrase;
}

static void add_failure(Buffer *page, const Check *check)
{
    html(page, "<div class='banner bad'><b>This plan fails its check. Do not build it.</b>\n");
    if (check->overloaded)
        html(page, "<p>It does not carry %s of %s %s.</p>\n", figure_text(check->overloaded, 1).text,
             figure_text(check->traffic->matrices.count, 1).text,
             plural(check->traffic->matrices.count, "matrix", "matrices"));
    html(page, "<ul>\n");
    for (int i = 0; i < check->faults.count && i < FAULTS_SHOWN; i++)
        html(page, "<li>%s</li>\n", check->faults.at[i]);
    if (check->fault_count > FAULTS_SHOWN)
        html(page, "<li>and %lld more</li>\n", check->fault_count - FAULTS_SHOWN);
    html(page, "</ul></div>\n");
}

static void add_verdict(Buffer *page, const Check *check)
{
    int count = check->traffic->matrices.count;
    const char *word = check->buildable ? "Verified." : "Not a plan to build.";
    const char *baseline = property_get(&check->stream->meta, "baseline");
    buffer_text(page, check->buildable && !check->undecided && !check->left_out_count
                          ? "<div class='banner good'>"
                          : "<div class='banner doubt'>");
    if (check->undecided)
        html(page,
             "<b>Not verified.</b> For %s of %s matrices the check found neither a routing nor a proof that "
             "there is none.",
             figure_text(check->undecided, 1).text, figure_text(count, 1).text);
    else if (check->left_out_count)
        html(page, "<b>%s</b> The plan carries %s of %s matrices; the others lie outside its polytope.", word,
             figure_text(count - check->left_out_count, 1).text, figure_text(count, 1).text);
    else
        html(page, "<b>%s</b> The plan carries %s%s %s%s.", word, count == 1 ? "the" : "all ",
             count == 1 ? "" : figure_text(count, 1).text, plural(count, "matrix", "matrices"),
             check_has_failures(check) ? ", also after any one failure" : "");
    if (!check->buildable)
        html(page, " Its own matrices are no guarantee for the traffic that they were reduced from.");
    else if (check->stream->claim.relation != RELATION_NONE && check->traffic == check->stream &&
             !check->undecided)
        html(page,
             " They were reduced from a longer series, with a proof that carrying them carries all of it.");
    if (baseline)
        html(page, " It was made for this baseline, and may not carry the traffic before it: %s.", baseline);
    for (int i = 0; i < check->remarks.count; i++)
        html(page, " %s.", check->remarks.at[i]);
    html(page, "</div>\n");
}

static void add_bound_tile(Buffer *page, const Check *check)
{
    double bound = result_of(check, "bound");
    if (isnan(bound) || check->fault_count)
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

static void add_tiles(Buffer *page, const Check *check)
{
    static const char *const meanings[] = {"of all that is installed", "transceivers, two a lightpath",
                                           "of the reservations"};
    html(page, "<div class='tiles'>\n");
    html_tile(page, is_congestion(check) ? "Congestion" : "Cost", cost_phrase(check, check->cost).text, "",
              is_congestion(check) ? "of the fullest link is reserved" : meanings[check->rules.kind]);
    add_bound_tile(page, check);
    add_saving_tile(page, check);
    if (result_of(check, "design-cost") >= 0)
        html_tile(page, "Design cost", figure_text(result_of(check, "design-cost"), 6).text, "",
                  "of the network it routes on");
    const PeakLoad *peak = check_peak(check);
    if (peak->load > 0 && check->rules.kind != PLAN_VOLUME)
        html_tile(page, "Fullest link", percent_phrase(peak->utilisation).text, "",
                  caption_of(lane_phrase(check, peak->lane).text, 40).text);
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
    add_tiles(page, check);
}

void section_cost(Buffer *page, const Check *check)
{
    const struct {
        const char *name, *colour;
        double cost;
    } bars[] = {
        {"Sizing for each pair's peak", COLOUR_GREY, result_of(check, "peak-cost")},
        {"Lower bound for that sizing", "#d9dfe6", result_of(check, "peak-bound")},
        {"This plan", COLOUR_MAIN, check->cost},
        {"Lower bound for any plan", COLOUR_LIGHT, result_of(check, "bound")},
        {"Bound for reconfigurable equipment", COLOUR_LIGHT, result_of(check, "reconfigurable-bound")},
    };
    int count = 0;
    double longest = 0;
    bool differ = false;
    for (int i = 0; i < LENGTH(bars); i++) {
        count += bars[i].cost >= 0;
        differ |= fabs(bars[i].cost - check->cost) > 2 * TOLERANCE_OPTIMAL * check->cost;
        longest = bars[i].cost > longest ? bars[i].cost : longest;
    }
    if (!differ || longest <= 0 || check->fault_count)
        return;
    html(page,
         "<h2>%s</h2>\n<figure><svg viewBox='0 0 %d %d' role='img' aria-label='Cost' "
         "style='font-size:13px'>\n",
         is_congestion(check) ? "Congestion" : "Cost", DRAWING_WIDTH, count * BAR_PITCH);
    for (int i = 0, y = 0; i < LENGTH(bars); i++) {
        if (!(bars[i].cost >= 0))
            continue;
        double length = (DRAWING_WIDTH - NAME_ROOM - FIGURE_ROOM) * bars[i].cost / longest;
        html(page,
             "<text y='%d'>%s</text><rect x='%d' y='%d' width='%.1f' height='20' fill='%s'/>"
             "<text class='name' x='%.1f' y='%d'>%s</text>\n",
             y + 17, bars[i].name, NAME_ROOM, y + 2, length, bars[i].colour, NAME_ROOM + length + 8, y + 17,
             cost_phrase(check, bars[i].cost).text);
        y += BAR_PITCH;
    }
    chart_caption(page);
    html(page, "The plan's cost is recomputed from its records. The other figures are its solver's.");
    chart_end(page);
}
