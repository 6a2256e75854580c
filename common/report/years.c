/* The page of bh-years: what to buy in each period, when to order it, and what it all costs. */
#include "report/report.h"
#include "report/results.h"

#include "base/tolerance.h"
#include "base/vector.h"

enum { PERIOD, NEED, ORDER, KIND, PLACE, ITEM, COUNT, COST, PRESENT };
enum { HEIGHT = 260, MOST_TICKS = 16, PURCHASE_ROWS = 5000 };

/* A row about the whole plan has the period "all". */
static bool is_overall(const ResultTable *table, int row)
{
    return text_equal(result_text(table, row, PERIOD), "all");
}

static bool is_total(const ResultTable *table, int row)
{
    return text_equal(result_text(table, row, KIND), "total");
}

static double overall(const ResultTable *table, const char *kind, int column)
{
    for (int row = 0; row < table->lines.count; row++)
        if (is_overall(table, row) && text_equal(result_text(table, row, KIND), kind))
            return result_number(table, row, column);
    return NAN;
}

static void add_tiles(Buffer *page, const ResultTable *table, const Ints *periods)
{
    double present = overall(table, "total", PRESENT), bound = overall(table, "bound", PRESENT);
    html(page, "<div class='tiles'>\n");
    html_tile(page, "Cost", figure_text(overall(table, "total", COST), 5).text, "",
              "of the purchases in all periods");
    html_tile(page, "Present value", figure_text(present, 5).text, "", "of those purchases");
    if (!isnan(bound)) {
        char *gap = bound >= present * (1 - 2 * TOLERANCE_OPTIMAL)
                        ? text_copy("so the plan is optimal")
                        : text_format("a gap of %s", share_text(1 - bound / present).text);
        html_tile(page, "Lower bound", figure_text(bound, 5).text, "", gap);
        free(gap);
    }
    int first = 0;
    while (first < periods->count && !(result_number(table, periods->at[first], COST) > 0))
        first++;
    if (first < periods->count) {
        char *need = text_format("needed by %s", result_text(table, periods->at[first], NEED));
        html_tile(page, "First order", caption_of(result_text(table, periods->at[first], ORDER), 16).text, "",
                  need);
        free(need);
    }
    html(page, "</div>\n");
}

static void draw_costs(Buffer *page, const ResultTable *table, const Ints *periods)
{
    double top = 0;
    for (int i = 0; i < periods->count; i++)
        top = fmax(top, result_number(table, periods->at[i], COST));
    Chart chart = chart_begin(page, (Range){-0.5, periods->count - 0.5}, (Range){0, top}, HEIGHT,
                              "Cost of the purchases");
    double width = lesser(0.7 * (chart.right - chart.left) / periods->count, 90);
    for (int i = 0; i < periods->count; i++) {
        double cost = fmax(result_number(table, periods->at[i], COST), 0), x = chart_x(&chart, i),
               y = chart_y(&chart, cost);
        html(page, "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'/>\n", x - width / 2, y,
             width, chart.bottom - y, COLOUR_MAIN);
        if (periods->count <= MOST_TICKS && cost > 0)
            html(page, "<text class='name' x='%.1f' y='%.1f' text-anchor='middle'>%s</text>\n", x, y - 5,
                 figure_text(cost, 4).text);
        if (i % (1 + (periods->count - 1) / MOST_TICKS) == 0)
            chart_tick(page, &chart, i, caption_of(result_text(table, periods->at[i], PERIOD), 8).text);
    }
    chart_caption(page);
    chart_end(page);
}

static void add_periods(Buffer *page, const ResultTable *table, const Ints *periods)
{
    html(page, "<h2>Cost in each period</h2>\n");
    draw_costs(page, table, periods);
    html_table(page, "Period|Order by|Needed by|>Cost|>Present value");
    for (int i = 0; i < periods->count && i < TABLE_ROWS; i++) {
        int row = periods->at[i];
        html(page, "<tr><td>%s</td><td class='whole'>%s</td><td class='whole'>%s</td>",
             result_text(table, row, PERIOD), result_text(table, row, ORDER), result_text(table, row, NEED));
        cell_cost(page, result_number(table, row, COST));
        cell_cost(page, result_number(table, row, PRESENT));
        html(page, "</tr>\n");
    }
    html(page, "<tr class='total'><td colspan='3'>Total</td>");
    cell_cost(page, overall(table, "total", COST));
    cell_cost(page, overall(table, "total", PRESENT));
    html(page, "</tr>\n");
    html_table_end(page, periods->count, "first");
}

