/* The page of bh-backtest: what each headroom costs, and how much of the later traffic it would have failed.
 */
#include "report/report.h"
#include "report/results.h"

#include "base/sort.h"
#include "base/vector.h"
#include "check/check.h"

enum { HEADROOM, COST, BOUND, MATRICES, FAILED, SHARE, CONGESTION };
enum { HEIGHT = 300, LABEL_ROOM = 36 };

static bool has_plan(const ResultTable *table, int row)
{
    return !isnan(result_number(table, row, COST)) && result_number(table, row, MATRICES) > 0 &&
           result_number(table, row, FAILED) >= 0;
}

static double share_failed(const ResultTable *table, int row)
{
    return result_number(table, row, FAILED) / result_number(table, row, MATRICES);
}

/* The row that fails least, and of those the cheapest. */
static int safest_row(const ResultTable *table, const Ints *planned)
{
    int best = -1;
    for (int i = 0; i < planned->count; i++) {
        int row = planned->at[i];
        if (best < 0 || share_failed(table, row) < share_failed(table, best) ||
            (share_failed(table, row) == share_failed(table, best) &&
             result_number(table, row, COST) < result_number(table, best, COST)))
            best = row;
    }
    return best;
}

static void add_tile(Buffer *page, const ResultTable *table, int row)
{
    char *name = text_format("Cost with %s headroom", share_text(result_number(table, row, HEADROOM)).text);
    char *detail = share_failed(table, row) > 0 ? text_format("%s of the later matrices fail",
                                                              share_text(share_failed(table, row)).text)
                                                : text_copy("no later matrix fails");
    html_tile(page, name, figure_text(result_number(table, row, COST), 5).text, "", detail);
    free(name);
    free(detail);
}

static void add_summary(Buffer *page, const ResultTable *table, const Ints *planned)
{
    if (!planned->count) {
        html(page, "<div class='banner bad'>There is no plan for any of these headrooms.</div>\n");
        return;
    }
    int best = safest_row(table, planned);
    if (share_failed(table, best) > 0)
        html(page, "<div class='banner doubt'><b>None of these headrooms would have carried all the later "
                   "traffic.</b></div>\n");
    else
        html(page,
             "<div class='banner good'><b>A headroom of %s would have carried all %s later matrices.</b> "
             "That is no promise for other traffic.</div>\n",
             share_text(result_number(table, best, HEADROOM)).text,
             figure_text(result_number(table, best, MATRICES), 1).text);
    html(page, "<div class='tiles'>\n");
    add_tile(page, table, planned->at[0]);
    if (best != planned->at[0])
        add_tile(page, table, best);
    html(page, "</div>\n");
}

static Chart begin_chart(Buffer *page, const ResultTable *table, const Ints *planned)
{
    Range costs = {INFINITY, -INFINITY};
    double top = 0;
    for (int i = 0; i < planned->count; i++) {
        double cost = result_number(table, planned->at[i], COST);
        costs = (Range){lesser(costs.low, cost), greater(costs.high, cost)};
        top = greater(top, 100 * share_failed(table, planned->at[i]));
    }
    double margin = 0.06 * greater(costs.high - costs.low, greater(0.1 * fabs(costs.high), 1e-9));
    Chart chart = chart_begin(page, (Range){costs.low - margin, costs.high + margin}, (Range){0, 1.1 * top},
                              HEIGHT, "% of the later matrices that fail");
    double step = chart_step(chart.x.high - chart.x.low, 7), first = ceil(greater(chart.x.low, 0) / step);
    for (int i = 0; i < 20 && (first + i) * step <= chart.x.high; i++)
        chart_tick(page, &chart, (first + i) * step, figure_text((first + i) * step, 6).text);
    chart_x_title(page, &chart, "Cost of the purchases");
    return chart;
}

