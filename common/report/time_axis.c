#include "report/timeline.h"

enum { MOST_TICKS = 9, FIRST_MONDAY = 4 * DAY, MONTH = 30 * DAY };

static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                     "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

static void mark_positions(Buffer *page, const Chart *chart)
{
    int step = (int)ceil(chart_step(chart->x.high - chart->x.low, MOST_TICKS));
    for (int position = step; position <= chart->x.high; position += step)
        chart_tick(page, chart, position, figure_text(position, 1).text);
    chart_x_title(page, chart, "Matrix");
}

static void mark_months(Buffer *page, const Chart *chart)
{
    double span = (chart->x.high - chart->x.low) / MONTH;
    int step = span <= MOST_TICKS ? 1 : span <= 2 * MOST_TICKS ? 2 : span <= 3 * MOST_TICKS ? 3 : 6;
    if (span > 6 * MOST_TICKS)
        step = 12 * (int)ceil(chart_step(span / 12, MOST_TICKS));
    int64_t seconds;
    for (int month = 12 * civil_from_seconds((int64_t)chart->x.low).year;
         civil_to_seconds((Civil){.year = month / 12, .month = month % 12 + 1, .day = 1}, &seconds) &&
         (double)seconds <= chart->x.high;
         month += step) {
        char text[32];
        snprintf(text, sizeof text, "%s %d", months[month % 12], month / 12);
        if ((double)seconds >= chart->x.low)
            chart_tick(page, chart, (double)seconds, text + (step >= 12 ? 4 : 0));
    }
}

static TimeText tick_text(Clock clock, int64_t seconds, int step)
{
    TimeText text = clock_text(clock, seconds);
    Civil civil = civil_from_seconds(seconds);
    if (clock == CLOCK_WEEK && step >= DAY)
        text.text[3] = '\0';
    else if (clock == CLOCK_CALENDAR && seconds % DAY == 0)
        snprintf(text.text, sizeof text.text, "%d %s", civil.day, months[civil.month - 1]);
    else if (clock == CLOCK_CALENDAR)
        text = clock_text(CLOCK_DAY, clock_phase(clock, seconds, DAY));
    return text;
}

static void mark_times(Buffer *page, const Chart *chart, Clock clock)
{
    static const int steps[] = {1,       10,       MINUTE,   5 * MINUTE, 15 * MINUTE, 30 * MINUTE,
                                HOUR,    2 * HOUR, 3 * HOUR, 6 * HOUR,   12 * HOUR,   DAY,
                                2 * DAY, 4 * DAY,  WEEK,     2 * WEEK};
    int choice = 0;
    while (choice < LENGTH(steps) - 1 && (chart->x.high - chart->x.low) / steps[choice] > MOST_TICKS)
        choice++;
    int step = steps[choice], origin = step >= WEEK ? FIRST_MONDAY : 0;
    for (int64_t at = origin + step * (int64_t)ceil((chart->x.low - origin) / step);
         (double)at <= chart->x.high; at += step)
        chart_tick(page, chart, (double)at, tick_text(clock, at, step).text);
}

void time_axis_draw(Buffer *page, const Chart *chart, Clock clock)
{
    if (clock == CLOCK_NONE) {
        mark_positions(page, chart);
    } else if (chart->x.high - chart->x.low > 4 * MONTH) {
        mark_months(page, chart);
    } else {
        mark_times(page, chart, clock);
        Civil start = civil_from_seconds((int64_t)chart->x.low);
        char title[64];
        snprintf(title, sizeof title, "UTC, from %d %s %d", start.day, months[start.month - 1], start.year);
        if (clock == CLOCK_CALENDAR)
            chart_x_title(page, chart, title);
    }
}
