/* GML: nested lists of keys and values, in which `graph` holds a `node` or an `edge` for each. */
#include "import/formats.h"

#include <ctype.h>
#include <strings.h>
#include <utf8proc.h>

#include "base/limits.h"
#include "import/topology.h"

typedef enum { IN_FILE, IN_GRAPH, IN_NODE, IN_EDGE, IN_NODE_DRAWING, IN_EDGE_DRAWING, IN_OTHER } GmlPlace;

typedef struct {
    Draft *draft;
    Error *error;
    const char *rest; /* of the line; NULL at the end */
    Buffer key, value;
    Topology topology;
    bool has_graph, by_yed;
} GmlReader;

/* Before the graph may stand keys with a word or a string each. */
static bool recognise(const char *head)
{
    for (int keys = 0; keys < 10 && *head; keys++) {
        size_t length = strspn(head, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
        const char *value = head + length + strspn(head + length, " \t\n");
        if (length == strlen("graph") && strncasecmp(head, "graph", length) == 0)
            return *value == '[';
        if (!length || value == head + length)
            return false;
        head = *value == '"' ? value + 1 + strcspn(value + 1, "\"") : value + strcspn(value, " \t\n");
        head += *head == '"';
        head += strspn(head, " \t\n");
    }
    return false;
}

static bool next_line(GmlReader *reader)
{
    size_t length;
    return input_line(reader->draft->input, &reader->rest, &length, reader->error);
}

static bool skip_blanks(GmlReader *reader)
{
    while (reader->rest && (!*(reader->rest += strspn(reader->rest, " \t")) || *reader->rest == '#'))
        if (!next_line(reader))
            return false;
    return true;
}

/* The character of an HTML entity's name, or 0. */
static long entity_code(const char *name, size_t length)
{
    /* From 160 on. */
    static const char latin_1[] =
        "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 "
        "sup3 "
        "acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc "
        "Atilde "
        "Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute "
        "Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc "
        "atilde "
        "auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute "
        "ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";
    static const struct {
        const char *name;
        long code;
    } others[] = {{"amp", '&'},    {"quot", '"'},   {"lt", '<'},     {"gt", '>'},     {"apos", '\''},
                  {"OElig", 338},  {"oelig", 339},  {"Scaron", 352}, {"scaron", 353}, {"Yuml", 376},
                  {"ndash", 8211}, {"mdash", 8212}, {"rsquo", 8217}};
    if (*name == '#') {
        char *end;
        bool is_hex = name[1] == 'x' || name[1] == 'X';
        long code = strtol(name + 1 + is_hex, &end, is_hex ? 16 : 10);
        return end == name + length && code > 0 && code <= 0x10ffff &&
                       utf8proc_codepoint_valid((utf8proc_int32_t)code)
                   ? code
                   : 0;
    }
    long code = 160;
    for (const char *known = latin_1; *known; known = strchr(known, ' ') + 1, code++)
        if (strncmp(known, name, length) == 0 && known[length] == ' ')
            return code;
    for (int i = 0; i < LENGTH(others); i++)
        if (strlen(others[i].name) == length && strncmp(others[i].name, name, length) == 0)
            return others[i].code;
    return 0;
}

/* Adds the character at `at`, which may be written as in HTML. Returns what follows. */
static const char *take_character(GmlReader *reader, const char *at, Buffer *text)
{
    size_t length = 0;
    while (*at == '&' && length < 10 && (isalnum((unsigned char)at[1 + length]) || at[1 + length] == '#'))
        length++;
    bool is_entity = length && at[1 + length] == ';';
    long code = is_entity ? entity_code(at + 1, length) : 0;
    if (is_entity && !code && draft_first(reader->draft, "entity"))
        warning("%s:%zu: the entity %.*s is not known, and stays as it is", input_name(reader->draft->input),
                input_line_number(reader->draft->input), (int)length + 2, at);
    if (!code) {
        buffer_add(text, at, 1);
        return at + 1;
    }
    utf8proc_uint8_t bytes[4];
    buffer_add(text, bytes, (size_t)utf8proc_encode_char((utf8proc_int32_t)code, bytes));
    return at + length + 2;
}

static bool take_string(GmlReader *reader, Buffer *text)
{
    size_t line = input_line_number(reader->draft->input);
    for (reader->rest++; reader->rest && *reader->rest != '"' && text->length <= MAX_LINE_BYTES;) {
        if (*reader->rest) {
            reader->rest = take_character(reader, reader->rest, text);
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

static bool take_word(GmlReader *reader, Buffer *word, const char *what)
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

static GmlPlace place_within(GmlPlace place, const char *key)
{
    if (place == IN_FILE && strcasecmp(key, "graph") == 0)
        return IN_GRAPH;
    if (place == IN_GRAPH && strcasecmp(key, "node") == 0)
        return IN_NODE;
    if (place == IN_GRAPH && strcasecmp(key, "edge") == 0)
        return IN_EDGE;
    if (strcasecmp(key, "graphics") != 0)
        return IN_OTHER;
    return place == IN_NODE ? IN_NODE_DRAWING : place == IN_EDGE ? IN_EDGE_DRAWING : IN_OTHER;
}

/* yEd calls every graph directed, and draws a plain line for an edge that is not. */
static void take_arrow(GmlReader *reader, const char *key, const char *value)
{
    GraphItem *edge = topology_last(&reader->topology, GRAPH_EDGE);
    const char *before = property_get(&edge->attributes, "directed");
    bool is_arrow = strcmp(key, "arrow") == 0, shows = strcmp(value, "none") != 0;
    bool forward = text_equal(before, "true") ||
                   (shows && (is_arrow ? strcmp(value, "first") != 0 : strcmp(key, "targetArrow") == 0));
    bool back = text_equal(before, "reverse") ||
                (shows && (is_arrow ? strcmp(value, "last") != 0 : strcmp(key, "sourceArrow") == 0));
    if (!before || is_arrow || strstr(key, "Arrow"))
        graph_item_set(edge, "directed", back == forward ? "false" : back ? "reverse" : "true");
}

static bool read_value(GmlReader *reader, GmlPlace place)
{
    buffer_clear(&reader->value);
    bool is_string = reader->rest && *reader->rest == '"';
    if (!(is_string ? take_string(reader, &reader->value) : take_word(reader, &reader->value, "a value")))
        return false;
    const char *key = reader->key.bytes, *value = reader->value.bytes;
    if (!is_string && !value[strspn(value, "+0123456789")]) /* 01 and +1 are the id 1 */
        while ((*value == '+' || *value == '0') && value[1])
            value++;
    Topology *topology = &reader->topology;
    reader->by_yed |= place == IN_FILE && strcasecmp(key, "Creator") == 0 && strstr(value, "yFiles");
    topology->drawn |= place == IN_NODE_DRAWING;
    if (place == IN_GRAPH)
        topology_describe(topology, key, value);
    else if (place == IN_EDGE_DRAWING && reader->by_yed && topology->directed)
        take_arrow(reader, key, value);
    else if (place == IN_NODE || place == IN_EDGE || (place == IN_NODE_DRAWING && !key[1]))
        graph_item_set(topology_last(topology, place == IN_EDGE ? GRAPH_EDGE : GRAPH_NODE), key, value);
    return true;
}

static bool begin_list(GmlReader *reader, GmlPlace place, int depth)
{
    if (depth > MAX_NESTING)
        return draft_fail(reader->draft, reader->error, "lists are nested deeper than the limit of %d",
                          MAX_NESTING);
    if (place == IN_GRAPH && reader->has_graph)
        return draft_fail(reader->draft, reader->error, "a second graph: a file holds one network");
    reader->has_graph |= place == IN_GRAPH;
    return (place != IN_NODE && place != IN_EDGE) ||
           topology_begin(&reader->topology, reader->draft, place == IN_EDGE ? GRAPH_EDGE : GRAPH_NODE,
                          reader->error);
}

/* Reads keys and values up to the list's closing bracket, or for the outermost up to the end. */
static bool read_list(GmlReader *reader, GmlPlace place, int depth)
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
    GmlReader reader = {draft, error, .rest = ""};
    bool ok = read_list(&reader, IN_FILE, 0) && topology_build(&reader.topology, draft, error);
    topology_free(&reader.topology);
    free(reader.key.bytes);
    free(reader.value.bytes);
    return ok;
}

const Format format_gml = {"gml", true, "a list called graph", recognise, .read = read_gml};
