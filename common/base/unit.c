#include "base/unit.h"

#include <stdbool.h>
#include <strings.h>

#include "base/memory.h"

static const struct {
    const char *bits, *bytes;
    double factor;
} prefixes[] = {{"bit/s", "B/s", 1},          {"kbit/s", "kB/s", 1e3},      {"Mbit/s", "MB/s", 1e6},
                {"Gbit/s", "GB/s", 1e9},      {"Tbit/s", "TB/s", 1e12},     {"Pbit/s", "PB/s", 1e15},
                {"Kibit/s", "KiB/s", 0x1p10}, {"Mibit/s", "MiB/s", 0x1p20}, {"Gibit/s", "GiB/s", 0x1p30},
                {"Tibit/s", "TiB/s", 0x1p40}, {"Pibit/s", "PiB/s", 0x1p50}};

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
    const char *at = name;
    for (int i = 1; i < LENGTH(prefixes); i++) {
        size_t length = strlen(prefixes[i].bits) - strlen("bit/s");
        if (strncasecmp(name, prefixes[i].bits, length) == 0) {
            row = i;
            at = name + length;
        }
    }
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
