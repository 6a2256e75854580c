#include "report/timeline.h"

#include "base/vector.h"

enum { HEIGHT = 270, MOST_POINTS = 800, FEW_POINTS = 60, NAMED_POINTS = 12 };

/* The matrices that share a place on the horizontal axis. */
typedef struct {
    double x, low, high, sum;
    int count;
    bool after_gap;
} Point;

typedef struct {
    const Timeline *timeline;
    Clock clock;
    Range span;
    bool *marked; /* by position: an outlier, or infinite */
    LIST(Point) points;
    bool merged; /* some point stands for several matrices */
    Chart chart;
} Plot;

static double place_of(const Plot *plot, int position)
{
    return plot->clock == CLOCK_NONE ? position + 1 : (double)plot->timeline->survey->times[position];
}

static void add_value(Plot *plot, double x, double value, bool after_gap)
{
    double width =
        plot->timeline->survey->count > MOST_POINTS ? (plot->span.high - plot->span.low) / MOST_POINTS : 0;
    if (!plot->points.count || x - plot->points.at[plot->points.count - 1].x > width)
        PUSH(plot->points, (Point){x, value, value, 0, 0, after_gap});
    Point *point = &plot->points.at[plot->points.count - 1];
    point->low = lesser(point->low, value);
    point->high = greater(point->high, value);
    point->sum += value;
    plot->merged |= ++point->count > 1;
}

static void gather_points(Plot *plot)
{
    const Survey *survey = plot->timeline->survey;
    double pixel = (plot->span.high - plot->span.low) / MOST_POINTS, previous = plot->span.low;
    for (int rank = 0, gap = 0; rank < survey->count; rank++) {
        int position = plot->clock == CLOCK_NONE ? rank : survey_nth(survey, rank);
        double x = place_of(plot, position);
        bool after_gap = gap < survey->gaps.count && survey->gaps.at[gap].after == position;
        gap += after_gap;
        if (!plot->marked[position])
            add_value(plot, x, plot->timeline->values[position] * plot->timeline->factor,
                      after_gap && x - previous > 2 * pixel);
        previous = x;
    }
}

static void draw_gaps(Buffer *page, const Plot *plot)
{
    const Survey *survey = plot->timeline->survey;
    const Chart *chart = &plot->chart;
    double drawn = 0;
    for (int g = 0; g < survey->gaps.count; g++) {
        double from = chart_x(chart, place_of(plot, survey->gaps.at[g].before));
        double to = greater(chart_x(chart, place_of(plot, survey->gaps.at[g].after)), from + 2);
        if (to < drawn + 1)
            continue;
        html(page, "<rect class='gap' x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'/>\n", from,
             chart->top, to - from, chart->bottom - chart->top, COLOUR_GAP);
        drawn = to;
    }
}

/* From each point's least value to its greatest, as upright strokes that touch. */
static void draw_band(Buffer *page, const Plot *plot)
{
    html(page, "<path fill='none' stroke='%s' stroke-width='1.6' d='", COLOUR_LIGHT);
    for (int i = 0; i < plot->points.count; i++) {
        const Point *point = &plot->points.at[i];
        html(page, "M%.1f %.1fV%.1f", chart_x(&plot->chart, point->x), chart_y(&plot->chart, point->low),
             chart_y(&plot->chart, point->high));
    }
    html(page, "'/>\n");
}

/* A round cap turns a line of no length into a dot. */
static void draw_means(Buffer *page, const Plot *plot, bool joined, double thickness)
{
    html(page,
         "<path fill='none' stroke='%s' stroke-width='%.1f' stroke-linecap='round' stroke-linejoin='round' "
         "d='",
         COLOUR_MAIN, thickness);
    for (int i = 0; i < plot->points.count; i++) {
        const Point *point = &plot->points.at[i];
        bool starts = !joined || i == 0 || point->after_gap;
        html(page, "%s%.1f %.1f%s", starts ? "M" : "L", chart_x(&plot->chart, point->x),
             chart_y(&plot->chart, point->sum / point->count), starts ? "h0" : "");
    }
    html(page, "'/>\n");
}

static int draw_marks(Buffer *page, const Plot *plot)
{
    const Timeline *timeline = plot->timeline;
    bool taken[DRAWING_WIDTH / 4] = {0};
    int marks = 0;
    for (int t = 0; t < timeline->survey->count; t++) {
        double x = chart_x(&plot->chart, place_of(plot, t));
        if (!plot->marked[t] || taken[(int)x / 4])
            continue;
        taken[(int)x / 4] = true;
        marks++;
        double y = greater(chart_y(&plot->chart, timeline->values[t] * timeline->factor), plot->chart.top);
        html(page, "<path class='outlier' d='M%.1f %.1fl6 10h-12z' fill='%s'><title>%s</title></path>\n", x,
             y - 6, "#1c2733", survey_label(timeline->survey, t));
    }
    return marks;
}

static const struct {
    const char *class, *colour, *name;
} mark_styles[] = {
    [MARK_LEFT_OUT] = {"left-out", COLOUR_LEFT_OUT, "left out"},
    [MARK_UNDECIDED] = {"undecided", COLOUR_SECOND, "undecided"},
    [MARK_FAILS] = {"fails", COLOUR_ALARM, "not carried"},
};

