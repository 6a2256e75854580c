#include "import/xml.h"

#include <expat.h>

#include "base/limits.h"

enum { BLOCK_BYTES = 1 << 16 };

static const char blanks[] = " \t\r\n";

typedef struct {
    XML_Parser parser;
    const char *file;
    Input *input;      /* may be NULL */
    size_t first_line; /* of the XML, less one */
    XmlHandler *on_start, *on_end;
    void *context;
    Error *error;
    bool failed, has_outer_dtd;
    size_t unparsed; /* bytes since expat last reported anything */
    Buffer names;    /* of the open elements, each with its NUL, after an empty one */
    Buffer text;     /* of the open elements, one after the other */
    Buffer trimmed;
    size_t starts[MAX_NESTING + 1], text_starts[MAX_NESTING + 1];
    int depth;
} XmlReader;

static const char *local_name(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon ? colon + 1 : name;
}

static size_t current_line(const XmlReader *reader)
{
    return reader->input ? reader->first_line + XML_GetCurrentLineNumber(reader->parser) : 0;
}

static void stop_unless(XmlReader *reader, bool ok)
{
    reader->failed = !ok;
    if (!ok)
        XML_StopParser(reader->parser, XML_FALSE);
}

#define refuse(reader, ...)                                                                                  \
    stop_unless(reader, fail_at((reader)->error, (reader)->file, current_line(reader), __VA_ARGS__))

static void report(XmlReader *reader, XmlHandler *handler, XmlElement element)
{
    element.name = reader->names.bytes + reader->starts[reader->depth];
    element.parent = reader->names.bytes + reader->starts[reader->depth - 1];
    element.depth = reader->depth;
    reader->unparsed = 0;
    if (reader->input)
        input_blame_line(reader->input, current_line(reader));
    stop_unless(reader, handler(reader->context, &element, reader->error));
}

static void refuse_entity(void *data, const char *name, int is_parameter)
{
    (void)is_parameter;
    XmlReader *reader = data;
    if (!reader->failed)
        refuse(
            reader,
            "the file uses an entity of its own, '%.*s', and those are not read: write the character itself",
            (int)strcspn(name, ";"), name);
}

/* Where a DTD that it does not read could declare them, expat drops the entities in attributes unsaid. */
static void check_entities(XmlReader *reader)
{
    static const char *const known[] = {"#", "amp;", "lt;", "gt;", "quot;", "apos;"};
    int offset, size;
    const char *bytes = XML_GetInputContext(reader->parser, &offset, &size);
    char *tag =
        text_format("%.*s", bytes ? XML_GetCurrentByteCount(reader->parser) : 0, bytes ? bytes + offset : "");
    for (const char *at = tag; (at = strchr(at, '&'));) {
        bool is_known = false;
        at++;
        for (int i = 0; i < LENGTH(known); i++)
            is_known |= strncmp(at, known[i], strlen(known[i])) == 0;
        if (!is_known)
            refuse_entity(reader, at, 0);
    }
    free(tag);
}

static void start_element(void *data, const char *name, const char **attributes)
{
    XmlReader *reader = data;
    if (!reader->failed && reader->depth == MAX_NESTING)
        refuse(reader, "elements are nested deeper than the limit of %d", MAX_NESTING);
    if (!reader->failed && reader->has_outer_dtd)
        check_entities(reader);
    if (reader->failed)
        return;
    name = local_name(name);
    reader->starts[++reader->depth] = reader->names.length;
    buffer_add(&reader->names, name, strlen(name) + 1);
    reader->text_starts[reader->depth] = reader->text.length;
    report(reader, reader->on_start, (XmlElement){.attributes = attributes});
}

static void end_element(void *data, const char *name)
{
    (void)name;
    XmlReader *reader = data;
    if (reader->failed)
        return;
    size_t start = reader->text_starts[reader->depth];
    const char *raw = reader->text.bytes + start, *text = raw + strspn(raw, blanks);
    size_t length = strlen(text);
    while (length && strchr(blanks, text[length - 1]))
        length--;
    buffer_clear(&reader->trimmed);
    buffer_add(&reader->trimmed, text, length);
    report(reader, reader->on_end, (XmlElement){.text = reader->trimmed.bytes, .raw_text = raw});
    reader->names.length = reader->starts[reader->depth--];
    reader->text.bytes[reader->text.length = start] = '\0';
}

static void add_text(void *data, const char *text, int length)
{
    XmlReader *reader = data;
    size_t own = reader->text.length - reader->text_starts[reader->depth];
    reader->unparsed = 0;
    if (!own || (own == 1 && reader->text.bytes[reader->text.length - 1] == ' ')) {
        if (!own && length && strchr(blanks, *text))
            buffer_text(&reader->text, " ");
        while (length && strchr(blanks, *text))
            text++, length--;
    }
    if (!reader->failed && reader->text.length > MAX_LINE_BYTES)
        refuse(reader, "an element's text is longer than the limit of %d MiB", MAX_LINE_BYTES >> 20);
    if (!reader->failed)
        buffer_add(&reader->text, text, (size_t)length);
}

static void declare_entity(void *data, const char *name, int is_parameter, const char *value, int length,
                           const char *base, const char *system, const char *public, const char *notation)
{
    (void)value, (void)length, (void)base, (void)system, (void)public, (void)notation;
    refuse_entity(data, name, is_parameter);
}

