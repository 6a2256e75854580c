/*
 * SNDlib's native format. Several networks may follow each other, each from its own ?SNDlib line. What the
 * format cannot hold, tm-export puts in comments: "# busyhour KEY VALUE".
 */
#include "import/formats.h"

#include <ctype.h>

#include "import/amounts.h"
#include "import/sndlib.h"

static const char signature[] = "?SNDlib", own_comment[] = "# busyhour ";

typedef struct {
    Draft *draft;
    Error *error;
    const char *rest; /* of the line */
    Buffer word;      /* the last one taken */
    char *label;
    bool escaped; /* names hold %XX for the bytes that the format forbids */
    Index words;  /* that stand for names outside the grammar, by position in `names` */
    Texts names;
} SndlibReader;

static bool recognise(const char *head)
{
    size_t word = strspn(head, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    bool opens = head[word + strspn(head + word, " \t")] == '(';
    return strncmp(head, signature, strlen(signature)) == 0 ||
           (opens && (strncmp(head, "NODES", 5) == 0 || strncmp(head, "META", 4) == 0));
}

static void unescape(char *text)
{
    char *to = text;
    for (; *text; text++, to++) {
        *to = *text;
        if (*text == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2])) {
            *to = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
            text += 2;
        }
    }
    *to = '\0';
}

static void forget_names(SndlibReader *reader)
{
    index_free(&reader->words);
    texts_free(&reader->names);
    reader->names = (Texts){0};
}

static void read_own_comment(SndlibReader *reader, const char *text)
{
    Network *network = &reader->draft->stream.network;
    int model = strncmp(text, "links ", 6) == 0 ? text_index(link_model_names, text + 6) : -1;
    if (model >= 0) {
        network->link_model = (LinkModel)model;
        reader->draft->has_link_model = true;
    }
    reader->escaped |= strcmp(text, "names escaped") == 0;
    if (strcmp(text, "demands undirected") == 0 && !network->pairs.count)
        network->undirected_demands = true;
    if (strncmp(text, "name ", 5) == 0 && strchr(text + 5, ' ')) {
        size_t length = strcspn(text + 5, " ");
        index_add(&reader->words, text + 5, length, reader->names.count);
        PUSH(reader->names, text_copy(text + 5 + length + 1));
        unescape(reader->names.at[reader->names.count - 1]);
    }
    if (strncmp(text, "label ", 6) == 0) {
        text_replace(&reader->label, text + 6);
        unescape(reader->label);
    }
}

/* Stands before a demand of 0, which the grammar does not allow. */
static const char zero_demand[] = "# busyhour zero ";

/* Moves to the next text that is no comment. reader->rest is NULL at the end. */
static bool skip_blanks(SndlibReader *reader)
{
    size_t length;
    while (reader->rest && (!*(reader->rest += strspn(reader->rest, " \t")) || *reader->rest == '#')) {
        if (strncmp(reader->rest, zero_demand, strlen(zero_demand)) == 0) {
            reader->rest += strlen(zero_demand);
            continue;
        }
        if (strncmp(reader->rest, own_comment, strlen(own_comment)) == 0)
            read_own_comment(reader, reader->rest + strlen(own_comment));
        if (!input_line(reader->draft->input, &reader->rest, &length, reader->error))
            return false;
    }
    return true;
}

static bool next_is(SndlibReader *reader, char bracket)
{
    return reader->rest && *reader->rest == bracket;
}

static bool expected(SndlibReader *reader, const char *what)
{
    if (!reader->rest)
        return draft_fail(reader->draft, reader->error, "the file is cut short: %s should follow", what);
    return draft_fail(reader->draft, reader->error, "expected %s, not '%.40s'", what, reader->rest);
}

static bool take_bracket(SndlibReader *reader, char bracket)
{
    if (!skip_blanks(reader))
        return false;
    if (!next_is(reader, bracket))
        return expected(reader, bracket == '(' ? "'('" : "')'");
    reader->rest++;
    return true;
}

