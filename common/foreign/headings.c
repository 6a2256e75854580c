#include "foreign/headings.h"

#include <stdio.h>
#include <strings.h>

#include "base/unit.h"
#include "foreign/names.h"

enum { LONGEST_HEADING = 200 };

/* A heading with its full-width and other compatibility characters in their plain form. */
typedef struct {
    char text[LONGEST_HEADING];
} PlainHeading;

static PlainHeading plain_heading(const char *heading)
{
    PlainHeading plain;
    char *changed = name_is_ascii(heading) ? NULL : name_compatible(heading);
    const char *text = changed ? changed : heading;
    size_t length = strnlen(text, sizeof plain.text - 1);
    memcpy(plain.text, text, length);
    plain.text[length] = '\0';
    free(changed);
    return plain;
}

static char lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static bool is_compared(char c)
{
    return (lower_case(c) >= 'a' && lower_case(c) <= 'z') || (c >= '0' && c <= '9') || (c & 0x80);
}

/* What follows the first name of the list, where the letters start with it; or NULL. */
static const char *after_name(const char *letters, const char *names)
{
    for (; *names && *names != '|'; names++)
        if (is_compared(*names) && *letters++ != lower_case(*names))
            return NULL;
    return letters;
}

static const char *next_name(const char *names)
{
    while (*names && *names++ != '|')
        continue;
    return names;
}

/* What follows a word that adds nothing to a name, or NULL. */
static const char *after_filler(const char *letters)
{
    static const char *const fillers[] = {
        "node",    "site", "router", "pop",  "city", "location", "hostname", "host",   "device", "peer",
        "address", "addr", "ipv4",   "ipv6", "ip",   "name",     "id",       "object", "asn",    "as"};
    for (int i = 0; i < LENGTH(fillers); i++)
        if (*letters == *fillers[i] && strncmp(letters, fillers[i], strlen(fillers[i])) == 0)
            return letters + strlen(fillers[i]);
    return NULL;
}

static void mark_fillers(HeadingKey *key)
{
    size_t length = strlen(key->letters);
    key->starts = 1;
    key->ends = 1ULL << length;
    for (const char *at = key->letters; (at = after_filler(at));)
        key->starts |= 1ULL << (at - key->letters);
    for (size_t i = length; i-- > 1;) {
        const char *rest = after_filler(key->letters + i);
        if (rest && key->ends >> (rest - key->letters) & 1)
            key->ends |= 1ULL << i;
    }
}

HeadingKey heading_key(const char *heading)
{
    HeadingKey key = {0};
    if (strchr(heading, '>') && strncasecmp(heading, "capacity ", strlen("capacity ")) != 0) /* a pair */
        return key;
    PlainHeading plain = plain_heading(heading);
    size_t start = 0, end = 0, length = 0, bracket = strcspn(plain.text, "([");
    Unit unit = unit_find(plain.text, &start, &end);
    if (start >= 4 && strchr(" _", plain.text[start - 4]) && strncmp(plain.text + start - 3, "in", 2) == 0 &&
        bracket > start)
        start -= 4;
    for (size_t i = 0; plain.text[i] && (i < bracket || !bracket) && length + 1 < sizeof key.letters; i++)
        if ((i < start || i >= end) && is_compared(plain.text[i]))
            key.letters[length++] = lower_case(plain.text[i]);
    if (!length && unit.kind != UNIT_NONE)
        snprintf(key.letters, sizeof key.letters, unit.kind == UNIT_RATE ? "rate" : "volume");
    mark_fillers(&key);
    return key;
}

static bool is_loosely(const HeadingKey *key, const char *name)
{
    for (int start = 0; start < (int)sizeof key->letters && key->starts >> start; start++) {
        const char *rest = key->starts >> start & 1 ? after_name(key->letters + start, name) : NULL;
        if (rest && key->ends >> (rest - key->letters) & 1)
            return true;
    }
    return false;
}

int heading_rank(const HeadingKey *key, const char *names)
{
    for (int rank = 0; *names && *key->letters; rank++, names = next_name(names)) {
        if (*names == '~' && is_loosely(key, names + 1))
            return rank + LOOSE_RANK;
        const char *rest = *names == '~' ? NULL : after_name(key->letters, names);
        if (rest && !*rest)
            return rank;
    }
    return -1;
}

bool heading_is(const char *heading, const char *names)
{
    HeadingKey key = heading_key(heading);
    return heading_rank(&key, names) >= 0;
}

bool heading_mentions(const char *heading, const char *words)
{
    HeadingKey key = heading_key(heading);
    for (; *words; words = next_name(words))
        for (const char *at = key.letters; *at; at++)
            if (after_name(at, words))
                return true;
    return false;
}

/* With a word like these beside it, a unit is not what it seems. */
static bool has_multiple(const char *text)
{
    static const char *const endings[] = {"housand", "illion", "undred"};
    for (int i = 0; i < LENGTH(endings); i++)
        if (strstr(text, endings[i]))
            return true;
    return false;
}

Unit heading_find_unit(const char *heading)
{
    PlainHeading plain = plain_heading(heading);
    size_t start, end, bracket = heading_brackets(plain.text);
    Unit unit = bracket ? unit_find(plain.text + bracket, &start, &end) : (Unit){0};
    if (unit.kind == UNIT_NONE)
        unit = unit_find(plain.text, &start, &end);
    if (unit.kind == UNIT_NONE && bracket)
        unit = unit_read(plain.text + bracket + strspn(plain.text + bracket, " "));
    return has_multiple(plain.text) ? unit_read(plain.text) : unit;
}

/* The length of the one of these texts that ends at `end`, or 0. */
static size_t ends_with(const char *text, size_t end, const char *const *endings)
{
    for (; *endings; endings++) {
        size_t length = strlen(*endings);
        if (end >= length && memcmp(text + end - length, *endings, length) == 0)
            return length;
    }
    return 0;
}

static const char *const closers[] = {")", "]", "）", "］", "】", NULL};
static const char *const openers[] = {"(", "[", "（", "［", "【", NULL};
static const char *const gaps[] = {" ", "_", "\u00a0", "\u3000", NULL};

static size_t trim_end(const char *text, size_t end, const char *const *endings)
{
    while (ends_with(text, end, endings))
        end -= ends_with(text, end, endings);
    return end;
}

size_t heading_brackets(const char *heading)
{
    size_t length = strlen(heading), start = ends_with(heading, length, closers) ? length : 0;
    while (start && !ends_with(heading, start, openers))
        start--;
    return start ? trim_end(heading, start - ends_with(heading, start, openers), gaps) : length;
}

const char *heading_unit(const char *heading, size_t *length)
{
    size_t whole = strlen(heading), rest = heading_brackets(heading), start = rest, ignored;
    if (!length)
        length = &ignored;
    *length = whole;
    if (rest == whole) {
        while (start && !ends_with(heading, start, gaps))
            start--;
        rest = trim_end(heading, start, gaps);
    }
    PlainHeading plain = plain_heading(heading + start);
    Unit unit = unit_read(plain.text + strspn(plain.text, " _"));
    if (unit.kind != UNIT_RATE || unit.times != 1)
        return NULL;
    *length = rest >= 3 && strncmp(heading + rest - 3, " in", 3) == 0 ? rest - 3 : rest;
    return unit_spelling(unit.name); /* NOLINT(clang-analyzer-core.StackAddressEscape): a rate's is static */
}

bool is_total(const char *text)
{
    return *text && strchr("CGRSTcgrst", *text) &&
           heading_is(text, "total|totals|sum|subtotal|grand total|row total|column total|summe|gesamt");
}
