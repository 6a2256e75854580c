/* Lines into records, and the frame around them: `tms`, the matrices, the digest and `end`. */
#include "stream/reader.h"

#include <limits.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"

typedef enum { SECTION_NONE, SECTION_HEADER, SECTION_MATRICES, SECTION_PLAN } Section;

static const struct {
    const char *name, *form;
    int least, most; /* fields after the name */
    Section section;
    bool (*read)(Reader *reader, Error *error);
} kinds[] = {
    {"route", "SCOPE SOURCE TARGET FRACTION LINK...", 5, INT_MAX, SECTION_PLAN, read_route},
    {"reroute", "SCOPE FAILURE SOURCE TARGET FRACTION LINK...", 6, INT_MAX, SECTION_PLAN, read_reroute},
    {"meta", "KEY VALUE", 2, 2, SECTION_HEADER, read_meta},
    {"step", "TEXT", 1, 1, SECTION_HEADER, read_step},
    {"node", "NAME [key=value...]", 1, INT_MAX, SECTION_HEADER, read_node},
    {"link", "ID A B [key=value...]", 3, INT_MAX, SECTION_HEADER, read_link},
    {"module", "LINK CAPACITY COST [key=value...]", 3, INT_MAX, SECTION_HEADER, read_module},
    {"pair", "SOURCE TARGET [key=value...]", 2, INT_MAX, SECTION_HEADER, read_pair},
    {"result", "KEY VALUE", 2, 2, SECTION_PLAN, read_result},
    {"group", "NAME [LINK...]", 1, INT_MAX, SECTION_PLAN, read_group},
    {"group-nodes", "NAME NODE...", 2, INT_MAX, SECTION_PLAN, read_group_nodes},
    {"excused", "FAILURE SOURCE TARGET", 3, 3, SECTION_PLAN, read_excused},
    {"install", "LINK CAPACITY COUNT [key=value...]", 3, INT_MAX, SECTION_PLAN, read_install},
    {"reserve", "LINK FORWARD [BACKWARD]", 2, 3, SECTION_PLAN, read_reserve},
    {"overflow", "ID SOURCE TARGET PRICE RESERVED", 5, 5, SECTION_PLAN, read_overflow},
};

/* Ends the field at `text`, and returns the next one or NULL. */
static char *split(char *text)
{
    char *tab = text ? strchr(text, '\t') : NULL;
    if (tab)
        *tab++ = '\0';
    return tab;
}

static bool read_values(Reader *reader, char *at, const char *end, Error *error)
{
    const Network *network = &reader->stream.network;
    int count = 0, width = network->pairs.count;
    RESERVE(reader->values, width);
    for (; at && count < width; count++) {
        double *value = &reader->values.at[count];
        const char *after = number_scan_padded(at, value);
        if (!after || (*after != '\t' && after != end) || *value < 0 || *value > MAX_VALUE) {
            split(at);
            const char *fault = number_parse_amount(at, value);
            return fail(error, "the value '%.60s' of pair %s %s", at, pair_text(network, count).text,
                        fault ? fault : "holds a NUL byte");
        }
        at = after == end ? NULL : at + (after - at) + 1;
    }
    for (; at; at = split(at))
        count++;
    return count == width || fail(error, "the matrix has %d values, but %d pairs are declared", count, width);
}

static bool read_matrix(Reader *reader, char *label, const char *end, Error *error)
{
    char *cluster = split(label), *values = split(cluster);
    if (!cluster)
        return fail(error, "a matrix record has the fields LABEL CLUSTER VALUE...");
    const char *fault = text_name_fault(label);
    if (fault)
        return fail(error, "the label '%.60s' %s", label, fault);
    Matrix matrix = {.label = label, .width = reader->stream.network.pairs.count};
    if ((strcmp(cluster, "-") != 0 && !field_count(cluster, "cluster", &matrix.cluster, error)) ||
        !read_values(reader, values, end, error))
        return false;
    matrix.values = reader->values.at;
    if (reader->digest)
        digest_add(&reader->actual, matrix.values, matrix.width);
    return store_add(&reader->stream.matrices, &matrix, error);
}

static bool enter(Section *section, Section next, const char *kind, Error *error)
{
    if (next < *section)
        return fail(error, "a %s record cannot follow the %s", kind,
                    *section == SECTION_PLAN ? "plan" : "matrices");
    *section = next;
    return true;
}

static bool read_fields(Reader *reader, Section *section, char *kind, Error *error)
{
    reader->fields.count = 0;
    for (char *field = split(kind); field; field = split(field))
        PUSH(reader->fields, field);
    for (int i = 0; i < LENGTH(kinds); i++) {
        if (strcmp(kinds[i].name, kind) != 0)
            continue;
        if (reader->fields.count < kinds[i].least || reader->fields.count > kinds[i].most)
            return fail(error, "a %s record has the fields %s", kind, kinds[i].form);
        return enter(section, kinds[i].section, kind, error) && kinds[i].read(reader, error);
    }
    return enter(section, SECTION_PLAN, kind, error) && read_record(reader, kind, error);
}

static bool is_clean_text(const Line *line)
{
    for (size_t i = 0; i < line->length; i++)
        if (((unsigned char)line->text[i] < ' ' && line->text[i] != '\t') || line->text[i] == '\x7f')
            return false;
    return text_is_utf8(line->text, line->length);
}