static void draw_chart(Buffer *page, const ResultTable *table, const Ints *planned)
{
    Chart chart = begin_chart(page, table, planned);
    Buffer line = {0}, points = {0};
    double labelled_x = -INFINITY, labelled_y = 0;
    for (int i = 0; i < planned->count && i < TABLE_ROWS; i++) {
        int row = planned->at[i];
        double x = chart_x(&chart, result_number(table, row, COST)),
               y = chart_y(&chart, 100 * share_failed(table, row));
        buffer_format(&line, "%c%.1f %.1f", i ? 'L' : 'M', x, y);
        html(&points, "<circle cx='%.1f' cy='%.1f' r='5' fill='%s'/>\n", x, y,
             share_failed(table, row) > 0 ? COLOUR_ALARM : COLOUR_THIRD);
        if (fabs(x - labelled_x) < LABEL_ROOM && fabs(y - labelled_y) < 14)
            continue;
        html(&points, "<text class='name' x='%.1f' y='%.1f'>+%s</text>\n", x + 3, y - 9,
             share_text(result_number(table, row, HEADROOM)).text);
        labelled_x = x;
        labelled_y = y;
    }
    html(page, "<path fill='none' stroke='%s' stroke-width='2' d='%s'/>\n", COLOUR_GREY, line.bytes);
    buffer_text(page, points.bytes);
    chart_caption(page);
    html(page, "Each point is a plan, marked with its headroom. A green one carries every later matrix.");
    chart_end(page);
    free(line.bytes);
    free(points.bytes);
}

static void add_row(Buffer *page, const ResultTable *table, int row)
{
    double congestion = result_number(table, row, CONGESTION);
    html(page, "<tr><td class='n'>%s</td>", share_text(result_number(table, row, HEADROOM)).text);
    if (!has_plan(table, row)) {
        html(page, "<td class='n' colspan='5'>there is no plan</td></tr>\n");
        return;
    }
    cell_cost(page, result_number(table, row, COST));
    cell_cost(page, result_number(table, row, BOUND));
    html(page, "<td class='n'>%s of %s</td><td class='n'>%s</td><td class='n'>%s</td></tr>\n",
         figure_text(result_number(table, row, FAILED), 1).text,
         figure_text(result_number(table, row, MATRICES), 1).text, share_text(share_failed(table, row)).text,
         isnan(congestion) ? "–" : percent_phrase(congestion < 1e100 ? congestion : INFINITY).text);
}

static void add_page(Buffer *page, const ResultTable *table, const double *headrooms)
{
    int count = table->lines.count, *order = NEW(int, count);
    Ints planned = {0};
    sort_ascending(headrooms, count, order);
    for (int i = 0; i < count; i++)
        if (has_plan(table, order[i]))
            PUSH(planned, order[i]);
    result_table_notes(page, table);
    add_summary(page, table, &planned);
    html(page, "<h2>Risk against cost</h2>\n");
    if (planned.count > 1)
        draw_chart(page, table, &planned);
    html_table(page, ">Headroom|>Cost|>Lower bound|>Matrices that fail|>Share|>Fullest link");
    for (int i = 0; i < count && i < TABLE_ROWS; i++)
        add_row(page, table, order[i]);
    html_table_end(page, count, "first");
    free(order);
    free(planned.at);
}

bool report_backtest(const char *path, const char *title, Buffer *page, Error *error)
{
    static const char *const headings[] = {"headroom", "cost",  "bound",      "matrices",
                                           "failed",   "share", "congestion", NULL};
    ResultTable table;
    bool ok = result_table_read(&table, path, headings, error) &&
              result_table_check_numbers(&table, HEADROOM, error);
    double *headrooms = NEW(double, table.lines.count);
    for (int row = 0; ok && row < table.lines.count; row++) {
        headrooms[row] = result_number(&table, row, HEADROOM);
        ok = !isnan(headrooms[row]) ||
             fail_at(error, table.name, (size_t)table.lines.at[row], "the row has no headroom");
    }
    if (ok) {
        html_begin(page, title ? title : "How much headroom is enough?");
        add_page(page, &table, headrooms);
        html_end(page);
    }
    free(headrooms);
    result_table_free(&table);
    return ok;
}
