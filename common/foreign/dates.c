#include "foreign/dates.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/memory.h"
#include "base/number.h"

const char *const date_style_names[] = {"auto", "dmy", "mdy", "ymd", "epoch", "excel", "text", NULL};

enum { MOST_NUMBERS = 6, LONGEST_DATE = 64, EXCEL_1970 = 25569, FIRST_YEAR = 1970, LAST_YEAR = 2099 };

static const char digits[] = "0123456789";

/* A text taken apart. `numbers` are those outside a time written with colons. */
typedef struct {
    int numbers[MOST_NUMBERS], widths[MOST_NUMBERS], count;
    char separator; /* after the first number */
    int month;      /* where it is named */
    bool timed, zoned, has_weekday;
    int hour, minute, second, zone; /* the zone in seconds east of UTC */
    char fraction[11];              /* of a second, with its point */
} Parts;

static int take_digits(const char **at, size_t width)
{
    int value = 0;
    for (; width; width--)
        value = 10 * value + (*(*at)++ - '0');
    return value;
}

/* h:mm[:ss[.fff]] */
static bool take_clock(const char **at, Parts *parts)
{
    parts->hour = take_digits(at, strspn(*at, digits));
    if (parts->timed || strspn(++*at, digits) != 2)
        return false;
    parts->timed = true;
    parts->minute = take_digits(at, 2);
    if (**at != ':')
        return true;
    if (strspn(++*at, digits) != 2)
        return false;
    parts->second = take_digits(at, 2);
    size_t decimals = **at == '.' || **at == ',' ? strspn(*at + 1, digits) : 0, kept = decimals;
    while (kept && (kept > 9 || (*at)[kept] == '0'))
        kept--;
    if (kept)
        snprintf(parts->fraction, sizeof parts->fraction, ".%.*s", (int)kept, *at + 1);
    *at += decimals + (decimals > 0);
    return true;
}

/* +h, +hh, +hhmm or +hh:mm */
static bool take_offset(const char **at, Parts *parts)
{
    int sign = *(*at)++ == '-' ? -1 : 1;
    size_t width = strspn(*at, digits);
    if (width != 1 && width != 2 && width != 4)
        return false;
    int hours = take_digits(at, width == 4 ? 2 : width), minutes = 0;
    *at += **at == ':';
    if (strspn(*at, digits) == 2)
        minutes = take_digits(at, 2);
    parts->zone = sign * (hours * HOUR + minutes * MINUTE);
    parts->zoned = true;
    return hours <= 14 && minutes < 60;
}

static bool add_number(Parts *parts, const char **at, size_t width)
{
    if (parts->count == MOST_NUMBERS)
        return false;
    parts->widths[parts->count] = (int)width;
    parts->numbers[parts->count++] = take_digits(at, width);
    return true;
}

/* A run of digits is one number, or several written together: YYYYMMDD, then hhmm or hhmmss. */
static bool take_numbers(const char **at, Parts *parts)
{
    size_t width = strspn(*at, digits);
    if (width <= 2 && (*at)[width] == ':')
        return take_clock(at, parts);
    if (!parts->count)
        parts->separator = (*at)[width];
    bool packed_date = !parts->count && width >= 8, packed_time = parts->count == 3 && width > 2;
    if (!packed_date && !packed_time)
        return width <= 4 && add_number(parts, at, width);
    const char *end = *at + width;
    bool ok = width % 2 == 0 && (!packed_date || add_number(parts, at, 4));
    while (ok && *at < end)
        ok = add_number(parts, at, 2);
    return ok;
}

/* Which of the names the word is, whole or cut to three letters or more, from 1; or 0. */
static int find_name(const char *word, size_t length, const char *names)
{
    for (int i = 1; *names && length >= 3; i++) {
        if (strncasecmp(word, names, length) == 0)
            return i;
        names += strcspn(names, " ") + 1;
    }
    return 0;
}

static bool is_word(const char *word, size_t length, const char *wanted)
{
    return length == strlen(wanted) && strncasecmp(word, wanted, length) == 0;
}

