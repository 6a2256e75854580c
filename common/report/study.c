/* The study over K: what planning for K matrices costs, and how far that can be from the best. */
#include "report/chart.h"
#include "report/report.h"

#include "base/vector.h"
#include "foreign/table.h"

/* The table's columns. The first FIGURES are numbers, and from GAP on they are shares. */
enum { K, UPPER, LOWER, GAP, EXCESS_GAP, SAVING, FIGURES, ROUTING = FIGURES };
enum { HEIGHT = 280, MOST_ROWS = 2000, TICK_ROOM = 44, LINEAR_UP_TO = 40 };

static const struct {
    const char *name, *colour;
} lines[FIGURES] = {
    [UPPER] = {"upper cost: a network that carries everything", COLOUR_MAIN},
    [LOWER] = {"lower bound: no network costs less", COLOUR_SECOND},
    [GAP] = {"gap between the two", COLOUR_MAIN},
    [EXCESS_GAP] = {"gap by the excess set", COLOUR_GREY},
    [SAVING] = {"most that rerouting could save", COLOUR_THIRD},
};

typedef struct {
    double figures[FIGURES]; /* NAN where the table has none */
} StudyRow;

/* Of one routing, by K. */
typedef LIST(StudyRow) StudyRows;

static int compare_rows(const void *left, const void *right)
{
    double a = ((const StudyRow *)left)->figures[K], b = ((const StudyRow *)right)->figures[K];
    return (a > b) - (a < b);
}

static bool read_row(Table *table, const Column *columns, StudyRows *studies, Error *error)
{
    StudyRow row;
    for (int i = 0; i < FIGURES; i++) {
        const char *text = table_text(table, columns[i].at);
        row.figures[i] = NAN;
        if ((columns[i].required || (*text && strcmp(text, "-") != 0)) &&
            !table_amount(table, columns[i].at, &row.figures[i], error))
            return false;
    }
    if (row.figures[K] < 1 || row.figures[K] != floor(row.figures[K]))
        return table_fail(table, error, "K is not a whole number from 1");
    const char *name = table_text(table, columns[ROUTING].at);
    bool dynamic = strcmp(name, routing_names[ROUTING_DYNAMIC]) == 0;
    if (!dynamic && strcmp(name, routing_names[ROUTING_STATIC]) != 0)
        return table_fail(table, error, "the routing '%.60s' is neither static nor dynamic", name);
    StudyRows *rows = &studies[dynamic ? ROUTING_DYNAMIC : ROUTING_STATIC];
    if (rows->count == MOST_ROWS)
        return table_fail(table, error, "more than %d rows for one routing", MOST_ROWS);
    PUSH(*rows, row);
    return true;
}

static bool read_study(const char *path, StudyRows *studies, Error *error)
{
    Column columns[] = {{"k", .required = true},      {"upper", .required = true},
                        {"lower", .required = true},  {"gap", .required = true},
                        {.names = "excess-gap"},      {.names = "rerouting-saving"},
                        {"routing", .required = true}};
    Table table;
    bool ok = table_open(&table, path, error) && table_header(&table, columns, LENGTH(columns), error);
    while (ok && table_next(&table, &ok, error))
        ok = read_row(&table, columns, studies, error);
    ok = ok && (studies[ROUTING_STATIC].count || studies[ROUTING_DYNAMIC].count ||
                fail_at(error, table.name, 0, "the study has no rows"));
    table_close(&table);
    return ok;
}

/* A long range of K is drawn on a logarithmic axis. */
static double place_of(const StudyRows *rows, int i)
{
    double k = rows->at[i].figures[K];
    return rows->at[rows->count - 1].figures[K] > LINEAR_UP_TO ? log(k) : k;
}

static double value_of(const StudyRows *rows, int i, int figure)
{
    return rows->at[i].figures[figure] * (figure >= GAP ? 100 : 1);
}

/* False where the table has no such figure. */
static bool draw_line(Buffer *page, const Chart *chart, const StudyRows *rows, int figure)
{
    Buffer line = {0}, dots = {0};
    for (int i = 0; i < rows->count; i++) {
        double x = chart_x(chart, place_of(rows, i)), y = chart_y(chart, value_of(rows, i, figure));
        if (isnan(y))
            continue;
        buffer_format(&line, "%c%.1f %.1f", line.length ? 'L' : 'M', x, y);
        buffer_format(&dots, "M%.1f %.1fh0", x, y);
    }
    if (line.length)
        html(page,
             "<g fill='none' stroke='%s' stroke-linecap='round' stroke-linejoin='round'>"
             "<path stroke-width='2' d='%s'/><path stroke-width='7' d='%s'/></g>\n",
             lines[figure].colour, line.bytes, dots.bytes);
    free(line.bytes);
    free(dots.bytes);
    return line.length > 0;
}