static bool take_word(SndlibReader *reader, const char *what)
{
    if (!skip_blanks(reader))
        return false;
    size_t length = reader->rest ? strcspn(reader->rest, " \t()#") : 0;
    if (!length)
        return expected(reader, what);
    buffer_clear(&reader->word);
    buffer_add(&reader->word, reader->rest, length);
    reader->rest += length;
    int name = index_find(&reader->words, reader->word.bytes, length);
    if (name >= 0) {
        buffer_clear(&reader->word);
        buffer_text(&reader->word, reader->names.at[name]);
    } else if (reader->escaped) {
        unescape(reader->word.bytes);
    }
    return true;
}

static bool take_amount(SndlibReader *reader, const char *what, double *value)
{
    return take_word(reader, "a number") &&
           draft_amount(reader->draft, reader->word.bytes, what, value, reader->error);
}

static bool take_capacity(SndlibReader *reader, double *value)
{
    return take_word(reader, "a capacity") &&
           draft_capacity(reader->draft, reader->word.bytes, value, reader->error);
}

/* ( SOURCE TARGET ) */
static bool take_ends(SndlibReader *reader, int *source, int *target)
{
    Draft *draft = reader->draft;
    return take_bracket(reader, '(') && take_word(reader, "a node") &&
           draft_known_node(draft, reader->word.bytes, source, reader->error) &&
           take_word(reader, "a node") &&
           draft_known_node(draft, reader->word.bytes, target, reader->error) && take_bracket(reader, ')');
}

/* Whether a bracket opens on the same line. It is taken if so. */
static bool opens_group(SndlibReader *reader)
{
    reader->rest += strspn(reader->rest, " \t");
    return next_is(reader, '(') && take_bracket(reader, '(');
}

/* Whether a group has more in it. Its closing bracket is taken if not. A failure clears *ok. */
static bool group_goes_on(SndlibReader *reader, bool *ok)
{
    *ok = *ok && skip_blanks(reader);
    if (*ok && reader->rest && !next_is(reader, ')'))
        return true;
    *ok = *ok && take_bracket(reader, ')');
    return false;
}

static bool take_coordinate(SndlibReader *reader, double *value)
{
    if (!take_word(reader, "a coordinate"))
        return false;
    reader->word.bytes[strcspn(reader->word.bytes, ",")] = '\0';
    return draft_coordinate(reader->draft, reader->word.bytes, value, reader->error);
}

static bool read_node(SndlibReader *reader)
{
    Network *network = &reader->draft->stream.network;
    int v, known = network->nodes.count;
    if (!take_word(reader, "a node") || !draft_node(reader->draft, reader->word.bytes, &v, reader->error))
        return false;
    if (v < known)
        return draft_fail(reader->draft, reader->error, "the node %s is declared twice", reader->word.bytes);
    bool ok = true;
    if (!opens_group(reader) || !group_goes_on(reader, &ok))
        return ok;
    return take_coordinate(reader, &network->nodes.at[v].x) &&
           take_coordinate(reader, &network->nodes.at[v].y) && take_bracket(reader, ')');
}

static bool read_link(SndlibReader *reader)
{
    if (!take_word(reader, "a link"))
        return false;
    char *id = text_copy(reader->word.bytes);
    int a, b;
    Link *link = take_ends(reader, &a, &b) ? draft_link(reader->draft, id, a, b, reader->error) : NULL;
    free(id);
    bool ok = link && take_capacity(reader, &link->capacity) &&
              take_amount(reader, "capacity cost", &link->capacity_cost) &&
              take_amount(reader, "routing cost", &link->routing_cost) &&
              take_amount(reader, "setup cost", &link->setup_cost);
    if (!ok || !opens_group(reader))
        return ok;
    for (double capacity, cost; group_goes_on(reader, &ok);)
        ok = take_capacity(reader, &capacity) && take_amount(reader, "module cost", &cost) &&
             (link_add_module(link, capacity, cost, NULL, reader->error) ||
              draft_locate(reader->draft, reader->error));
    return ok;
}

