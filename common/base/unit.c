#include "base/unit.h"

#include <ctype.h>
#include <stdbool.h>
#include <strings.h>

#include "base/memory.h"

static const struct {
    const char *bits, *bytes;
    double factor;
} prefixes[] = {{"bit/s", "B/s", 1},     {"kbit/s", "kB/s", 1e3},  {"Mbit/s", "MB/s", 1e6},
                {"Gbit/s", "GB/s", 1e9}, {"Tbit/s", "TB/s", 1e12}, {"Pbit/s", "PB/s", 1e15}};

static bool starts(const char **at, const char *word)
{
    bool found = strncasecmp(*at, word, strlen(word)) == 0;
    if (found)
        *at += strlen(word);
    return found;
}

/* The row of `prefixes`, or -1. A lone capital B is a byte, except in a name that is all capitals: MBPS. */
static int recognise(const char *name, bool *bytes)
{
    int row = 0;
    for (int i = 1; i < LENGTH(prefixes); i++)
        if (tolower((unsigned char)*name) == tolower((unsigned char)*prefixes[i].bits))
            row = i;
    const char *at = name + (row > 0);
    *bytes = false;
    if (starts(&at, "bytes") || starts(&at, "byte"))
        *bytes = true;
    else if (!starts(&at, "bits") && !starts(&at, "bit")) {
        *bytes = *at == 'B' && strcmp(at, "BPS") != 0;
        if (!starts(&at, "b"))
            return -1;
    }
    bool timed = starts(&at, "/sec") || starts(&at, "/s") || starts(&at, "persec") || starts(&at, "ps");
    return timed && !*at ? row : -1;
}

double unit_rate(const char *name)
{
    bool bytes;
    int row = recognise(name, &bytes);
    return row < 0 ? 0 : prefixes[row].factor * (bytes ? 8 : 1);
}

const char *unit_spelling(const char *name)
{
    bool bytes;
    int row = recognise(name, &bytes);
    return row < 0 ? name : bytes ? prefixes[row].bytes : prefixes[row].bits;
}
