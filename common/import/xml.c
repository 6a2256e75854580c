#include "import/xml.h"

#include <expat.h>

#include "base/limits.h"
#include "base/text.h"

static const char spaces[] = " \t\n";

typedef struct {
    XML_Parser parser;
    Input *input;
    ElementHandler *on_start, *on_end;
    void *context;
    Error *error;
    bool failed;
    Buffer names; /* of the open elements, each with its NUL, after an empty one */
    Buffer text;  /* of the open elements, one after the other */
    size_t starts[MAX_NESTING + 1], text_starts[MAX_NESTING + 1];
    int depth;
} Reader;

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

static void stop_unless(Reader *reader, bool ok)
{
    reader->failed = !ok;
    if (!ok)
        XML_StopParser(reader->parser, XML_FALSE);
}

#define refuse(reader, ...)                                                                                  \
    stop_unless(reader, fail_at((reader)->error, input_name((reader)->input),                                \
                                input_line_number((reader)->input), __VA_ARGS__))

static Element innermost(const Reader *reader)
{
    return (Element){.name = reader->names.bytes + reader->starts[reader->depth],
                     .parent = reader->names.bytes + reader->starts[reader->depth - 1]};
}

static void start_element(void *data, const char *name, const char **attributes)
{
    Reader *reader = data;
    if (!reader->failed && reader->depth == MAX_NESTING)
        refuse(reader, "elements are nested deeper than the limit of %d", MAX_NESTING);
    if (reader->failed)
        return;
    name = local_name(name);
    reader->starts[++reader->depth] = reader->names.length;
    buffer_add(&reader->names, name, strlen(name) + 1);
    reader->text_starts[reader->depth] = reader->text.length;
    Element element = innermost(reader);
    element.attributes = attributes;
    stop_unless(reader, reader->on_start(reader->context, &element, reader->error));
}

static void end_element(void *data, const char *name)
{
    (void)name;
    Reader *reader = data;
    if (reader->failed)
        return;
    Buffer *text = &reader->text;
    size_t start = reader->text_starts[reader->depth];
    while (text->length > start && strchr(spaces, text->bytes[text->length - 1]))
        text->bytes[--text->length] = '\0';
    Element element = innermost(reader);
    element.text = text->bytes + start;
    stop_unless(reader, reader->on_end(reader->context, &element, reader->error));
    reader->names.length = reader->starts[reader->depth--];
    text->bytes[text->length = start] = '\0';
}

static void add_text(void *data, const char *text, int length)
{
    Reader *reader = data;
    while (length && reader->text.length == reader->text_starts[reader->depth] && strchr(spaces, *text))
        text++, length--;
    if (!reader->failed && reader->text.length > MAX_LINE_BYTES)
        refuse(reader, "an element's text is longer than the limit of %d MiB", MAX_LINE_BYTES >> 20);
    if (!reader->failed)
        buffer_add(&reader->text, text, (size_t)length);
}

static void refuse_entity(void *data, const char *name, int is_parameter)
{
    (void)is_parameter;
    Reader *reader = data;
    if (!reader->failed)
        refuse(reader, "the file uses an entity of its own, '%.60s', and those are not read", name);
}

static void declare_entity(void *data, const char *name, int is_parameter, const char *value, int length,
                           const char *base, const char *system, const char *public, const char *notation)
{
    (void)value, (void)length, (void)base, (void)system, (void)public, (void)notation;
    refuse_entity(data, name, is_parameter);
}

static bool feed(Reader *reader, const char *bytes, size_t length, bool last)
{
    if (XML_Parse(reader->parser, bytes, (int)length, last) == XML_STATUS_OK)
        return true;
    if (!reader->failed)
        refuse(reader, "%s (%s)",
               last && reader->depth ? "the XML is cut short" : "the XML is not well formed",
               XML_ErrorString(XML_GetErrorCode(reader->parser)));
    return false;
}

/* A line at a time, so that the input's line number is the element's. */
static bool feed_lines(Reader *reader)
{
    Buffer piece = {0};
    const char *line;
    size_t length;
    bool ok, started = false;
    while ((ok = input_line(reader->input, &line, &length, reader->error)) && line) {
        size_t blank = started ? 0 : strspn(line, spaces);
        if (!started && blank == length)
            continue;
        started = true;
        buffer_clear(&piece);
        buffer_add(&piece, line + blank, length - blank);
        buffer_add(&piece, "\n", 1);
        if (!(ok = feed(reader, piece.bytes, piece.length, false)))
            break;
    }
    free(piece.bytes);
    return ok && feed(reader, "", 0, true);
}

bool xml_read(Input *input, ElementHandler *on_start, ElementHandler *on_end, void *context, Error *error)
{
    Reader reader = {XML_ParserCreate("UTF-8"), input, on_start, on_end, context, .error = error};
    if (!reader.parser)
        return fail(error, "out of memory");
    buffer_add(&reader.names, "", 1);
    buffer_clear(&reader.text);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, start_element, end_element);
    XML_SetCharacterDataHandler(reader.parser, add_text);
    XML_SetEntityDeclHandler(reader.parser, declare_entity);
    XML_SetSkippedEntityHandler(reader.parser, refuse_entity);
    bool ok = feed_lines(&reader);
    XML_ParserFree(reader.parser);
    free(reader.names.bytes);
    free(reader.text.bytes);
    return ok;
}

bool xml_root_is(const char *head, const char *name)
{
    if (*head != '<')
        return false;
    while (head && (head[1] == '?' || head[1] == '!')) {
        head = strncmp(head, "<!--", 4) == 0 ? strstr(head, "-->") : head + 1;
        head = head ? strchr(head, '<') : NULL;
    }
    size_t length = head ? strcspn(head, " \t\n/>") : 0, wanted = strlen(name);
    return length > wanted && strchr("<:", head[length - wanted - 1]) &&
           strncmp(head + length - wanted, name, wanted) == 0;
}

bool xml_is(const Element *element, const char *parent, const char *name)
{
    return *element->name == *name && strcmp(element->name, name) == 0 &&
           strcmp(element->parent, parent) == 0;
}

const char *xml_attribute(const Element *element, const char *name)
{
    for (const char **attribute = element->attributes; *attribute; attribute += 2)
        if (strcmp(*attribute, name) == 0)
            return attribute[1];
    return "";
}
