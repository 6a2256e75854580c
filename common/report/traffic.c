/* The sections on a series: its size, its course over time, its pairs, and the steps that made it. */
#include "report/heatmap.h"
#include "report/sections.h"
#include "report/timeline.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

enum { LISTED = 8, PAIRS_LISTED = 12 };

static const char *unit_of(const Stream *stream)
{
    return property_get(&stream->meta, "unit");
}

static void traffic_tile(Buffer *page, const Stream *stream, const char *name, double total,
                         const char *detail)
{
    Scale scale = scale_for(unit_of(stream), total);
    html_tile(page, name, figure_text(total * scale.factor, 3).text, scale.unit, detail);
}

void section_series_tiles(Buffer *page, const Stream *stream, const Survey *survey)
{
    const Network *network = &stream->network;
    char *step = survey->step ? text_format("%s apart", duration_text(survey->step).text) : text_copy("");
    char *size = text_format("%s %s", figure_text(network->pairs.count, 1).text,
                             plural(network->pairs.count, "pair", "pairs"));
    html(page, "<div class='tiles'>\n");
    html_tile(page, "Matrices", figure_text(survey->count, 1).text, "",
              stream->claim.relation ? "after reduction" : step);
    html_tile(page, "Nodes", figure_text(network->nodes.count, 1).text, "", size);
    if (survey->outliers.count)
        traffic_tile(page, stream, "Median traffic", survey->median, "all pairs together");
    else if (survey->count)
        traffic_tile(page, stream, survey->count > 1 ? "Mean traffic" : "Traffic", survey->mean,
                     "all pairs together");
    if (survey->count > 1 && survey->busiest >= 0)
        traffic_tile(page, stream, survey->step && survey->step <= HOUR ? "Busiest hour" : "Busiest matrix",
                     survey->busiest_mean, survey_label(survey, survey->busiest));
    html(page, "</div>\n");
    free(step);
    free(size);
}

/* The positions, greatest key first. The caller frees the order, and this frees the keys. */
static int *ranked(double *keys, int count)
{
    int *order = NEW(int, count);
    sort_descending(keys, count, order);
    free(keys);
    return order;
}

static void list_gaps(Buffer *page, const Survey *survey)
{
    int count = survey->gaps.count;
    double *keys = NEW(double, count);
    for (int g = 0; g < count; g++)
        keys[g] = (double)survey->gaps.at[g].missing;
    int *order = ranked(keys, count);
    html(page, "<div><h3>%s %s, with %s %s missing</h3>\n", figure_text(count, 1).text,
         plural(count, "gap", "gaps"), figure_text((double)survey->missing, 1).text,
         plural(survey->missing, "interval", "intervals"));
    html_table(page, count > LISTED ? "The longest, after|Resumes|>Missing" : "After|Resumes|>Missing");
    for (int i = 0; i < count && i < LISTED; i++) {
        const Gap *gap = &survey->gaps.at[order[i]];
        html(page, "<tr><td>%s</td><td>%s</td><td class='n'>%s</td></tr>\n",
             survey_label(survey, gap->before), survey_label(survey, gap->after),
             duration_text(gap->missing * survey->step).text);
    }
    html_table_end(page, 0, "");
    html(page, "</div>\n");
    free(order);
}

static void list_outliers(Buffer *page, const Stream *stream, const Survey *survey)
{
    int count = survey->outliers.count;
    double *keys = NEW(double, count);
    for (int i = 0; i < count; i++)
        keys[i] = survey->totals[survey->outliers.at[i]];
    int *order = ranked(keys, count);
    html(page, "<div><h3>%s %s, over %.0f times the median</h3>\n", figure_text(count, 1).text,
         plural(count, "outlier", "outliers"), OUTLIER_FACTOR);
    html_table(page, count > LISTED ? "The largest|>Traffic|>Times the median"
                                    : "Matrix|>Traffic|>Times the median");
    for (int i = 0; i < count && i < LISTED; i++) {
        int position = survey->outliers.at[order[i]];
        double total = survey->totals[position];
        Scale scale = scale_for(unit_of(stream), total);
        html(page, "<tr><td>%s</td><td class='n'>%s %s</td><td class='n'>%s</td></tr>\n",
             survey_label(survey, position), figure_text(total * scale.factor, 3).text, scale.unit,
             figure_text(total / survey->median, 3).text);
    }
    html_table_end(page, 0, "");
    html(page, "</div>\n");
    free(order);
}

void section_traffic(Buffer *page, const Stream *stream, const Survey *survey, const MatrixMark *marks)
{
    if (survey->count < 2)
        return;
    Scale scale = scale_for(unit_of(stream), survey->median);
    char *title = text_format("All pairs together%s%s", *scale.unit ? ", " : "", scale.unit);
    bool reduced = stream->claim.relation != RELATION_NONE;
    html(page, "<h2>Traffic %s</h2>\n", survey->clock == CLOCK_NONE ? "in each matrix" : "over time");
    if (reduced)
        html(page, "<p class='quiet note'>These are the %s matrices that reduction left.</p>\n",
             figure_text(survey->count, 1).text);
    timeline_draw(page, &(Timeline){survey, survey->totals, scale.factor, title, 0, reduced, marks});
    free(title);
    html(page, "<div class='side'>\n");
    if (survey->gaps.count)
        list_gaps(page, survey);
    if (survey->outliers.count)
        list_outliers(page, stream, survey);
    html(page, "</div>\n");
}

