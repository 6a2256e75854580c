#include "base/timestamp.h"

#include <stdio.h>
#include <string.h>

static int month_days(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

static int64_t year_start(int year)
{
    int64_t past = year - 1;
    return (365 * past + past / 4 - past / 100 + past / 400 - 719162) * DAY;
}

bool civil_to_seconds(Civil civil, int64_t *seconds)
{
    if (civil.year < 1 || civil.year > 9999 || civil.month < 1 || civil.month > 12 || civil.day < 1 ||
        civil.day > month_days(civil.year, civil.month) || civil.hour < 0 || civil.hour > 23 ||
        civil.minute < 0 || civil.minute > 59 || civil.second < 0 || civil.second > 59)
        return false;
    int days = civil.day - 1;
    for (int month = 1; month < civil.month; month++)
        days += month_days(civil.year, month);
    *seconds = year_start(civil.year) + days * DAY + civil.hour * HOUR + civil.minute * MINUTE + civil.second;
    return true;
}

Civil civil_from_seconds(int64_t seconds)
{
    Civil civil = {.year = 1972 + (int)(seconds / 31556952), .month = 1};
    while (year_start(civil.year) > seconds)
        civil.year--;
    int rest = (int)(seconds - year_start(civil.year));
    for (; civil.month < 12 && rest >= month_days(civil.year, civil.month) * DAY; civil.month++)
        rest -= month_days(civil.year, civil.month) * DAY;
    civil.day = 1 + rest / DAY;
    civil.hour = rest % DAY / HOUR;
    civil.minute = rest % HOUR / MINUTE;
    civil.second = rest % MINUTE;
    return civil;
}

/* Takes one of the `leads`, if any are given, and then exactly `width` digits. */
static bool take(const char **at, const char *leads, int width, int *value)
{
    const char *c = *at;
    if (*leads && (!*c || !strchr(leads, *c++)))
        return false;
    int sum = 0;
    for (int i = 0; i < width; i++, c++) {
        if (*c < '0' || *c > '9')
            return false;
        sum = 10 * sum + (*c - '0');
    }
    *value = sum;
    *at = c;
    return true;
}

/* The zone's offset east of UTC, in seconds. Leaves *at alone where no valid zone stands. */
static int take_zone(const char **at)
{
    const char *c = *at;
    int hours = 0, minutes = 0, sign = *c == '-' ? -1 : 1;
    if (*c == 'Z')
        c++;
    else if (take(&c, "+-", 2, &hours) && !take(&c, ":", 2, &minutes))
        take(&c, "", 2, &minutes);
    if (hours <= 14 && minutes <= 59)
        *at = c;
    return sign * (hours * HOUR + minutes * MINUTE);
}

bool timestamp_parse(const char *text, int64_t *seconds, int64_t *span)
{
    Civil civil = {.day = 1};
    if (!take(&text, "", 4, &civil.year) || !take(&text, "-", 2, &civil.month))
        return false;
    int covered = take(&text, "-", 2, &civil.day) ? DAY : 0, zone = 0;
    if (covered && take(&text, "T ", 2, &civil.hour)) {
        if (!take(&text, ":", 2, &civil.minute))
            return false;
        covered = take(&text, ":", 2, &civil.second) ? 1 : MINUTE;
        if (covered == 1 && *text == '.')
            text += 1 + strspn(text + 1, "0123456789");
        zone = take_zone(&text);
    }
    if (*text || !civil_to_seconds(civil, seconds))
        return false;
    *seconds -= zone;
    if (span)
        *span = covered ? covered : month_days(civil.year, civil.month) * DAY;
    return true;
}

TimeText timestamp_text(int64_t seconds)
{
    Civil c = civil_from_seconds(seconds);
    TimeText time;
    snprintf(time.text, sizeof time.text, "%04d-%02d-%02dT%02d:%02d:%02d", c.year, c.month, c.day, c.hour,
             c.minute, c.second);
    if (c.second == 0)
        time.text[strlen(time.text) - 3] = '\0';
    return time;
}
