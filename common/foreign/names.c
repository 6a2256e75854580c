#include "foreign/names.h"

#include <ctype.h>
#include <stdio.h>
#include <utf8proc.h>

#include "base/message.h"

enum { NEAR_NAMES = 3, COMPARED_BYTES = 64 };

bool name_is_ascii(const char *name)
{
    while (*name && !(*name & 0x80))
        name++;
    return !*name;
}

/* A name that is not UTF-8, as an old stream may hold, stays as it is. */
static char *normalised(const char *name, unsigned options)
{
    utf8proc_uint8_t *mapped = NULL;
    options |= UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE;
    if (name_is_ascii(name) ||
        utf8proc_map((const utf8proc_uint8_t *)name, 0, &mapped, (utf8proc_option_t)options) < 0)
        return text_format("%s", name);
    return (char *)mapped;
}

char *name_composed(const char *name)
{
    return normalised(name, 0);
}

char *name_compatible(const char *name)
{
    return normalised(name, UTF8PROC_COMPAT);
}

char *name_folded(const char *name)
{
    char *folded = normalised(name, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE), *to = folded;
    for (const char *c = folded; *c; c++)
        if (*c != ' ')
            *to++ = (char)tolower((unsigned char)*c);
    *to = '\0';
    return folded;
}

void names_add(Names *names, const char *name)
{
    int position = names->names.count;
    char *folded = name_folded(name), *composed = name_composed(name);
    index_add_text(&names->composed, composed, position);
    free(composed);
    PUSH(names->names, text_copy(name));
    index_add_text(&names->exact, name, position);
    if (index_add_text(&names->folded, folded, position) != position)
        index_add_text(&names->shared, folded, position);
    free(folded);
}

Names names_of_nodes(const Network *network)
{
    Names names = {0};
    for (int v = 0; v < network->nodes.count; v++)
        names_add(&names, network->nodes.at[v].name);
    return names;
}

Names names_of_links(const Network *network)
{
    Names names = {0};
    for (int e = 0; e < network->links.count; e++)
        names_add(&names, network->links.at[e].id);
    return names;
}

void names_free(Names *names)
{
    texts_free(&names->names);
    index_free(&names->exact);
    index_free(&names->composed);
    index_free(&names->folded);
    index_free(&names->shared);
    index_free(&names->noted);
}

int names_find(const Names *names, const char *name)
{
    int position = index_find_text(&names->exact, name);
    if (position >= 0)
        return position;
    char *folded = name_folded(name), *composed = name_composed(name);
    position = index_find_text(&names->composed, composed);
    if (position < 0 && index_find_text(&names->shared, folded) < 0)
        position = index_find_text(&names->folded, folded);
    free(composed);
    free(folded);
    return position;
}

int names_match(Names *names, const char *name, const char *kind, Error *error)
{
    int position = names_find(names, name);
    if (position < 0) {
        error_set(error, STATUS_BAD, NULL, 0, "unknown %s '%.100s'%s", kind, name,
                  names_near(names, name).text);
    } else if (strcmp(name, names->names.at[position]) != 0 && index_find_text(&names->noted, name) < 0) {
        index_add_text(&names->noted, name, position);
        note("'%s' is taken for the %s '%s'", name, kind, names->names.at[position]);
    }
    return position;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* How many bytes must be added, dropped or changed to turn the start of one name into that of the other. */
static int edit_distance(const char *a, const char *b)
{
    int rows = (int)strnlen(a, COMPARED_BYTES), columns = (int)strnlen(b, COMPARED_BYTES);
    int costs[COMPARED_BYTES + 1] = {0};
    for (int j = 0; j <= columns; j++)
        costs[j] = j;
    for (int i = 1; i <= rows; i++) {
        int diagonal = costs[0]++;
        for (int j = 1; j <= columns; j++) {
            int changed = diagonal + (a[i - 1] != b[j - 1]);
            diagonal = costs[j];
            costs[j] = least(changed, 1 + least(costs[j], costs[j - 1]));
        }
    }
    return costs[columns];
}

/* The distance between two folded names, or -1 where they are not near. */
static int nearness(const char *a, const char *b)
{
    int distance = edit_distance(a, b), shorter = least((int)strlen(a), (int)strlen(b));
    bool contained = shorter >= 3 && (strstr(a, b) || strstr(b, a));
    return contained || distance <= 1 + shorter / 3 ? distance : -1;
}

NearText names_near(const Names *names, const char *name)
{
    struct {
        int position, distance;
    } best[NEAR_NAMES + 1];
    int count = 0;
    char *wanted = name_folded(name);
    for (int i = 0; i < names->names.count; i++) {
        char *folded = name_folded(names->names.at[i]);
        int distance = nearness(wanted, folded), place = count;
        free(folded);
        if (distance < 0)
            continue;
        for (; place > 0 && best[place - 1].distance > distance; place--)
            best[place] = best[place - 1];
        best[place].position = i;
        best[place].distance = distance;
        count = least(count + 1, NEAR_NAMES);
    }
    free(wanted);
    NearText near = {""};
    for (int i = 0, used = 0; i < count; i++)
        used += snprintf(near.text + used, sizeof near.text - (size_t)used, "%s%.100s%s",
                         i ? ", " : " (near names: ", names->names.at[best[i].position],
                         i == count - 1 ? ")" : "");
    return near;
}
