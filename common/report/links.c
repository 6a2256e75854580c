/* Each link's loads, with the matrix and the failure behind the worst. */
#include "report/sections.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

enum { UNBROKEN_LABEL = 25 };

Map map_of_loads(const Check *check)
{
    const Network *network = &check->stream->network;
    Map map = {network, NEW(MapLink, network->links.count), "Capacity",
               check_has_failures(check) ? "Worst load, failures included" : "Worst load",
               property_get(&check->stream->meta, "unit")};
    for (int e = 0; e < network->links.count; e++) {
        const PeakLoad *peak = check_link_peak(check, e);
        double before = network->links.at[e].capacity;
        map.links[e] = (MapLink){
            check->capacity[e], check->source == LOADS_UNKNOWN ? NAN : peak->utilisation,
            check_exceeds(check, peak->state, peak->utilisation) && !check_is_undecided(check),
            isinf(before) || check->rules.kind == PLAN_LIGHTPATHS ? 0 : check->capacity[e] - before};
    }
    return map;
}

Scale scale_of_links(const Check *check)
{
    double largest = 0;
    for (int lane = 0; lane < check->graph.lane_count; lane++) {
        double capacity = check->capacity[check->graph.lane_link[lane]];
        largest = greater(largest, isfinite(capacity) ? capacity : check->loads.lanes[lane].normal.load);
    }
    return scale_for_table(property_get(&check->stream->meta, "unit"), largest);
}

static void cell_ends(Buffer *page, const Network *network, int e, bool forward, const char *sign)
{
    const Link *link = &network->links.at[e];
    const char *a = network->nodes.at[link->a].name, *b = network->nodes.at[link->b].name;
    html(page, "<td><span class='word'>%s %s</span> <span class='word'>%s</span>", forward ? a : b, sign,
         forward ? b : a);
    if (strlen(link->id) != strlen(a) + 1 + strlen(b) || !strstr(link->id, a) || !strstr(link->id, b))
        html(page, " <small class='word'>%s</small>", link->id);
    html(page, "</td>");
}

void cell_link(Buffer *page, const Network *network, int link)
{
    cell_ends(page, network, link, true, network->link_model == LINKS_DIRECTED ? "→" : "–");
}

void cell_lane(Buffer *page, const Check *check, int lane)
{
    int e = check->graph.lane_link[lane];
    const Network *network = &check->stream->network;
    cell_ends(page, network, e, lane == check->graph.links[e].lane,
              network->link_model == LINKS_UNDIRECTED ? "–" : "→");
}

void cell_matrix(Buffer *page, const Check *check, const PeakLoad *peak)
{
    const char *label = peak->load > 0 ? check->labels.at[peak->matrix] : "";
    html(page, "<td class='%s'>%s</td>", strlen(label) <= UNBROKEN_LABEL ? "whole" : "", label);
}

void cell_failure(Buffer *page, const Check *check, int state)
{
    Phrase failure = failure_phrase(check, state);
    html(page, "<td class='%s'>%s</td>", strlen(failure.text) <= UNBROKEN_LABEL ? "whole" : "",
         state == NORMAL_STATE ? "none" : failure.text);
}

/* Which columns the table has. */
typedef struct {
    bool loads, failures, series, above;
    Scale scale;
} LinkColumns;

static void add_row(Buffer *page, const Check *check, int link, const MapLink *state,
                    const LinkColumns *columns)
{
    const PeakLoad *peak = check_link_peak(check, link);
    const LaneFindings *lane = &check->loads.lanes[peak->lane];
    buffer_text(page, state->over ? "<tr class='over'>" : "<tr>");
    cell_lane(page, check, peak->lane);
    html(page, "<td class='n'>%s</td>", scaled_text(columns->scale, state->size).text);
    if (columns->loads) {
        html(page, "<td class='n'>%s</td>", scaled_text(columns->scale, peak->load).text);
        cell_use(page, state->use, state->over);
        cell_matrix(page, check, peak);
    }
    if (columns->failures)
        cell_failure(page, check, peak->state);
    if (columns->series)
        html(page, "<td class='n'>%s</td><td class='n'>%s</td>",
             figure_text(lane->mean * columns->scale.factor, 3).text,
             figure_text(lane->percentile * columns->scale.factor, 3).text);
    if (columns->above)
        html(page, "<td class='n'>%s</td>",
             lane->above ? share_text((double)lane->above / check->traffic->matrices.count).text : "–");
    html(page, "</tr>\n");
}