static void draw_band(Buffer *page, const Chart *chart, const StudyRows *rows)
{
    html(page, "<path fill='%s' opacity='.35' d='", COLOUR_LIGHT);
    for (int step = 0; step < 2 * rows->count; step++) {
        bool upper = step < rows->count;
        int i = upper ? step : 2 * rows->count - 1 - step;
        html(page, "%s%.1f %.1f", step ? "L" : "M", chart_x(chart, place_of(rows, i)),
             chart_y(chart, value_of(rows, i, upper ? UPPER : LOWER)));
    }
    html(page, "z'/>\n");
}

static void draw_chart(Buffer *page, const StudyRows *rows, int first, int last)
{
    Range x = {place_of(rows, 0), place_of(rows, rows->count - 1)}, y = {first == UPPER ? INFINITY : 0, 0};
    double margin = x.high > x.low ? 0.02 * (x.high - x.low) : 1, ticked = -TICK_ROOM;
    for (int i = 0; i < rows->count; i++)
        for (int figure = first; figure <= last; figure++)
            y = (Range){fmin(y.low, value_of(rows, i, figure)), fmax(y.high, value_of(rows, i, figure))};
    Chart chart = chart_begin(page, (Range){x.low - margin, x.high + margin}, y, HEIGHT,
                              first == UPPER ? "Cost" : "% of the upper cost");
    for (int i = 0; i < rows->count; i++) {
        if (chart_x(&chart, place_of(rows, i)) <
            ticked + (rows->at[i].figures[K] < 100 ? 0.5 : 1) * TICK_ROOM)
            continue;
        ticked = chart_x(&chart, place_of(rows, i));
        chart_tick(page, &chart, place_of(rows, i), figure_text(rows->at[i].figures[K], 1).text);
    }
    chart_x_title(page, &chart, "K, the number of matrices planned for");
    if (first == UPPER)
        draw_band(page, &chart, rows);
    bool drawn[FIGURES];
    for (int figure = last; figure >= first; figure--)
        drawn[figure] = draw_line(page, &chart, rows, figure);
    chart_caption(page);
    html(page, "<div class='key'>");
    for (int figure = first; figure <= last; figure++)
        if (drawn[figure])
            chart_key(page, lines[figure].colour, 3, lines[figure].name);
    html(page, "</div>");
    chart_end(page);
}

static void add_table(Buffer *page, const StudyRows *rows)
{
    html_table(page, ">K|>Upper cost|>Lower bound|>Gap|>Gap by the excess|>Rerouting saves at most");
    for (int i = 0; i < rows->count && i < TABLE_ROWS; i++) {
        html(page, "<tr>");
        for (int figure = 0; figure < FIGURES; figure++) {
            double value = rows->at[i].figures[figure];
            html(page, "<td class='n'>%s</td>",
                 isnan(value)   ? "–"
                 : figure < GAP ? figure_text(value, 6).text
                                : percent_phrase(value).text);
        }
        html(page, "</tr>\n");
    }
    html_table_end(page, rows->count, "first");
}

/* The row with the least gap, and of those the least K. */
static void add_tile(Buffer *page, const StudyRows *rows, Routing routing)
{
    const StudyRow *best = &rows->at[0];
    for (int i = 1; i < rows->count; i++)
        best = rows->at[i].figures[GAP] < best->figures[GAP] ? &rows->at[i] : best;
    char *name = text_format("Cost with %s routing", routing_names[routing]);
    char *detail =
        text_format("within %s of the least possible, with K = %s", percent_phrase(best->figures[GAP]).text,
                    figure_text(best->figures[K], 1).text);
    html_tile(page, name, figure_text(best->figures[UPPER], 6).text, "", detail);
    free(name);
    free(detail);
}

static void add_studies(Buffer *page, StudyRows *studies)
{
    html(page, "<p class='quiet'>What it costs to plan for K matrices in place of the whole series</p>\n"
               "<div class='tiles'>\n");
    for (Routing routing = ROUTING_STATIC; routing <= ROUTING_DYNAMIC; routing++)
        if (studies[routing].count) {
            qsort(studies[routing].at, (size_t)studies[routing].count, sizeof(StudyRow), compare_rows);
            add_tile(page, &studies[routing], routing);
        }
    html(
        page,
        "</div>\n<p class='quiet note'>The gap between upper cost and lower bound is always a proof. The gap "
        "by the excess set is a proof only for dynamic routing with modular or linear capacities, and "
        "otherwise an estimate. The saving is a share of the upper cost with static routing.</p>\n");
    for (Routing routing = ROUTING_STATIC; routing <= ROUTING_DYNAMIC; routing++)
        if (studies[routing].count) {
            html(page, "<h2>With %s routing</h2>\n", routing_names[routing]);
            draw_chart(page, &studies[routing], UPPER, LOWER);
            draw_chart(page, &studies[routing], GAP, SAVING);
            add_table(page, &studies[routing]);
        }
}

bool report_study(const char *path, const char *title, Buffer *page, Error *error)
{
    StudyRows studies[2] = {0};
    bool ok = read_study(path, studies, error);
    if (ok) {
        html_begin(page, title ? title : "How many matrices are enough?");
        add_studies(page, studies);
        html_end(page);
    }
    free(studies[ROUTING_STATIC].at);
    free(studies[ROUTING_DYNAMIC].at);
    return ok;
}
