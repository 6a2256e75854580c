#include "stream/source.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"

enum { BLOCK = 1 << 16, BLAME_BYTES = 1 << 28 };

struct Source {
    char *name;
    int descriptor; /* -1 once there is nothing more to read from it */
    bool owns_descriptor;
    unsigned char *raw; /* zip.next_in and zip.avail_in mark the part not yet decoded */
    z_stream zip;
    bool zip_ready, in_member;
    bool after_member; /* nothing but zero bytes has followed the last one */
    bool at_boundary;  /* at the start, or after a newline or a gzip member: where a member may begin */
    Buffer text;
    size_t taken; /* of `text` */
    size_t line;
};

static Source *source_new(const char *name, int descriptor, size_t raw_size)
{
    Source *source = NEW(Source, 1);
    source->name = text_copy(name);
    source->descriptor = descriptor;
    source->zip.next_in = source->raw = memory_resize(NULL, raw_size, 1);
    source->at_boundary = true;
    buffer_clear(&source->text);
    return source;
}

Source *source_open(const char *path, Error *error)
{
    if (strcmp(path, "-") == 0)
        return source_new("standard input", STDIN_FILENO, BLOCK);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, STATUS_BAD, path, 0, "cannot open: %s", strerror(errno));
        return NULL;
    }
    Source *source = source_new(path, descriptor, BLOCK);
    source->owns_descriptor = true;
    return source;
}

Source *source_from_bytes(const char *name, const void *bytes, size_t length)
{
    Source *source = source_new(name, -1, length);
    memory_copy(source->raw, bytes, length, 1);
    source->zip.avail_in = (uInt)length;
    return source;
}

static void finish_file(Source *source)
{
    if (source->owns_descriptor && source->descriptor >= 0)
        close(source->descriptor);
    source->descriptor = -1;
}

void source_close(Source *source)
{
    if (!source)
        return;
    finish_file(source);
    if (source->zip_ready)
        inflateEnd(&source->zip);
    free(source->text.bytes);
    free(source->raw);
    free(source->name);
    free(source);
}

const char *source_name(const Source *source)
{
    return source->name;
}

size_t source_line_number(const Source *source)
{
    return source->line;
}

/* Reads until there are enough raw bytes to recognise gzip, or the file ends. */
static bool fill_raw(Source *source, Error *error)
{
    z_stream *zip = &source->zip;
    while (zip->avail_in < 3 && source->descriptor >= 0) {
        zip->next_in = memmove(source->raw, zip->next_in, zip->avail_in);
        ssize_t got = read(source->descriptor, source->raw + zip->avail_in, BLOCK - zip->avail_in);
        if (got < 0 && errno != EINTR)
            return fail_at(error, source->name, 0, "cannot read: %s", strerror(errno));
        if (got == 0)
            finish_file(source);
        if (got > 0)
            zip->avail_in += (uInt)got;
    }
    return true;
}

static bool inflate_some(Source *source, Error *error)
{
    z_stream *zip = &source->zip;
    zip->next_out = (unsigned char *)buffer_reserve(&source->text, 2 * BLOCK);
    zip->avail_out = 2 * BLOCK;
    int code = inflate(zip, Z_NO_FLUSH);
    source->text.length += 2 * BLOCK - zip->avail_out;
    source->in_member = code != Z_STREAM_END;
    if (code == Z_BUF_ERROR)
        return fail_at(error, source->name, source->line + 1, "the gzip data is cut short");
    if (code == Z_MEM_ERROR)
        return fail(error, "out of memory");
    if (code != Z_OK && code != Z_STREAM_END)
        return fail_at(error, source->name, source->line + 1, "the gzip data is corrupt (%s)",
                       zip->msg ? zip->msg : "no detail");
    return true;
}

/* Copies plain bytes, up to where a gzip member might begin. */
static void copy_some(Source *source)
{
    z_stream *zip = &source->zip;
    const unsigned char *mark = memchr(zip->next_in + 1, 0x1f, zip->avail_in - 1);
    uInt length = mark ? (uInt)(mark - zip->next_in) : zip->avail_in;
    buffer_add(&source->text, zip->next_in, length);
    source->at_boundary = zip->next_in[length - 1] == '\n';
    zip->next_in += length;
    zip->avail_in -= length;
}

static bool start_member(Source *source, Error *error)
{
    int code = source->zip_ready ? inflateReset(&source->zip) : inflateInit2(&source->zip, 16 + MAX_WBITS);
    source->zip_ready = source->in_member = source->after_member = code == Z_OK;
    return code == Z_OK || fail(error, "out of memory");
}

/* Adds to the text; *added is false at the end of the input. */
static bool decode(Source *source, bool *added, Error *error)
{
    Buffer *text = &source->text;
    z_stream *zip = &source->zip;
    if (source->taken)
        memmove(text->bytes, text->bytes + source->taken, text->length -= source->taken);
    source->taken = 0;
    size_t before = text->length;
    while (text->length == before) {
        if (!fill_raw(source, error))
            return false;
        if (source->in_member) {
            if (!inflate_some(source, error))
                return false;
        } else if (zip->avail_in == 0) {
            break;
        } else if (source->at_boundary && zip->avail_in >= 2 && memcmp(zip->next_in, "\x1f\x8b", 2) == 0) {
            if (!start_member(source, error))
                return false;
        } else if (source->after_member && *zip->next_in == 0) { /* padding, which gzip ignores too */
            zip->next_in++;
            zip->avail_in--;
        } else {
            source->after_member = false;
            copy_some(source);
        }
    }
    memset(buffer_reserve(text, NUMBER_PADDING), 0, NUMBER_PADDING + 1);
    *added = text->length > before;
    return true;
}

bool source_peek(Source *source, size_t wanted, const char **bytes, size_t *length, Error *error)
{
    for (bool added = true; added && source->text.length - source->taken < wanted;)
        if (!decode(source, &added, error))
            return false;
    *bytes = source->text.bytes + source->taken;
    *length = source->text.length - source->taken;
    return true;
}

bool source_read(Source *source, const char **bytes, size_t *length, Error *error)
{
    if (!source_peek(source, 1, bytes, length, error))
        return false;
    source->taken += *length;
    return true;
}

void source_blame_gzip(Source *source, Error *error)
{
    Error damage;
    for (size_t seen = 0; source->in_member && seen < BLAME_BYTES; seen += source->text.length) {
        source->taken = source->text.length = 0;
        if (!fill_raw(source, &damage))
            return;
        if (!inflate_some(source, &damage)) {
            *error = damage;
            return;
        }
    }
}

bool source_line(Source *source, Line *line, Error *error)
{
    size_t searched = 0;
    char *newline = NULL;
    for (bool added = true; added;) {
        size_t held = source->text.length - source->taken;
        newline = memchr(source->text.bytes + source->taken + searched, '\n', held - searched);
        searched = newline ? (size_t)(newline - source->text.bytes) - source->taken : held;
        if (searched > MAX_LINE_BYTES)
            return fail_at(error, source->name, source->line + 1,
                           "the line is longer than the limit of %d MiB", MAX_LINE_BYTES >> 20);
        if (newline)
            break;
        if (!decode(source, &added, error))
            return false;
    }
    *line = (Line){0};
    if (!newline && searched == 0)
        return true;
    *line = (Line){source->text.bytes + source->taken, searched, newline != NULL};
    source->taken += searched + line->complete;
    source->line++;
    if (line->length && line->text[line->length - 1] == '\r')
        line->length--;
    line->text[line->length] = '\0';
    return true;
}