/* A dot on each matrix with this mark, but only one in each small square. Returns how many matrices have it.
 */
static int draw_dots(Buffer *page, const Plot *plot, MatrixMark mark)
{
    enum { SQUARE = 3, ACROSS = DRAWING_WIDTH / SQUARE + 1, DOWN = HEIGHT / SQUARE + 1 };
    const Timeline *timeline = plot->timeline;
    bool *taken = NEW(bool, ACROSS *DOWN);
    int count = 0;
    for (int t = 0; timeline->marks && t < timeline->survey->count; t++) {
        if (timeline->marks[t] != mark)
            continue;
        if (count++ == 0)
            html(
                page, "<path class='%s' fill='none' stroke='%s' stroke-width='%d' stroke-linecap='round' d='",
                mark_styles[mark].class, mark_styles[mark].colour, plot->points.count <= FEW_POINTS ? 10 : 4);
        double x = chart_x(&plot->chart, place_of(plot, t));
        double y = greater(chart_y(&plot->chart, timeline->values[t] * timeline->factor), plot->chart.top);
        bool *square = &taken[(int)x / SQUARE * DOWN + (int)y / SQUARE];
        if (!*square)
            html(page, "M%.0f %.0fh0", x, y);
        *square = true;
    }
    buffer_text(page, count ? "'/>\n" : "");
    free(taken);
    return count;
}

static void draw_axis(Buffer *page, const Plot *plot)
{
    const Survey *survey = plot->timeline->survey;
    if (plot->clock != CLOCK_NONE || survey->count > NAMED_POINTS) {
        time_axis_draw(page, &plot->chart, plot->clock);
        return;
    }
    for (int t = 0; t < survey->count; t++)
        chart_tick(page, &plot->chart, t + 1, caption_of(survey_label(survey, t), 90 / survey->count).text);
}

static void draw_key(Buffer *page, const Plot *plot, int marks, const int *dots)
{
    html(page, "<div class='key'>");
    if (plot->merged) {
        chart_key(page, COLOUR_MAIN, 2, "mean of neighbouring matrices");
        chart_key(page, COLOUR_LIGHT, 10, "their least to greatest");
    }
    if (plot->timeline->survey->gaps.count)
        chart_key(page, COLOUR_GAP, 10, "gap");
    if (plot->timeline->limit > 0)
        chart_key(page, COLOUR_ALARM, 1, "limit");
    for (int mark = MARK_FAILS; mark > MARK_NONE; mark--)
        if (dots[mark])
            html(page, "<span><b style='color:%s'>&#9679;</b> %s: %s</span>", mark_styles[mark].colour,
                 mark_styles[mark].name, figure_text(dots[mark], 1).text);
    if (marks)
        html(page, "<span><b style='color:%s'>&#9650;</b> outlier, if need be off the scale</span>",
             "#1c2733");
    html(page, "</div>");
}

static void plot_init(Plot *plot, const Timeline *timeline)
{
    const Survey *survey = timeline->survey;
    *plot = (Plot){.timeline = timeline, .clock = survey->clock, .marked = NEW(bool, survey->count)};
    plot->span =
        (Range){place_of(plot, survey_nth(survey, 0)), place_of(plot, survey_nth(survey, survey->count - 1))};
    if (plot->clock == CLOCK_NONE || plot->span.high <= plot->span.low) {
        plot->clock = CLOCK_NONE;
        plot->span = (Range){0.5, survey->count + 0.5};
    }
    for (int t = 0; t < survey->count; t++)
        plot->marked[t] = isinf(timeline->values[t]);
    for (int i = 0; i < survey->outliers.count; i++)
        plot->marked[survey->outliers.at[i]] = true;
    gather_points(plot);
}

void timeline_draw(Buffer *page, const Timeline *timeline)
{
    Plot plot;
    plot_init(&plot, timeline);
    double limit = timeline->limit * timeline->factor, top = limit;
    for (int i = 0; i < plot.points.count; i++)
        top = greater(top, plot.points.at[i].high);
    plot.chart = chart_begin(page, plot.span, (Range){0, top}, HEIGHT, timeline->title);
    draw_gaps(page, &plot);
    draw_axis(page, &plot);
    if (limit > 0)
        html(page, "<path d='M%.1f %.1fH%.1f' stroke='%s'/>\n", plot.chart.left, chart_y(&plot.chart, limit),
             plot.chart.right, COLOUR_ALARM);
    if (plot.merged)
        draw_band(page, &plot);
    bool few = plot.points.count <= FEW_POINTS;
    if (!timeline->scattered)
        draw_means(page, &plot, true, plot.merged ? 1.1 : 1.6);
    if (timeline->scattered || few)
        draw_means(page, &plot, false, few ? 7 : 4);
    int dots[LENGTH(mark_styles)] = {0};
    for (MatrixMark mark = MARK_LEFT_OUT; mark <= MARK_FAILS; mark++)
        dots[mark] = draw_dots(page, &plot, mark);
    int marks = draw_marks(page, &plot);
    chart_caption(page);
    draw_key(page, &plot, marks, dots);
    chart_end(page);
    free(plot.marked);
    free(plot.points.at);
}