static void add_purchase(Buffer *page, const ResultTable *table, int row)
{
    static const char *const kinds[] = {"module", "setup", "node", "card", "routing", NULL};
    static const char *const names[] = {"Module of ", "Setting up the link", "Node design ", "Card ",
                                        "Routing the traffic"};
    enum { SETUP = 1, ROUTING = 4 };
    int kind = text_index(kinds, result_text(table, row, KIND));
    double count = result_number(table, row, COUNT);
    html(page, "<tr><td>%s</td><td>%s", result_text(table, row, PLACE), kind < 0 ? "" : names[kind]);
    if (kind != SETUP && kind != ROUTING)
        html_prose(page, result_text(table, row, ITEM));
    html(page, "</td><td class='n'>%s</td>", isnan(count) ? "" : figure_text(count, 4).text);
    cell_cost(page, result_number(table, row, COST));
    html(page, "</tr>\n");
}

static void add_purchases(Buffer *page, const ResultTable *table)
{
    int rows = 0;
    const char *period = NULL;
    html(page, "<h2>What to buy</h2>\n");
    for (int row = 0; row < table->lines.count; row++) {
        if (is_overall(table, row) || is_total(table, row) || rows++ >= PURCHASE_ROWS)
            continue;
        if (!period)
            html_table(page, "Where|Item|>Quantity|>Cost");
        if (!text_equal(period, result_text(table, row, PERIOD)))
            html(page, "<tr class='group'><td colspan='4'>%s: order by %s</td></tr>\n",
                 result_text(table, row, PERIOD), result_text(table, row, ORDER));
        period = result_text(table, row, PERIOD);
        add_purchase(page, table, row);
    }
    if (rows)
        html_table_end(page, 0, "");
    else
        html(page, "<p>Nothing: today's network carries the traffic of every period.</p>\n");
    if (rows > PURCHASE_ROWS)
        html(page, "<p class='quiet note'>%d more purchases follow in the table of bh-years.</p>\n",
             rows - PURCHASE_ROWS);
}

static void add_strategies(Buffer *page, const ResultTable *table)
{
    double forward = overall(table, "forward", PRESENT), backward = overall(table, "backward", PRESENT);
    bool backward_wins = backward < forward * (1 - TOLERANCE_LOAD);
    const LabelledBar bars[] = {
        {"Forward, one period at a time", backward_wins ? COLOUR_GREY : COLOUR_MAIN, forward},
        {"Backward, from the last period", backward_wins ? COLOUR_MAIN : COLOUR_GREY, backward},
        {"Lower bound for any plan", COLOUR_LIGHT, overall(table, "bound", PRESENT)}};
    if (!(forward > 0))
        return;
    html(page, "<h2>Present value of each way to plan</h2>\n");
    html_bars(page, bars, LENGTH(bars), false);
}

bool report_years(const char *path, const char *title, Buffer *page, Error *error)
{
    static const char *const headings[] = {"period", "need",  "order", "kind",    "place",
                                           "item",   "count", "cost",  "present", NULL};
    ResultTable table;
    Ints periods = {0}; /* the row of each one's total */
    bool ok =
        result_table_read(&table, path, headings, error) && result_table_check_numbers(&table, COUNT, error);
    for (int row = 0; ok && row < table.lines.count; row++)
        if (is_total(&table, row) && !is_overall(&table, row))
            PUSH(periods, row);
    if (ok &&
        (!periods.count || isnan(overall(&table, "total", COST)) || isnan(overall(&table, "total", PRESENT))))
        ok =
            fail_at(error, table.name, 0, "the table lacks its totals, so it is not a whole one of bh-years");
    if (ok) {
        html_begin(page, title ? title : "What to buy, and when");
        result_table_notes(page, &table);
        add_tiles(page, &table, &periods);
        add_periods(page, &table, &periods);
        add_purchases(page, &table);
        add_strategies(page, &table);
        html_end(page);
    }
    free(periods.at);
    result_table_free(&table);
    return ok;
}
