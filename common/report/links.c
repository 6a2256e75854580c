/* Each link's worst load, with the matrix and the failure behind it. */
#include "report/sections.h"
#include "report/timeline.h"

#include "base/message.h"
#include "base/sort.h"

enum { UNBROKEN_LABEL = 25 };

Map map_of_loads(const Check *check)
{
    Map map = {&check->stream->network, NEW(MapLink, check->graph.link_count), "Capacity", "Worst load",
               property_get(&check->stream->meta, "unit")};
    for (int e = 0; e < check->graph.link_count; e++) {
        const PeakLoad *peak = check_link_peak(check, e);
        map.links[e] = (MapLink){check->capacity[e], check->source == LOADS_UNKNOWN ? NAN : peak->utilisation,
                                 check_exceeds(check, peak->state, peak->utilisation) && check->falls_short};
    }
    return map;
}

void cell_lane(Buffer *page, const Check *check, int lane)
{
    int e = check->graph.lane_link[lane];
    const Network *network = &check->stream->network;
    const Link *link = &network->links.at[e];
    const char *a = network->nodes.at[link->a].name, *b = network->nodes.at[link->b].name;
    bool forward = lane == check->graph.links[e].lane;
    html(page, "<td>%s %s %s", forward ? a : b, network->link_model == LINKS_UNDIRECTED ? "–" : "→",
         forward ? b : a);
    if (strlen(link->id) != strlen(a) + 1 + strlen(b) || !strstr(link->id, a) || !strstr(link->id, b))
        html(page, " <small>%s</small>", link->id);
    html(page, "</td>");
}

void cell_worst_matrix(Buffer *page, const Check *check, int lane)
{
    const char *label =
        check_lane_peak(check, lane)->load > 0 ? check->labels.at[check_lane_peak(check, lane)->matrix] : "";
    html(page, "<td class='%s'>%s</td>", strlen(label) <= UNBROKEN_LABEL ? "whole" : "", label);
}

/* By link: "2 × 40 + 1 × 10". The caller frees each, and the array. */
static Buffer *list_purchases(const Check *check)
{
    const Plan *plan = &check->stream->plan;
    Buffer *bought = NEW(Buffer, check->graph.link_count);
    for (int i = 0; i < plan->installs.count; i++) {
        const Install *install = &plan->installs.at[i];
        Buffer *text = &bought[install->link];
        if (install->count <= 0)
            continue;
        buffer_text(text, text->length ? " + " : "");
        if (check->rules.buying != BUY_LINEAR || install->count > 1)
            buffer_format(text, "%s\u00a0×\u00a0", figure_text(install->count, 1).text);
        buffer_text(text, figure_text(install->capacity, 5).text);
    }
    return bought;
}

static void add_row(Buffer *page, const Check *check, int link, const MapLink *state, const char *bought)
{
    const PeakLoad *worst = check_link_peak(check, link);
    int lane = worst->lane;
    buffer_text(page, state->over ? "<tr class='over'>" : "<tr>");
    cell_lane(page, check, lane);
    html(page, "<td>%s</td><td class='n'>%s</td>", bought ? bought : "", figure_text(state->size, 5).text);
    if (check->source != LOADS_UNKNOWN) {
        html(page, "<td class='n'>%s</td>", figure_text(worst->load, 4).text);
        cell_use(page, state->use, state->over);
        cell_worst_matrix(page, check, lane);
        if (check_has_failures(check))
            html(page, "<td>%s</td>",
                 worst->load > 0 && worst->state ? failure_phrase(check, worst->state).text : "none");
    }
    html(page, "</tr>\n");
}

static void add_table(Buffer *page, const Check *check)
{
    int count = check->graph.link_count, rows = 0;
    Map map = map_of_loads(check);
    Buffer *bought = list_purchases(check);
    double *keys = NEW(double, count);
    int *order = NEW(int, count);
    for (int e = 0; e < count; e++)
        keys[e] = check->source == LOADS_UNKNOWN ? 0 : round(1e6 * map.links[e].use);
    sort_descending(keys, count, order);
    html_table(page, check->source == LOADS_UNKNOWN ? "Link|Bought|>Capacity"
                     : check_has_failures(check) ? "Link|Bought|>Capacity|>Worst load|>Use|In matrix|Failure"
                                                 : "Link|Bought|>Capacity|>Worst load|>Use|In matrix");
    for (int i = 0; i < count; i++) {
        int e = order[i];
        if ((map.links[e].size > 0 || map.links[e].over) && rows++ < TABLE_ROWS)
            add_row(page, check, e, &map.links[e], bought[e].bytes);
        free(bought[e].bytes);
    }
    html_table_end(page, rows, "fullest");
    if (rows < count)
        html(page, "<p class='quiet note'>%d more %s not in use.</p>\n", count - rows,
             plural(count - rows, "link is", "links are"));
    free(map.links);
    free(bought);
    free(keys);
    free(order);
}

void section_links(Buffer *page, const Check *check, const Survey *survey)
{
    if (!check->graph.link_count)
        return;
    const char *unit = property_get(&check->stream->meta, "unit");
    Buffer meaning = {0};
    check_describe_loads(check, &meaning);
    html(page, "<h2>Links</h2>\n<p class='quiet note'>%s", meaning.bytes);
    free(meaning.bytes);
    if (check->stream->network.link_model == LINKS_BIDIRECTED)
        html(page, " Each direction has the whole capacity, and the fuller one is shown.");
    if (unit)
        html(page, " Amounts are in %s.", unit);
    html(page, "</p>\n");
    add_table(page, check);
    if (survey->count < 2 || check->source == LOADS_UNKNOWN || check->rules.routing == ROUTING_DYNAMIC)
        return;
    html(page, "<h3>The fullest link in each matrix</h3>\n");
    double *fullest = NEW(double, survey->count);
    for (int t = 0; t < survey->count; t++)
        fullest[t] = matrix_peak(check, t)->utilisation;
    timeline_draw(
        page,
        &(Timeline){survey, fullest, 100,
                    check_has_failures(check) ? "% of capacity, after the worst failure" : "% of capacity",
                    check_limit(check, NORMAL_STATE), check->traffic->claim.relation != RELATION_NONE});
    free(fullest);
}
