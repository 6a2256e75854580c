/* What the operators configure for a plan that routes by metrics, and how today's metrics would do. */
#include "report/sections.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"
#include "stream/metrics.h"

enum { TODAY_LISTED = 8, SETTINGS_LISTED = 2000 };

/* A metric is configured, so it is never rounded. */
static void cell_metric(Buffer *page, LinkMetric metric, bool two_way)
{
    html(page, "<td class='n'>%s", metric.forward > 0 ? number_exact(metric.forward).text : "–");
    if (two_way && metric.backward != metric.forward)
        html(page, ", back %s", number_exact(metric.backward).text);
    html(page, "</td>");
}

static LinkMetric todays_metric(const Link *link)
{
    LinkMetric metric;
    Error why;
    return link_metric(link, &metric, &why) ? metric : (LinkMetric){0};
}

/* A link that is neither built nor in the IGP needs no setting. */
static bool changes(const Check *check, int e, LinkMetric planned)
{
    LinkMetric today = todays_metric(&check->stream->network.links.at[e]);
    bool two_way = check->stream->network.link_model != LINKS_DIRECTED;
    return (planned.forward > 0 || check->capacity[e] > 0) &&
           (planned.forward != today.forward || (two_way && planned.backward != today.backward));
}

void section_metrics(Buffer *page, const Check *check)
{
    const Network *network = &check->stream->network;
    LinkMetric *planned = NEW(LinkMetric, network->links.count);
    Error why;
    if (check->rules.forwarding == FORWARD_BY_ROUTES ||
        !plan_metrics(&check->stream->plan, network, planned, &why)) {
        free(planned);
        return;
    }
    int changed = 0, used = 0, rows = 0;
    for (int e = 0; e < network->links.count; e++) {
        changed += changes(check, e, planned[e]);
        used += planned[e].forward > 0 || check->capacity[e] > 0;
    }
    html(page, "<h2>Metrics</h2>\n");
    if (!changed)
        html(page, "<p>Every link keeps today's metric.</p>\n");
    else if (network_has_metrics(network))
        html(page, "<p class='quiet note'>The metric changes on %d of %d %s.</p>\n", changed, used,
             plural(used, "link", "links"));
    if (changed)
        html_table(page, "Link|>Today|>New");
    for (int e = 0; e < network->links.count; e++)
        if (changes(check, e, planned[e]) && rows++ < SETTINGS_LISTED) {
            html(page, "<tr>");
            cell_link(page, network, e);
            cell_metric(page, todays_metric(&network->links.at[e]), network->link_model != LINKS_DIRECTED);
            cell_metric(page, planned[e], network->link_model != LINKS_DIRECTED);
            html(page, "</tr>\n");
        }
    if (changed)
        html_table_end(page, 0, "");
    if (rows > SETTINGS_LISTED)
        html(page, "<p class='quiet note'>%d more follow; tm-export --table metrics lists them all.</p>\n",
             rows - SETTINGS_LISTED);
    free(planned);
}

void section_segments(Buffer *page, const Check *check)
{
    const Network *network = &check->stream->network;
    const Plan *plan = &check->stream->plan;
    if (check->rules.forwarding != FORWARD_BY_SEGMENTS)
        return;
    bool *steered = NEW(bool, network->pairs.count);
    int pairs = 0, rows = 0;
    Buffer body = {0};
    for (const Record *record = plan->records.at; record < plan->records.at + plan->records.count; record++) {
        char *const *fields = record->fields.at;
        if (strcmp(record->kind, "segments") != 0)
            continue;
        int d = network_find_pair(network, network_find_node(network, fields[0]),
                                  network_find_node(network, fields[1]));
        if (d >= 0 && !steered[d]) {
            steered[d] = true;
            pairs++;
        }
        if (rows++ >= TABLE_ROWS)
            continue;
        html(&body, "<tr><td>%s → %s</td><td class='n'>%s</td><td>", fields[0], fields[1],
             share_text(record_number(record, 2)).text);
        for (int f = 3; f < record->fields.count; f++)
            html(&body, "%s%s", f > 3 ? ", " : "", fields[f]);
        html(&body, "%s</td></tr>\n", record->fields.count == 3 ? "none" : "");
    }
    html(
        page,
        "<h2>Waypoints</h2>\n<p class='quiet note'>%s of %s %s steered. The others follow the metrics.</p>\n",
        figure_text(pairs, 1).text, figure_text(network->pairs.count, 1).text,
        plural(pairs, "pairs is", "pairs are"));
    if (rows) {
        html_table(page, "Pair|>Share|Waypoints, in order");
        buffer_text(page, body.bytes);
        html_table_end(page, rows, "first");
    }
    free(body.bytes);
    free(steered);
}

static const PeakLoad *todays_peak(const Check *check, int lane)
{
    return check_worse(check, &check->today.lanes[lane].normal, &check->today.lanes[lane].failed);
}

void section_today(Buffer *page, const Check *check)
{
    Buffer text = {0};
    check_describe_today(check, &text);
    if (!text.length)
        return;
    int lanes = check->graph.lane_count, *order = NEW(int, lanes);
    double *keys = NEW(double, lanes);
    for (int lane = 0; lane < lanes; lane++)
        keys[lane] = round(1e9 * todays_peak(check, lane)->utilisation);
    sort_descending(keys, lanes, order);
    html(page,
         "<h2>Under today's metrics</h2>\n<p class='quiet note'>%s These would be the fullest links%s.</p>\n",
         text.bytes, check->stream->plan.installs.count ? ", with the plan's purchases" : "");
    html_table(page, check_has_failures(check) ? "Link|>Use|In matrix|Failure|>Use in the plan"
                                               : "Link|>Use|In matrix|>Use in the plan");
    for (int i = 0; i < lanes && i < TODAY_LISTED && keys[order[i]] > 0; i++) {
        const PeakLoad *peak = todays_peak(check, order[i]), *planned = check_lane_peak(check, order[i]);
        bool over = check_exceeds(check, peak->state, peak->utilisation);
        buffer_text(page, over ? "<tr class='over'>" : "<tr>");
        cell_lane(page, check, order[i]);
        cell_use(page, peak->utilisation, over);
        cell_matrix(page, check, peak);
        if (check_has_failures(check))
            cell_failure(page, check, peak->state);
        cell_use(page, planned->utilisation, check_exceeds(check, planned->state, planned->utilisation));
        html(page, "</tr>\n");
    }
    html_table_end(page, 0, "");
    free(text.bytes);
    free(keys);
    free(order);
}