/* Zones whose letters mean different things in different countries (CST, IST) are left out. */
static bool take_zone_name(const char *word, size_t length, Parts *parts)
{
    static const struct {
        const char *name;
        int hours;
    } zones[] = {{"Z", 0},    {"UTC", 0},  {"GMT", 0},  {"WET", 0}, {"WEST", 1}, {"CET", 1},
                 {"CEST", 2}, {"EET", 2},  {"EEST", 3}, {"JST", 9}, {"EST", -5}, {"EDT", -4},
                 {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7}};
    for (int i = 0; i < LENGTH(zones); i++)
        if (is_word(word, length, zones[i].name)) {
            parts->zone = parts->zoned ? parts->zone : zones[i].hours * HOUR;
            return parts->zoned = true;
        }
    return false;
}

static bool take_word(const char **at, Parts *parts)
{
    static const char *const fillers[] = {"T", "at", "of", "st", "nd", "rd", "th"};
    const char *word = *at;
    while (isalpha((unsigned char)**at) ||
           (**at == '.' && *at == word + 1 && tolower((unsigned char)(*at)[1]) == 'm'))
        ++*at;
    size_t length = (size_t)(*at - word);
    for (int i = 0; i < LENGTH(fillers); i++)
        if (is_word(word, length, fillers[i]))
            return parts->count > 0;
    bool after_noon = is_word(word, length, "pm") || is_word(word, length, "p.m");
    if (after_noon || is_word(word, length, "am") || is_word(word, length, "a.m")) {
        bool valid = parts->timed && parts->hour <= 12;
        parts->hour = parts->hour % 12 + 12 * after_noon;
        return valid;
    }
    if (find_name(word, length, "monday tuesday wednesday thursday friday saturday sunday "))
        return parts->has_weekday = true;
    int month =
        find_name(word, length,
                  "january february march april may june july august september october november december ");
    if (!month || parts->month)
        return take_zone_name(word, length, parts);
    parts->month = month;
    return true;
}

static bool take_apart(const char *at, Parts *parts)
{
    bool ok = strnlen(at, LONGEST_DATE) < LONGEST_DATE;
    while (ok && *at) {
        bool has_time = parts->timed || parts->count >= 5;
        bool starts_offset = *at == '+' || (*at == '-' && (parts->timed || parts->count == MOST_NUMBERS));
        if (isdigit((unsigned char)*at))
            ok = take_numbers(&at, parts);
        else if (isalpha((unsigned char)*at))
            ok = take_word(&at, parts);
        else if (has_time && starts_offset)
            ok = take_offset(&at, parts);
        else if (strncmp(at, "\u202f", 3) == 0 || strncmp(at, "\u00a0", 2) == 0)
            at += *at == '\xc2' ? 2 : 3;
        else
            ok = strchr(" -/.,_():", *at++) != NULL;
    }
    return ok;
}

/* Takes the numbers after the date's own as its time: 2005-01-01-00-30. */
static bool take_trailing_time(Parts *parts)
{
    int own = parts->month ? 2 : 3;
    if (parts->count <= own)
        return true;
    if (parts->timed || parts->count > own + 3)
        return false;
    int *fields[] = {&parts->hour, &parts->minute, &parts->second};
    for (int i = own; i < parts->count; i++)
        *fields[i - own] = parts->numbers[i];
    parts->count = own;
    return parts->timed = true;
}

static int full_year(const Parts *parts, int position)
{
    int year = parts->numbers[position];
    return parts->widths[position] == 4 ? year : year + (year < FIRST_YEAR % 100 ? 2000 : 1900);
}

/* A day of -1 makes it the whole month. */
static Date make_date(const Parts *parts, int year, int month, int day)
{
    Date date = {DATE_IMPOSSIBLE, ANY_ORDER, {""}};
    bool midnight = parts->hour == 24 && !parts->minute && !parts->second;
    Civil civil = {year, month, day < 0 ? 1 : day, midnight ? 0 : parts->hour, parts->minute, parts->second};
    int64_t seconds;
    if (year < 1000 || year > 9000 || !civil_to_seconds(civil, &seconds))
        return date;
    date.kind = DATE_KNOWN;
    date.label = timestamp_text(seconds + (midnight ? DAY : 0) - (parts->timed ? parts->zone : 0));
    size_t length = strlen(date.label.text);
    if (!parts->timed)
        date.label.text[strlen(day < 0 ? "YYYY-MM" : "YYYY-MM-DD")] = '\0';
    else if (*parts->fraction)
        snprintf(date.label.text + length, sizeof date.label.text - length, "%s%s",
                 parts->second ? "" : ":00", parts->fraction);
    return date;
}