void note_estimate(Buffer *page, const Stream *stream)
{
    const char *how = property_get(&stream->meta, "estimated");
    how = how ? how : property_get(&stream->plan.results, "estimated");
    if (!how)
        return;
    html(page, "<div class='banner doubt'><b>The traffic is estimated, not measured</b>");
    if (!text_equal(how, "yes")) {
        html(page, ": ");
        html_prose(page, how);
    }
    html(page, ". Loads on other paths than today's, such as those after a failure, may differ.</div>\n");
}

void cell_pair(Buffer *page, const Network *network, int pair)
{
    html(page, "<td>%s %s %s</td>", network->nodes.at[network->pairs.at[pair].source].name,
         network->undirected_demands ? "–" : "→", network->nodes.at[network->pairs.at[pair].target].name);
}

static void list_pairs(Buffer *page, const Stream *stream, const double *means, const double *peaks,
                       Scale scale)
{
    const Network *network = &stream->network;
    int count = network->pairs.count;
    int *order = ranked(CLONE(means, count), count);
    double total = vector_sum(means, count);
    html(page, "<div>\n");
    html_table(page, "Largest pairs|>Share|>Mean|>Peak");
    for (int i = 0; i < count && i < PAIRS_LISTED && means[order[i]] > 0; i++) {
        html(page, "<tr>");
        cell_pair(page, network, order[i]);
        html(page, "<td class='n'>%.1f%%</td><td class='n'>%s</td><td class='n'>%s</td></tr>\n",
             100 * means[order[i]] / total, figure_text(means[order[i]] * scale.factor, 3).text,
             figure_text(peaks[order[i]] * scale.factor, 3).text);
    }
    html_table_end(page, 0, "");
    html(page, "<p class='quiet note'>");
    html_unit_note(page, scale);
    html(page, "</p></div>\n");
    free(order);
}

static void draw_pairs(Buffer *page, const Stream *stream, const double *means, Scale scale)
{
    const Network *network = &stream->network;
    Heatmap heatmap = {.network = network, .what = "Mean traffic", .unit = *scale.unit ? scale.unit : NULL};
    for (int d = 0; d < network->pairs.count; d++) {
        const Pair *pair = &network->pairs.at[d];
        PUSH(heatmap.cells, (Cell){pair->source, pair->target, means[d] * scale.factor});
        if (network->undirected_demands)
            PUSH(heatmap.cells, (Cell){pair->target, pair->source, means[d] * scale.factor});
    }
    heatmap_draw(page, &heatmap);
    free(heatmap.cells.at);
}

bool section_pairs(Buffer *page, const Stream *stream, const Survey *survey, Error *error)
{
    int width = stream->network.pairs.count;
    int left_out = survey->outliers.count < survey->count ? survey->outliers.count : 0;
    double *means = NEW(double, width), *peaks = NEW(double, width);
    Cursor cursor = stream_cursor(stream);
    for (int next = 0; cursor_next(&cursor);) {
        if (next < left_out && survey->outliers.at[next] == cursor.position) {
            next++;
            continue;
        }
        vector_add(means, 1.0 / (survey->count - left_out), cursor.matrix.values, width);
        vector_raise(peaks, cursor.matrix.values, width);
    }
    if (vector_max(means, width) > 0) {
        html(page, "<h2>Traffic between nodes</h2>\n");
        if (left_out)
            html(page, "<p class='quiet note'>Outliers are left out here.</p>\n");
        html(page, "<div class='side'>\n");
        Scale scale = scale_for_table(unit_of(stream), vector_max(peaks, width));
        draw_pairs(page, stream, means, scale);
        list_pairs(page, stream, means, peaks, scale);
        html(page, "</div>\n");
    }
    free(means);
    free(peaks);
    return cursor_close(&cursor, error);
}

void section_steps(Buffer *page, const Stream *stream)
{
    static const char *const meanings[] = {
        [RELATION_EQUIVALENT] =
            "equivalent to the baseline: a network carries them if and only if it carries that",
        [RELATION_UPPER] = "an upper set: a network that carries them carries the baseline",
        [RELATION_LOWER] =
            "a lower set: they bound the cost from below, and a network for them may fall short",
        [RELATION_EXCESS] = "the excess of an upper set over a lower one, and no traffic to build for",
        [RELATION_APPROXIMATE] = "an approximation of the baseline, with no guarantee",
    };
    const Claim *claim = &stream->claim;
    const char *baseline = property_get(&stream->meta, "baseline");
    html(page, "<h2>Steps taken</h2>\n<p>Baseline: ");
    html_prose(page, baseline ? baseline : "the traffic as given");
    html(page, ".");
    if (claim->relation != RELATION_NONE)
        html(page, " The matrices are %s.", meanings[claim->relation]);
    if (claim->relation != RELATION_NONE && claim->relation != RELATION_APPROXIMATE)
        html(page, " The proof is %s domination.", domination_names[claim->domination]);
    html(page, "</p>\n<ol>\n");
    for (int i = 0; i < stream->steps.count && i < TABLE_ROWS; i++) {
        html(page, "<li><code>");
        html_prose(page, stream->steps.at[i]);
        html(page, "</code></li>\n");
    }
    html(page, "</ol>\n");
    if (stream->steps.count > TABLE_ROWS)
        html(page, "<p>%d more steps follow.</p>\n", stream->steps.count - TABLE_ROWS);
}
