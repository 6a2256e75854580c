#include "series/clock.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"

static const char *const weekdays[] = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};

static bool read_time_of_day(const char *text, int64_t *seconds, int64_t *span)
{
    size_t length = strlen(text);
    if ((length != 5 && length != 8) || strspn(text, "0123456789:") != length)
        return false;
    char moment[32];
    snprintf(moment, sizeof moment, "1970-01-01T%s", text);
    return timestamp_parse(moment, seconds, span);
}

Clock clock_read(const char *label, int64_t *seconds, int64_t *span)
{
    if (timestamp_parse(label, seconds, span))
        return CLOCK_CALENDAR;
    if (read_time_of_day(label, seconds, span))
        return CLOCK_DAY;
    for (int day = 0; day < LENGTH(weekdays); day++) {
        if (strncasecmp(label, weekdays[day], 3) != 0)
            continue;
        *seconds = 0;
        if (span)
            *span = DAY;
        if (label[3] && (label[3] != ' ' || !read_time_of_day(label + 4, seconds, span)))
            break;
        *seconds += day * DAY;
        return CLOCK_WEEK;
    }
    return CLOCK_NONE;
}

TimeText clock_text(Clock clock, int64_t seconds)
{
    TimeText full = timestamp_text(seconds), part;
    if (clock == CLOCK_CALENDAR)
        return full;
    const char *time_of_day = strchr(full.text, 'T') + 1;
    if (clock == CLOCK_WEEK)
        snprintf(part.text, sizeof part.text, "%s %.8s", weekdays[clock_phase(clock, seconds, WEEK) / DAY],
                 time_of_day);
    else
        snprintf(part.text, sizeof part.text, "%.8s", time_of_day);
    return part;
}

int clock_phase(Clock clock, int64_t seconds, int period)
{
    if (clock == CLOCK_CALENDAR)
        seconds += 3 * DAY; /* 1970 began on a Thursday */
    return (int)((seconds % period + period) % period);
}

static const struct {
    const char *name;
    int seconds;
} units[] = {{"d", DAY}, {"h", HOUR}, {"min", MINUTE}, {"s", 1}, {"m", MINUTE}, {"w", WEEK}};

bool duration_parse(const char *text, int *seconds)
{
    double count;
    const char *unit = number_scan(text, &count);
    for (int i = 0; unit && i < LENGTH(units); i++) {
        double length = count * units[i].seconds;
        if (strcmp(unit, units[i].name) == 0 && length >= 1 && length <= 366.0 * DAY &&
            fabs(length - round(length)) < 1e-6) {
            *seconds = (int)round(length);
            return true;
        }
    }
    return false;
}

TimeText duration_text(int64_t seconds)
{
    TimeText duration = {"0s"};
    size_t length = 0;
    for (int i = 0; seconds > 0; seconds %= units[i++].seconds)
        if (seconds >= units[i].seconds)
            length += (size_t)snprintf(duration.text + length, sizeof duration.text - length, "%s%d%s",
                                       length ? " " : "", (int)(seconds / units[i].seconds), units[i].name);
    return duration;
}