/* Three numbers that do not start with a whole year. Points go with the day first, unless told otherwise. */
static Date read_in_orders(const Parts *parts, unsigned orders)
{
    const int *n = parts->numbers;
    bool short_year = parts->widths[2] == 2, told = (orders & (orders - 1)) == 0;
    Date readings[] = {[DATES_DMY] = make_date(parts, full_year(parts, 2), n[1], n[0]),
                       [DATES_MDY] = make_date(parts, full_year(parts, 2), n[0], n[1]),
                       [DATES_YMD] = make_date(parts, full_year(parts, 0), n[1], n[2])};
    if (!short_year || (!told && (parts->separator != '-' || parts->widths[0] != 2)))
        orders &= ~(1U << DATES_YMD);
    if (!told && parts->separator == '.' && readings[DATES_DMY].kind == DATE_KNOWN)
        orders &= 1U << DATES_DMY;
    Date date = {DATE_IMPOSSIBLE, 0, {""}};
    for (int order = DATES_DMY; order <= DATES_YMD; order++) {
        if (!(orders >> order & 1) || readings[order].kind != DATE_KNOWN)
            continue;
        bool differs = date.orders && strcmp(date.label.text, readings[order].label.text) != 0;
        date = (Date){differs || date.kind == DATE_DOUBTFUL ? DATE_DOUBTFUL : DATE_KNOWN,
                      date.orders | 1U << order, readings[order].label};
    }
    return date;
}

static Date read_clock(const Parts *parts)
{
    Date date = make_date(parts, FIRST_YEAR, 1, 1);
    if (date.kind != DATE_KNOWN || parts->has_weekday || parts->zoned || parts->hour == 24)
        return (Date){0};
    char *time = strchr(date.label.text, 'T') + 1;
    memmove(date.label.text, time, strlen(time) + 1);
    date.kind = DATE_CLOCK;
    return date;
}

Date date_read(const char *text, unsigned orders)
{
    Parts parts = {0};
    if (!text[strspn(text, digits)] || !take_apart(text, &parts) || !take_trailing_time(&parts))
        return (Date){0};
    const int *n = parts.numbers, *width = parts.widths;
    int year = width[0] == 4 ? 0 : parts.count - 1; /* its position, unless the order says otherwise */
    if (!parts.count)
        return parts.timed && !parts.month ? read_clock(&parts) : (Date){0};
    if (width[year] != 4 && width[year] != 2)
        return (Date){0};
    if (parts.month && parts.count == 2)
        return make_date(&parts, full_year(&parts, year), parts.month, n[1 - year]);
    if (parts.count == 3 && year == 0)
        return make_date(&parts, n[0], n[1], n[2]);
    if (parts.count == 3)
        return read_in_orders(&parts, orders);
    bool is_month =
        !parts.timed && width[year] == 4 && (parts.month || (parts.count == 2 && parts.separator != '.'));
    Date month = make_date(&parts, n[year], parts.month ? parts.month : n[year == 0], -1);
    return is_month && month.kind == DATE_KNOWN ? month : (Date){0};
}

static Date date_of_seconds(double seconds)
{
    if (!(seconds >= 0 && seconds < 2e11))
        return (Date){0};
    int64_t milliseconds = llround(seconds * 1000);
    Civil civil = civil_from_seconds(milliseconds / 1000);
    Parts parts = {.timed = true, .hour = civil.hour, .minute = civil.minute, .second = civil.second};
    if (milliseconds % 1000)
        snprintf(parts.fraction, sizeof parts.fraction, "%.4s",
                 number_exact((double)(milliseconds % 1000) / 1000).text + 1);
    return make_date(&parts, civil.year, civil.month, civil.day);
}