static void add_table(Buffer *page, const Check *check, const LinkColumns *columns)
{
    int count = check->graph.link_count, rows = 0;
    Map map = map_of_loads(check);
    double *keys = NEW(double, count);
    int *order = NEW(int, count);
    for (int e = 0; e < count; e++)
        keys[e] = columns->loads ? round(1e6 * map.links[e].use) : 0;
    sort_descending(keys, count, order);
    char *headings =
        text_format("Link|>Capacity%s%s%s%s", columns->loads ? "|>Worst load|>Use|In matrix" : "",
                    columns->failures ? "|Failure" : "", columns->series ? "|>Mean|>95th" : "",
                    columns->above ? "|>Time above limit" : "");
    html_table(page, headings);
    for (int i = 0; i < count; i++)
        if ((map.links[order[i]].size > 0 || map.links[order[i]].over) && rows++ < TABLE_ROWS)
            add_row(page, check, order[i], &map.links[order[i]], columns);
    html_table_end(page, rows, "fullest");
    if (rows < count)
        html(page, "<p class='quiet note'>%d more %s not in use.</p>\n", count - rows,
             plural(count - rows, "link is", "links are"));
    free(headings);
    free(map.links);
    free(keys);
    free(order);
}

void draw_fullest(Buffer *page, const Check *check, const Survey *survey, bool failed)
{
    if (survey->count < 2 || check->source == LOADS_UNKNOWN || check->rules.routing == ROUTING_DYNAMIC)
        return;
    double *fullest = NEW(double, survey->count);
    MatrixMark *marks = matrix_marks(check);
    for (int t = 0; t < survey->count; t++) {
        const MatrixFindings *matrix = &check->loads.matrices[t];
        const PeakLoad *peak = failed ? &matrix->failed : &matrix->normal;
        fullest[t] = peak->utilisation;
        if (!check_exceeds(check, peak->state, peak->utilisation) &&
            (matrix->state != NORMAL_STATE) != failed)
            marks[t] = MARK_NONE;
    }
    html(page, "<h3>The fullest link in each matrix%s</h3>\n",
         failed                      ? ", after the worst failure"
         : check_has_failures(check) ? ", without a failure"
                                     : "");
    timeline_draw(page, &(Timeline){survey, fullest, 100, "% of capacity",
                                    check_limit(check, failed ? 1 : NORMAL_STATE),
                                    check->traffic->claim.relation != RELATION_NONE, marks});
    free(fullest);
    free(marks);
}

void section_links(Buffer *page, const Check *check, const Survey *survey)
{
    if (!check->graph.link_count)
        return;
    LinkColumns columns = {.loads = check->source != LOADS_UNKNOWN, .scale = scale_of_links(check)};
    columns.failures = columns.loads && check_has_failures(check);
    columns.series = columns.loads && survey->count > 1 && check->traffic->claim.relation == RELATION_NONE;
    for (int e = 0; e < check->graph.link_count; e++)
        columns.above |= columns.series && check->loads.lanes[check_link_peak(check, e)->lane].above;
    Buffer meaning = {0};
    check_describe_loads(check, &meaning);
    html(page, "<h2>Links</h2>\n<p class='quiet note'>%s", meaning.bytes);
    free(meaning.bytes);
    if (check->stream->network.link_model == LINKS_BIDIRECTED)
        html(page, " Each direction has the whole capacity, and the fuller one is shown.");
    if (columns.series && columns.failures)
        html(page, " The mean, the 95th percentile and the time above the limit are without a failure.");
    if (check->left_out_count)
        html(page, " The worst loads are of the matrices that are not left out.");
    html_unit_note(page, columns.scale);
    html(page, "</p>\n");
    add_table(page, check, &columns);
    draw_fullest(page, check, survey, false);
}