static int meet_outer_dtd(void *data)
{
    ((XmlReader *)data)->has_outer_dtd = true;
    return XML_STATUS_OK;
}

/* Expat scans an unfinished comment or tag anew with each block, so the blocks grow with it. */
static bool feed(XmlReader *reader, XmlSupply *supply, void *supplier)
{
    Buffer block = {0};
    bool ok = true;
    for (bool last = false, first = true; ok && !last; first = false) {
        size_t wanted = BLOCK_BYTES + reader->unparsed / 8;
        buffer_clear(&block);
        if (reader->unparsed > MAX_LINE_BYTES / 2)
            refuse(reader, "a tag or a comment is longer than the limit of %d MiB", MAX_LINE_BYTES >> 21);
        if (reader->input)
            input_blame_line(reader->input, 0);
        ok = !reader->failed && supply(supplier, &block, wanted, reader->error);
        last = block.length < wanted;
        size_t blank = first ? strspn(block.bytes, blanks) : 0;
        for (size_t i = 0; i < blank; i++)
            reader->first_line += block.bytes[i] == '\n';
        reader->unparsed += block.length;
        if (!ok || XML_Parse(reader->parser, block.bytes + blank, (int)(block.length - blank), last) ==
                       XML_STATUS_OK)
            continue;
        enum XML_Error code = XML_GetErrorCode(reader->parser);
        bool is_short = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
        if (!reader->failed)
            refuse(reader, "%s (%s)", is_short ? "the XML is cut short" : "the XML is not well formed",
                   XML_ErrorString(code));
        ok = false;
    }
    free(block.bytes);
    return ok;
}

static bool parse(XmlReader *reader, XmlSupply *supply, void *supplier)
{
    reader->parser = XML_ParserCreate(reader->input ? "UTF-8" : NULL);
    if (!reader->parser)
        return fail(reader->error, "out of memory");
    buffer_add(&reader->names, "", 1);
    buffer_clear(&reader->text);
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, start_element, end_element);
    XML_SetCharacterDataHandler(reader->parser, add_text);
    XML_SetEntityDeclHandler(reader->parser, declare_entity);
    XML_SetSkippedEntityHandler(reader->parser, refuse_entity);
    XML_SetNotStandaloneHandler(reader->parser, meet_outer_dtd);
    bool ok = feed(reader, supply, supplier);
    XML_ParserFree(reader->parser);
    free(reader->names.bytes);
    free(reader->text.bytes);
    free(reader->trimmed.bytes);
    return ok;
}

static bool supply_lines(void *input, Buffer *block, size_t wanted, Error *error)
{
    const char *line = "";
    for (size_t length; block->length < wanted && line;) {
        if (!input_line(input, &line, &length, error))
            return false;
        if (line) {
            buffer_add(block, line, length);
            buffer_add(block, "\n", 1);
        }
    }
    return true;
}

bool xml_read(Input *input, XmlHandler *on_start, XmlHandler *on_end, void *context, Error *error)
{
    XmlReader reader = {.file = input_name(input),
                        .input = input,
                        .first_line = input_line_number(input),
                        .on_start = on_start,
                        .on_end = on_end,
                        .context = context,
                        .error = error};
    bool ok = parse(&reader, supply_lines, input);
    input_blame_line(input, 0);
    return ok;
}

bool xml_read_from(const char *name, XmlSupply *supply, void *supplier, XmlHandler *on_start,
                   XmlHandler *on_end, void *context, Error *error)
{
    XmlReader reader = {
        .file = name, .on_start = on_start, .on_end = on_end, .context = context, .error = error};
    return parse(&reader, supply, supplier);
}

static bool add_to_outline(void *outline, const XmlElement *element, Error *error)
{
    (void)error;
    buffer_format(outline, "<%.100s>", element->name);
    return element->depth == 1;
}

static bool end_outline(void *outline, const XmlElement *element, Error *error)
{
    (void)outline, (void)element, (void)error;
    return false;
}

bool xml_outline(Input *input, Buffer *outline, bool *is_xml, Error *error)
{
    Buffer found = {0};
    Error fault = {0};
    InputMark mark = input_mark(input);
    xml_read(input, add_to_outline, end_outline, &found, &fault);
    input_rewind(input, mark);
    bool is_declared = outline->bytes[1] == '?' || outline->bytes[1] == '!';
    *is_xml = found.length > 0;
    if (*is_xml) {
        free(outline->bytes);
        *outline = found;
    } else if (is_declared) {
        *error = fault;
    }
    return *is_xml || !is_declared;
}

bool xml_root_is(const char *outline, const char *name)
{
    return *outline == '<' && strncmp(outline + 1, name, strlen(name)) == 0 &&
           outline[1 + strlen(name)] == '>';
}

bool xml_is(const XmlElement *element, const char *parent, const char *name)
{
    return *element->name == *name && strcmp(element->name, name) == 0 &&
           strcmp(element->parent, parent) == 0;
}

const char *xml_attribute(const XmlElement *element, const char *name)
{
    const char *value = "";
    for (const char **attribute = element->attributes; *attribute; attribute += 2) {
        if (strcmp(*attribute, name) == 0)
            return attribute[1];
        if (strcmp(local_name(*attribute), name) == 0)
            value = attribute[1];
    }
    return value;
}