/* YYYYMMDD[hh[mm[ss]]], in a year that a measurement can have. */
static Date read_packed(const char *text)
{
    Parts parts = {0};
    if (text[strspn(text, digits)] || !take_apart(text, &parts) || parts.count < 3 ||
        !take_trailing_time(&parts) || parts.numbers[0] < FIRST_YEAR || parts.numbers[0] > LAST_YEAR)
        return (Date){0};
    return make_date(&parts, parts.numbers[0], parts.numbers[1], parts.numbers[2]);
}

Date date_from_number(const char *text, DateStyle style)
{
    double number;
    if (!number_parse(text, &number))
        return (Date){0};
    if (style == DATES_EXCEL)
        return date_of_seconds(round((number - EXCEL_1970) * DAY));
    Date packed = style == DATES_EPOCH ? (Date){0} : read_packed(text);
    if (packed.kind == DATE_KNOWN)
        return packed;
    /* Seconds from 1989 to 2096, or as many milli-, micro- or nanoseconds. */
    for (int step = 0; step < 4; step++) {
        double seconds = number / pow(1000, step);
        if (seconds >= 6e8 && seconds < 4e9)
            return date_of_seconds(seconds);
    }
    return style == DATES_EPOCH ? date_of_seconds(number) : packed;
}

/* The whole of `text`, which starts with a digit. */
static Date read_name_part(const char *text)
{
    if (strlen(text) == strlen("YYYYMM") && !text[strspn(text, digits)]) {
        int year = take_digits(&text, 4), month = take_digits(&text, 2);
        return year >= FIRST_YEAR && year <= LAST_YEAR ? make_date(&(Parts){0}, year, month, -1) : (Date){0};
    }
    if (!text[strspn(text, digits)])
        return date_from_number(text, DATES_AUTO);
    bool starts_with_year = strspn(text, digits) >= 4 && (!strncmp(text, "19", 2) || !strncmp(text, "20", 2));
    return starts_with_year ? date_read(text, ANY_ORDER) : (Date){0};
}

Date date_in_name(const char *name)
{
    for (const char *start = name; *(start += strcspn(start, digits)); start += strspn(start, digits)) {
        char part[LONGEST_DATE];
        snprintf(part, sizeof part, "%.*s", (int)strspn(start, "0123456789-_.:T "), start);
        for (size_t length = strlen(part); length && !isdigit((unsigned char)part[length - 1]);)
            part[--length] = '\0';
        Date date = read_name_part(part);
        if (date.kind == DATE_KNOWN)
            return date;
    }
    return (Date){0};
}

/* Reads h:mm or hh:mm, with any seconds. Returns its end, or NULL. */
static const char *scan_clock(const char *at, int *seconds)
{
    Parts parts = {0};
    size_t width = strspn(at, digits);
    if (width < 1 || width > 2 || at[width] != ':' || !take_clock(&at, &parts))
        return NULL;
    *seconds = parts.hour * HOUR + parts.minute * MINUTE + parts.second;
    return at;
}

TimeRange date_range(const char *text)
{
    static const char *const dashes[] = {"-", " - ", "–", " – ", " to ", "/", " / "};
    const char *colon = strchr(text, ':'), *clock = colon;
    while (clock && clock > text && isdigit((unsigned char)clock[-1]))
        clock--;
    TimeRange range = {0};
    const char *end = clock && clock > text ? scan_clock(clock, &range.start) : NULL;
    for (int i = 0; end && *end && i < LENGTH(dashes); i++) {
        const char *rest = end + strlen(dashes[i]);
        if (strncmp(end, dashes[i], strlen(dashes[i])) != 0 || !isdigit((unsigned char)*rest) ||
            !strchr(rest, ':'))
            continue;
        const char *last = scan_clock(rest, &range.end);
        range.may_be_zone = i == 0 && last && last - rest <= (int)strlen("hh:mm");
        range.length = (size_t)(end - text);
    }
    char start[LONGEST_DATE];
    if (!range.length || range.length >= sizeof start)
        return (TimeRange){0};
    snprintf(start, sizeof start, "%.*s", (int)range.length, text);
    return date_read(start, ANY_ORDER).kind >= DATE_DOUBTFUL ? range : (TimeRange){0};
}
