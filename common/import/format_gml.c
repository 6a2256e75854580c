/* GML: nested lists of keys and values, in which `graph` holds a `node` or an `edge` for each. */
#include "import/formats.h"

#include <strings.h>

#include "base/limits.h"
#include "import/topology.h"

typedef enum { IN_FILE, IN_GRAPH, IN_NODE, IN_EDGE, IN_DRAWING, IN_OTHER } Place;

typedef struct {
    Draft *draft;
    Error *error;
    const char *rest; /* of the line; NULL at the end */
    Buffer key, value;
    Topology topology;
    bool has_graph;
} Reader;

/* The keys that may stand before the graph have a line each. */
static bool recognise(const char *head)
{
    for (int lines = 0; lines < 10 && *head; lines++, head = strchr(head, '\n') + 1)
        if (strncasecmp(head, "graph", 5) == 0 && head[5 + strspn(head + 5, " \t\n")] == '[')
            return true;
    return false;
}

static bool next_line(Reader *reader)
{
    size_t length;
    return input_line(reader->draft->input, &reader->rest, &length, reader->error);
}

static bool skip_blanks(Reader *reader)
{
    while (reader->rest && (!*(reader->rest += strspn(reader->rest, " \t")) || *reader->rest == '#'))
        if (!next_line(reader))
            return false;
    return true;
}

static void add_character(Buffer *text, unsigned long code)
{
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4] = {(unsigned char)((more ? 0xff80U >> more : 0) | code >> 6 * more)};
    for (int i = 1; i <= more; i++)
        bytes[i] = (unsigned char)(0x80 | (code >> 6 * (more - i) & 0x3f));
    buffer_add(text, bytes, (size_t)more + 1);
}

/* Adds the character at `at`, which may be written as in HTML. Returns what follows. */
static const char *take_character(const char *at, Buffer *text)
{
    static const char *const entities[][2] = {{"&amp;", "&"},    {"&quot;", "\""}, {"&lt;", "<"},
                                              {"&gt;", ">"},     {"&apos;", "'"},  {"&auml;", "ä"},
                                              {"&ouml;", "ö"},   {"&uuml;", "ü"},  {"&szlig;", "ß"},
                                              {"&eacute;", "é"}, {"&egrave;", "è"}};
    for (int i = 0; *at == '&' && i < LENGTH(entities); i++)
        if (strncmp(at, entities[i][0], strlen(entities[i][0])) == 0) {
            buffer_text(text, entities[i][1]);
            return at + strlen(entities[i][0]);
        }
    if (*at == '&' && at[1] == '#') {
        char *end;
        unsigned long code = strtoul(at + 2 + (at[2] == 'x'), &end, at[2] == 'x' ? 16 : 10);
        if (*end == ';' && code > 0 && code <= 0x10ffff) {
            add_character(text, code);
            return end + 1;
        }
    }
    buffer_add(text, at, 1);
    return at + 1;
}

static bool take_string(Reader *reader, Buffer *text)
{
    size_t line = input_line_number(reader->draft->input);
    for (reader->rest++; reader->rest && *reader->rest != '"' && text->length <= MAX_LINE_BYTES;) {
        if (*reader->rest) {
            reader->rest = take_character(reader->rest, text);
        } else {
            buffer_text(text, " ");
            if (!next_line(reader))
                return false;
        }
    }
    if (!reader->rest || *reader->rest != '"')
        return fail_at(reader->error, input_name(reader->draft->input), line,
                       "a quote is opened and never closed");
    reader->rest++;
    return true;
}

static bool take_word(Reader *reader, Buffer *word, const char *what)
{
    size_t length = reader->rest ? strcspn(reader->rest, " \t[]\"") : 0;
    if (!reader->rest)
        return draft_fail(reader->draft, reader->error, "the file is cut short: %s should follow", what);
    if (!length)
        return draft_fail(reader->draft, reader->error, "expected %s, not '%.40s'", what, reader->rest);
    buffer_add(word, reader->rest, length);
    reader->rest += length;
    return true;
}

static Place place_within(Place place, const char *key)
{
    if (place == IN_FILE && strcasecmp(key, "graph") == 0)
        return IN_GRAPH;
    if (place == IN_GRAPH && strcasecmp(key, "node") == 0)
        return IN_NODE;
    if (place == IN_GRAPH && strcasecmp(key, "edge") == 0)
        return IN_EDGE;
    return place == IN_NODE && strcasecmp(key, "graphics") == 0 ? IN_DRAWING : IN_OTHER;
}

static bool read_value(Reader *reader, Place place)
{
    buffer_clear(&reader->value);
    if (!(reader->rest && *reader->rest == '"' ? take_string(reader, &reader->value)
                                               : take_word(reader, &reader->value, "a value")))
        return false;
    const char *key = reader->key.bytes, *value = reader->value.bytes;
    if (place == IN_GRAPH && strcasecmp(key, "directed") == 0)
        reader->topology.directed = strcmp(value, "1") == 0;
    if (place == IN_NODE || place == IN_EDGE || (place == IN_DRAWING && !key[1]))
        topology_set(&reader->topology, place == IN_EDGE, key, value);
    return true;
}

static bool begin_list(Reader *reader, Place place, int depth)
{
    if (depth > MAX_NESTING)
        return draft_fail(reader->draft, reader->error, "lists are nested deeper than the limit of %d",
                          MAX_NESTING);
    if (place == IN_GRAPH && reader->has_graph)
        return draft_fail(reader->draft, reader->error, "a second graph: a file holds one network");
    reader->has_graph |= place == IN_GRAPH;
    return (place != IN_NODE && place != IN_EDGE) ||
           topology_begin(&reader->topology, reader->draft, place == IN_EDGE, reader->error);
}

/* Reads keys and values up to the list's closing bracket, or for the outermost up to the end. */
static bool read_list(Reader *reader, Place place, int depth)
{
    bool ok = begin_list(reader, place, depth);
    while (ok && skip_blanks(reader)) {
        if (depth == 0 ? !reader->rest : reader->rest && *reader->rest == ']') {
            reader->rest = reader->rest ? reader->rest + 1 : NULL;
            return true;
        }
        buffer_clear(&reader->key);
        ok = take_word(reader, &reader->key, depth ? "a key or ']'" : "a key") && skip_blanks(reader);
        if (ok && reader->rest && *reader->rest == '[') {
            reader->rest++;
            ok = read_list(reader, place_within(place, reader->key.bytes), depth + 1);
        } else {
            ok = ok && read_value(reader, place);
        }
    }
    return false;
}

static bool read_gml(Draft *draft, Error *error)
{
    Reader reader = {draft, error, .rest = ""};
    bool ok = read_list(&reader, IN_FILE, 0) && topology_build(&reader.topology, draft, error);
    topology_free(&reader.topology);
    free(reader.key.bytes);
    free(reader.value.bytes);
    return ok;
}

const Format format_gml = {"gml", true, recognise, .read = read_gml};
