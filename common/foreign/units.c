#include "foreign/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "base/number.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "series/rounding.h"

static const struct {
    const char *letter, *word;
} prefixes[] = {{"", ""}, {"k", "kilo"}, {"M", "mega"}, {"G", "giga"}, {"T", "tera"}, {"P", "peta"}};

static const struct {
    const char *words;
    int seconds;
} periods[] = {{"seconds|second|secs|sec|s", 1},
               {"minutes|minute|mins|min", MINUTE},
               {"hours|hour|hr|h", HOUR},
               {"days|day|d", DAY},
               {"weeks|week", WEEK}};

static bool is_letter(char c)
{
    return isalpha((unsigned char)c);
}

/* Whether a word starts at `at`, which is not the start of the text: "Gbps" in "TrafficGbps" too. */
static bool is_boundary(const char *at)
{
    return !is_letter(at[-1]) || !is_letter(*at) ||
           (islower((unsigned char)at[-1]) && isupper((unsigned char)*at));
}

/* Skips the first of these words that stands at *at, in any case. */
static bool take(const char **at, const char *words)
{
    for (size_t length; *words; words += length + (words[length] == '|')) {
        length = strcspn(words, "|");
        if (strncasecmp(*at, words, length) == 0) {
            *at += length;
            return true;
        }
    }
    return false;
}

/* The seconds in "/s", "ps", " per hour" or "/5min"; 0 where no such thing stands at *at. */
static double take_period(const char **at)
{
    const char *next = *at;
    if (take(&next, "ps| s-1|_sec|_s|-s") && is_boundary(next)) {
        *at = next;
        return 1;
    }
    next = *at + strspn(*at, " _-");
    if (!take(&next, "/|per"))
        return 0;
    next += strspn(next, " _-");
    double count = 1;
    if (isdigit((unsigned char)*next) && !(next = number_scan(next, &count)))
        return 0;
    next += *next == ' ';
    for (int i = 0; i < LENGTH(periods) && count >= 1 && count < 1e6; i++) {
        const char *end = next;
        if (take(&end, periods[i].words) && is_boundary(end)) {
            *at = end;
            return count * periods[i].seconds;
        }
    }
    return 0;
}

static int take_prefix(const char **at, bool *binary)
{
    for (int i = 1; i < LENGTH(prefixes); i++) {
        if (take(at, prefixes[i].word))
            return i;
        if (take(at, prefixes[i].letter)) {
            *binary = take(at, "i");
            return i;
        }
    }
    return 0;
}

/* The rate or volume at `text`. Returns its end, or NULL. A lone capital B is a byte, except in MBPS. */
static const char *scan_unit(const char *text, Unit *unit)
{
    const char *at = text;
    if (!*at || !strchr("bBoOkKmMgGtTpP", *at) || !strpbrk(at, "bBoO"))
        return NULL;
    bool binary = false;
    int prefix = take_prefix(&at, &binary);
    const char *base = at;
    bool in_bytes = take(&at, "bytes|byte|octets|octet"), spelt = in_bytes || take(&at, "bits|bit");
    if (!spelt && !take(&at, "b"))
        return NULL;
    in_bytes |= !spelt && *base == 'B' && strncmp(base, "BPS", 3) != 0;
    double period = take_period(&at);
    if (!is_boundary(at) || (!spelt && !prefix && period == 0))
        return NULL;
    *unit = (Unit){period > 0 ? UNIT_RATE : UNIT_VOLUME,
                   .bits = pow(binary ? 1024 : 1000, prefix) * (in_bytes ? 8 : 1),
                   .times = period > 0 ? 1 / period : 1,
                   .vague = period == 0 && !spelt && !in_bytes && islower((unsigned char)*text)};
    snprintf(unit->name, sizeof unit->name, "%s%s%s%s", binary && prefix == 1 ? "K" : prefixes[prefix].letter,
             binary ? "i" : "", in_bytes ? "B" : "bit", period > 0 ? "/s" : "");
    return at;
}

