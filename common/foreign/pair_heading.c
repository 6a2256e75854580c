/* A pair in one text: A>B, A -> B (Gbit/s), or a dashboard's {src="A", dst="B"}. */
#include "foreign/headings.h"

const char *const pair_separators[] = {" to ", "_to_", "_", "-", "–", "|", ":", "/", NULL};

/* The length of the separator at `at`, or 0. */
static size_t separator_at(const char *at, int separator, bool *both_ways)
{
    /* The longer stand before the shorter. */
    static const char *const arrows[] = {"<->", "<>", "↔", "-->", "->", "=>", ">", "→", NULL};
    enum { TWO_WAY_ARROWS = 3 };
    const char *const one[] = {separator == PAIR_ARROWS ? NULL : pair_separators[separator], NULL};
    const char *const *texts = separator == PAIR_ARROWS ? arrows : one;
    for (int i = 0; texts[i]; i++)
        if (*at == *texts[i] && strncmp(at, texts[i], strlen(texts[i])) == 0) {
            *both_ways = separator == PAIR_ARROWS && i < TWO_WAY_ARROWS;
            return strlen(texts[i]);
        }
    return 0;
}

/* A name in quotes, within which a quote is doubled. Returns what follows, or NULL. */
static const char *take_quoted(const char *at, const char *end, Buffer *name)
{
    for (at++; at < end && (*at != '"' || at[1] == '"'); at += 1 + (*at == '"'))
        buffer_add(name, at, 1);
    return at < end ? at + 1 + strspn(at + 1, " ") : NULL;
}

static void add_trimmed(Buffer *name, const char *start, const char *end)
{
    while (end > start && end[-1] == ' ')
        end--;
    buffer_add(name, start, (size_t)(end - start));
}

static const char *take_name(const char *at, const char *end, int separator, Buffer *name)
{
    bool ignored;
    buffer_clear(name);
    while (at < end && *at == ' ')
        at++;
    if (*at == '"')
        return take_quoted(at, end, name);
    const char *start = at;
    while (at < end && !separator_at(at, separator, &ignored))
        at++;
    add_trimmed(name, start, at);
    return at;
}

static bool read_names(const char *text, const char *end, int separator, PairHeading *pair)
{
    const char *at = take_name(text, end, separator, &pair->names[0]);
    size_t length = at && at < end ? separator_at(at, separator, &pair->both_ways) : 0;
    at = length ? take_name(at + length, end, separator, &pair->names[1]) : NULL;
    return at && at >= end;
}

/* KEY=VALUE or KEY: VALUE, parted by commas. What stands before a brace is the name of the series. */
static void read_tags(const char *text, const char *end, PairHeading *pair)
{
    const char *brace = strchr(text, '{');
    Buffer key = {0}, other = {0};
    buffer_clear(&pair->names[0]);
    buffer_clear(&pair->names[1]);
    for (const char *at = brace ? brace + 1 : text; at && at < end; at = at ? at + 1 : NULL) {
        const char *sign = at + strcspn(at, "=:,");
        buffer_clear(&key);
        add_trimmed(&key, at, sign);
        at = sign;
        if (!*sign || *sign == ',')
            continue;
        Buffer *name = heading_is(key.bytes, SOURCE_HEADINGS)   ? &pair->names[0]
                       : heading_is(key.bytes, TARGET_HEADINGS) ? &pair->names[1]
                                                                : &other;
        const char *value = sign + 1 + strspn(sign + 1, " ");
        buffer_clear(name);
        at = *value == '"' ? take_quoted(value, end, name) : value + strcspn(value, ",}");
        if (*value != '"')
            add_trimmed(name, value, at < end ? at : end);
    }
    free(key.bytes);
    free(other.bytes);
}

bool pair_heading_read(const char *text, int separator, PairHeading *pair)
{
    size_t length;
    pair->unit = heading_unit(text, &length);
    pair->both_ways = false;
    if (!read_names(text, text + length, separator, pair)) {
        if (separator != PAIR_ARROWS || !strchr(text, ',') || !strpbrk(text, "=:"))
            return false;
        read_tags(text, text + length, pair);
        char *series = text_format("%.*s", strchr(text, '{') ? (int)strcspn(text, "{") : 0, text);
        pair->unit = pair->unit ? pair->unit : heading_unit(series, NULL);
        free(series);
    }
    return pair->names[0].length && pair->names[1].length;
}

void pair_heading_free(PairHeading *pair)
{
    free(pair->names[0].bytes);
    free(pair->names[1].bytes);
}
