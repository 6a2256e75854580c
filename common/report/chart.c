#include "report/chart.h"

#include "base/vector.h"

enum { TITLE_ROOM = 28, AXIS_ROOM = 42, LEFT_ROOM = 68, RIGHT_ROOM = 34, FONT = 12 };

double chart_step(double span, int most)
{
    double rough = span / most, power = pow(10, floor(log10(rough)));
    return power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
}

double chart_x(const Chart *chart, double x)
{
    return chart->left + (chart->right - chart->left) * (x - chart->x.low) / (chart->x.high - chart->x.low);
}

double chart_y(const Chart *chart, double y)
{
    return chart->bottom - (chart->bottom - chart->top) * (y - chart->y.low) / (chart->y.high - chart->y.low);
}

Chart chart_begin(Buffer *page, Range x, Range y, int height, const char *y_title)
{
    if (y.high - y.low <= 1e-6 * fabs(y.high) + 1e-300)
        y = y.high > 1e-300 ? (Range){0.95 * y.high, 1.05 * y.high} : (Range){0, 1};
    double step = chart_step(y.high - y.low, 6), first = floor(y.low / step + 1e-6);
    int steps = (int)(ceil(y.high / step - 1e-6) - first);
    Chart chart = {x,          {first * step, (first + steps) * step},
                   LEFT_ROOM,  DRAWING_WIDTH - RIGHT_ROOM,
                   TITLE_ROOM, height - AXIS_ROOM};
    for (int i = 0; i <= steps; i++)
        chart.left =
            greater(chart.left, 14 + FONT * caption_of(figure_text((first + i) * step, 9).text, 24).width);
    html(page, "<figure><svg viewBox='0 0 %d %d' role='img' aria-label='%s'>\n<text y='12'>%s</text>\n",
         DRAWING_WIDTH, height, y_title, caption_of(y_title, 100).text);
    for (int i = 0; i <= steps; i++) {
        double at = chart_y(&chart, (first + i) * step);
        html(page,
             "<path d='M%.1f %.1fH%.1f' stroke='%s'/><text x='%.1f' y='%.1f' text-anchor='end'>%s</text>\n",
             chart.left, at, chart.right, i ? "#e6eaef" : COLOUR_GREY, chart.left - 8, at + 4,
             figure_text((first + i) * step, 9).text);
    }
    return chart;
}

void chart_caption(Buffer *page)
{
    html(page, "</svg>\n<figcaption>");
}

void chart_end(Buffer *page)
{
    html(page, "</figcaption></figure>\n");
}

void chart_tick(Buffer *page, const Chart *chart, double x, const char *text)
{
    double at = chart_x(chart, x), half = FONT * caption_of(text, 40).width / 2;
    html(page, "<path d='M%.1f %.1fv5' stroke='%s'/><text x='%.1f' y='%.1f' text-anchor='middle'>%s</text>\n",
         at, chart->bottom, COLOUR_GREY, lesser(greater(at, half), DRAWING_WIDTH - half), chart->bottom + 19,
         text);
}

void chart_x_title(Buffer *page, const Chart *chart, const char *title)
{
    html(page, "<text x='%.1f' y='%.1f' text-anchor='middle'>%s</text>\n", (chart->left + chart->right) / 2,
         chart->bottom + 37, title);
}

void chart_key(Buffer *page, const char *colour, double thickness, const char *text)
{
    html(page, "<span><i style='background:%s;height:%.1fpx'></i>%s</span>", colour, thickness, text);
}