static bool read_demand(SndlibReader *reader)
{
    SndlibDemand demand = {0};
    return take_word(reader, "a demand") && take_ends(reader, &demand.source, &demand.target) &&
           take_amount(reader, "routing unit", &demand.routing_unit) &&
           take_amount(reader, "demand", &demand.value) && take_word(reader, "a path length") &&
           sndlib_hops(reader->draft, reader->word.bytes, &demand.hops, reader->error) &&
           sndlib_demand(reader->draft, demand, reader->error);
}

/* KEY = VALUE, to the end of the line. */
static bool read_meta(SndlibReader *reader)
{
    size_t key_length = strcspn(reader->rest, " \t=");
    const char *value = reader->rest + key_length + strspn(reader->rest + key_length, " \t=");
    size_t length = strcspn(value, "#");
    while (length && strchr(" \t", value[length - 1]))
        length--;
    char *key = text_format("%.*s", (int)key_length, reader->rest),
         *text = text_format("%.*s", (int)length, value);
    if (reader->escaped)
        unescape(text);
    bool ok = sndlib_meta(reader->draft, key, text, &reader->label, reader->error);
    reader->rest = "";
    free(key);
    free(text);
    return ok;
}

/* DEMAND ( PATH ( LINK... )... ) */
static bool skip_paths(SndlibReader *reader)
{
    sndlib_skip_paths(reader->draft);
    bool ok = take_word(reader, "a demand") && take_bracket(reader, '(');
    while (group_goes_on(reader, &ok)) {
        ok = take_word(reader, "a path") && take_bracket(reader, '(');
        while (group_goes_on(reader, &ok))
            ok = take_word(reader, "a link");
    }
    return ok;
}

static bool read_section(SndlibReader *reader)
{
    static const struct {
        const char *name;
        bool (*read_entry)(SndlibReader *reader);
    } sections[] = {{"META", read_meta},
                    {"NODES", read_node},
                    {"LINKS", read_link},
                    {"DEMANDS", read_demand},
                    {"ADMISSIBLE_PATHS", skip_paths}};
    if (!take_word(reader, "a section"))
        return false;
    for (int i = 0; i < LENGTH(sections); i++) {
        if (strcmp(reader->word.bytes, sections[i].name) != 0)
            continue;
        bool ok = take_bracket(reader, '(');
        while (group_goes_on(reader, &ok)) {
            ok = sections[i].read_entry(reader);
            while (ok && opens_group(reader))
                ok = take_bracket(reader, ')');
        }
        return ok;
    }
    return draft_fail(reader->draft, reader->error, "unknown section '%.60s'", reader->word.bytes);
}

static bool start_network(SndlibReader *reader)
{
    Draft *draft = reader->draft;
    if (strstr(reader->rest, "type: model") || strstr(reader->rest, "type: solution"))
        return draft_fail(draft, reader->error, "this is a model or solution of SNDlib, not a network");
    bool ok = !draft->stream.network.nodes.count ||
              (sndlib_end(draft, reader->label, reader->error) && draft_finish(draft, reader->error));
    text_replace(&reader->label, NULL);
    reader->escaped = false;
    forget_names(reader);
    reader->rest = "";
    return ok;
}

static bool read_native(Draft *draft, Error *error)
{
    SndlibReader reader = {draft, error, .rest = ""};
    bool ok = true;
    while (ok && (ok = skip_blanks(&reader)) && reader.rest)
        ok = strncmp(reader.rest, signature, strlen(signature)) == 0 ? start_network(&reader)
                                                                     : read_section(&reader);
    ok = ok && sndlib_end(draft, reader.label, error);
    forget_names(&reader);
    free(reader.word.bytes);
    free(reader.label);
    return ok;
}

const Format format_sndlib = {"sndlib", true, "a first line of ?SNDlib, NODES or META", recognise,
                              .read = read_native};