static bool read_version(const char *text, Error *error)
{
    int version;
    if (strncmp(text, "tms\t", 4) != 0)
        return fail(error,
                    "not a busyhour stream, which starts with 'tms<TAB>1' (tm-import reads other formats)");
    if (!number_parse_int(text + 4, &version) || version != 1)
        return fail(error, "stream version %.20s is not supported: this release reads version 1", text + 4);
    return true;
}

/* Takes one line. The section returns to SECTION_NONE at `end`. */
static bool read_line(Reader *reader, Section *section, const Line *line, Error *error)
{
    char *text = line->text;
    if (*section == SECTION_NONE) {
        *section = SECTION_HEADER;
        return read_version(text, error);
    }
    if (!line->complete)
        return fail(error, "the stream is cut short in the middle of a line");
    if (strncmp(text, "matrix\t", 7) == 0)
        return enter(section, SECTION_MATRICES, "matrix", error) &&
               read_matrix(reader, text + 7, text + line->length, error);
    if (!is_clean_text(line))
        return fail(error, "the line holds a control character, or is not UTF-8");
    if (strcmp(text, "end") == 0) {
        *section = SECTION_NONE;
    } else if (strncmp(text, "tms\t", 4) == 0) {
        return fail(error, "a new stream starts, but the one before has no end record: it was cut short");
    } else if (strncmp(text, "x-", 2) == 0) {
        Texts *lines =
            *section == SECTION_HEADER ? &reader->stream.users_before : &reader->stream.users_after;
        PUSH(*lines, text_copy(text));
    } else {
        return read_fields(reader, section, text, error);
    }
    return true;
}

/* Takes back what the header promised, where the matrices are no longer the ones it spoke of. */
static void settle_claim(Reader *reader, const char *file)
{
    Stream *stream = &reader->stream;
    char *actual = digest_text(reader->actual);
    bool claimed = stream->claim.relation != RELATION_NONE;
    if (!claimed)
        stream->claim = (Claim){0};
    else if (!property_get(&reader->settled, "domination") && stream->claim.relation != RELATION_APPROXIMATE)
        stream->claim.domination =
            DOMINATION_DYNAMIC; /* no proof is named, so only the weakest can be assumed */
    if (reader->digest && strcmp(reader->digest, actual) != 0) {
        if (claimed) {
            note("%s: the matrices were edited (the digest differs), so the claim is now approximate", file);
            stream->claim = claim_chain(stream->claim, (Claim){.relation = RELATION_APPROXIMATE});
        }
        stream_forget_peaks(stream);
        stream_drop_plan(stream, "the matrices were edited (the digest differs)");
    }
    free(actual);
}

static void reader_clear(Reader *reader)
{
    stream_free(&reader->stream);
    properties_free(&reader->settled);
    index_free(&reader->group_index);
    index_free(&reader->overflow_index);
    free(reader->fields.at);
    free(reader->digest);
    free(reader->values.at);
    free(reader->links.at);
    *reader = (Reader){0};
}

static bool read_parts(Stream *whole, Reader *reader, Source *source, Error *error)
{
    const char *file = source_name(source);
    Section section = SECTION_NONE;
    Progress progress = progress_start();
    int parts = 0;
    for (;;) {
        Line line;
        if (!source_line(source, &line, error))
            return false;
        size_t number = source_line_number(source);
        if (!line.text)
            break;
        if (section == SECTION_NONE && strncmp(line.text, "\xef\xbb\xbf", 3) == 0) {
            line.text += 3; /* an editor's byte-order mark */
            line.length -= 3;
        }
        if (line.length == 0 || line.text[0] == '#')
            continue;
        if (section == SECTION_NONE && parts > 0 && strncmp(line.text, "tms\t", 4) != 0)
            return fail_at(error, file, number, "text after the end record that starts no new stream");
        if (!read_line(reader, &section, &line, error)) {
            error_locate(error, file, number);
            source_blame_gzip(source, error);
            return false;
        }
        if (number % 1024 == 0)
            progress_show(&progress, "reading, %d matrices so far",
                          whole->matrices.count + reader->stream.matrices.count);
        if (section != SECTION_NONE)
            continue;
        settle_claim(reader, file);
        if (!stream_append(whole, &reader->stream, error))
            return error_locate(error, file, number);
        reader_clear(reader);
        parts++;
    }
    if (section != SECTION_NONE)
        return fail_at(error, file, source_line_number(source),
                       "the stream is cut short: it has no end record (did an earlier tool fail?)");
    return parts > 0 || fail_at(error, file, 0, "empty, with no stream in it (did an earlier tool fail?)");
}

bool stream_read_source(Stream *stream, Source *source, Error *error)
{
    Reader reader = {0};
    bool ok = read_parts(stream, &reader, source, error);
    reader_clear(&reader);
    return ok;
}

bool stream_read_file(Stream *stream, const char *path, Error *error)
{
    Source *source = source_open(path, error);
    bool ok = source && stream_read_source(stream, source, error);
    source_close(source);
    return ok;
}

bool stream_read(Stream *stream, const Tool *tool, Error *error)
{
    if (tool->operand_count == 0 && isatty(STDIN_FILENO))
        return fail(error, "no input: name a file, or pipe a stream in (see --help)");
    if (tool->operand_count == 0)
        return stream_read_file(stream, "-", error);
    for (int i = 0; i < tool->operand_count; i++)
        if (!stream_read_file(stream, tool->operands[i], error))
            return false;
    return true;
}