/* The exponent of a power of ten such as 1000, 1,000, x100, 10^6 or 1e6, which it skips; or 0. */
static int take_power(const char **at)
{
    const char *c = *at + (**at == 'x');
    int zeros = 0;
    if (take(&c, "10^|10**|1e+|1e")) {
        for (int digits = 0; digits < 2 && isdigit((unsigned char)*c); digits++)
            zeros = 10 * zeros + (*c++ - '0');
    } else if (take(&c, "1")) {
        for (; *c == '0' || (*c && strchr(",' ", *c) && strncmp(c + 1, "000", 3) == 0); c++)
            zeros += *c == '0';
    }
    if (!zeros || zeros > 15)
        return 0;
    *at = c + (*c == ' ');
    return zeros;
}

/* "100 Mbit/s" and "10^6 bytes" are units too. */
static const char *scan_multiple(const char *text, Unit *unit)
{
    int power = take_power(&text);
    const char *end = scan_unit(text, unit);
    if (end && power)
        unit->times *= pow(10, power);
    return end;
}

static bool read_prefix(const char *text, Unit *unit)
{
    bool binary = false;
    const char *at = text;
    int prefix = strcasecmp(text, "gig") == 0 ? 3 : take_prefix(&at, &binary);
    if (!prefix || binary || *text == 'm' || *text == 'p' ||
        (at > text && *at && !(take(&at, "igE|bE|E") && !*at)))
        return false;
    *unit = (Unit){UNIT_PREFIX, .bits = pow(1000, prefix), .times = 1};
    snprintf(unit->name, sizeof unit->name, "%s", prefixes[prefix].letter);
    return true;
}

Unit unit_read(const char *text)
{
    Unit unit = {UNIT_OTHER, .times = 1}, known;
    size_t length = strlen(text);
    bool bracketed = length >= 2 && strchr("([", *text) && strchr(")]", text[length - 1]);
    snprintf(unit.name, sizeof unit.name, "%.*s", (int)(bracketed ? length - 2 : length), text + bracketed);
    while (!text_is_utf8(unit.name, strlen(unit.name)))
        unit.name[strlen(unit.name) - 1] = '\0';
    const char *end = scan_multiple(strcmp(unit.name, "B") == 0 ? "byte" : unit.name, &known);
    if ((end && !*end) || read_prefix(unit.name, &known))
        return known;
    return *unit.name ? unit : (Unit){0};
}

Unit unit_find(const char *text, size_t *start, size_t *end)
{
    Unit unit;
    for (const char *at = text; *at; at++) {
        bool starts_word = at == text || (is_boundary(at) && !(at[-1] & 0x80) &&
                                          !(isdigit((unsigned char)*at) && isalnum((unsigned char)at[-1])));
        bool is_suffix = strchr("kmgKMG", *at) && strncasecmp(at + 1, "bps", 3) == 0;
        const char *after = starts_word || is_suffix ? scan_multiple(at, &unit) : NULL;
        if (after) {
            *start = (size_t)(at - text);
            *end = (size_t)(after - text);
            return unit;
        }
    }
    return (Unit){0};
}

Unit unit_per_second(Unit volume)
{
    size_t length = strlen(volume.name);
    snprintf(volume.name + length, sizeof volume.name - length, volume.kind == UNIT_PREFIX ? "bit/s" : "/s");
    volume.kind = UNIT_RATE;
    volume.vague = false;
    return volume;
}

Unit unit_of_capacity(Unit unit)
{
    bool is_short = unit.kind == UNIT_PREFIX || (unit.kind == UNIT_VOLUME && strstr(unit.name, "bit"));
    return is_short ? unit_per_second(unit) : unit;
}

bool unit_converts(const Unit *from, const Unit *to)
{
    return from->kind == to->kind && (from->kind != UNIT_OTHER || strcmp(from->name, to->name) == 0);
}

double unit_convert(double amount, const Unit *from, const Unit *to)
{
    if (from->bits == to->bits || isinf(amount))
        return amount;
    return round_off_noise(from->bits > to->bits ? amount * (from->bits / to->bits)
                                                 : amount / (to->bits / from->bits));
}
