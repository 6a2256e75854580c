#include "stream/source.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "stream/huffman.h"
#include "stream/sink.h"

enum { BLOCK = 1 << 16, BLAME_BYTES = 1 << 28, GZIP_HEADER = 10, GZIP_TRAILER = 8 };

/*
 * In a member with the sink's header, zlib sees bare deflate data, so that huffman_unpack can take the blocks
 * of digits, which it reads four times as fast.
 */
typedef enum {
    MEMBER_OTHER,
    MEMBER_BETWEEN_BLOCKS,
    MEMBER_ZLIB_BLOCK,
    MEMBER_HUFFMAN_BLOCK,
    MEMBER_TRAILER
} MemberPart;

struct Source {
    char *name;
    int descriptor; /* -1 once there is nothing more to read from it */
    bool owns_descriptor;
    unsigned char *raw; /* zip.next_in and zip.avail_in mark the part not yet decoded */
    z_stream zip;
    bool zip_ready, in_member;
    MemberPart part;
    HuffmanReader *huffman;
    uint32_t crc, size; /* of the text of a member with the sink's header */
    bool after_member;  /* nothing but zero bytes has followed the last one */
    bool at_boundary;   /* at the start, or after a newline or a gzip member: where a member may begin */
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
    free(source->huffman);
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

/* Reads until there are this many raw bytes, or the file ends. */
static bool fill_raw(Source *source, uInt wanted, Error *error)
{
    z_stream *zip = &source->zip;
    while (zip->avail_in < wanted && source->descriptor >= 0) {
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

static bool fail_corrupt(const Source *source, const char *detail, Error *error)
{
    return fail_at(error, source->name, source->line + 1, "the gzip data is corrupt (%s)",
                   detail ? detail : "no detail");
}

static bool fail_cut_short(const Source *source, Error *error)
{
    return fail_at(error, source->name, source->line + 1, "the gzip data is cut short");
}

static void skip_raw(Source *source, size_t length)
{
    source->zip.next_in += length;
    source->zip.avail_in -= (uInt)length;
}

static bool read_by_zlib(Source *source, Error *error)
{
    enum { AT_BYTE_BETWEEN_BLOCKS = 128 };
    z_stream *zip = &source->zip;
    zip->next_out = (unsigned char *)buffer_reserve(&source->text, 2 * BLOCK);
    zip->avail_out = 2 * BLOCK;
    int code = inflate(zip, source->part == MEMBER_OTHER ? Z_NO_FLUSH : Z_BLOCK);
    source->text.length += 2 * BLOCK - zip->avail_out;
    if (source->part == MEMBER_OTHER)
        source->in_member = code != Z_STREAM_END;
    else if (code == Z_STREAM_END)
        source->part = MEMBER_TRAILER;
    else
        source->part = zip->data_type == AT_BYTE_BETWEEN_BLOCKS ? MEMBER_BETWEEN_BLOCKS : MEMBER_ZLIB_BLOCK;
    if (code == Z_BUF_ERROR && !zip->avail_in)
        return fail_cut_short(source, error);
    if (code == Z_MEM_ERROR)
        return fail(error, "out of memory");
    return code == Z_OK || code == Z_STREAM_END || code == Z_BUF_ERROR ||
           fail_corrupt(source, zip->msg, error);
}

static bool start_block(Source *source, Error *error)
{
    z_stream *zip = &source->zip;
    source->part = MEMBER_ZLIB_BLOCK;
    if (zip->avail_in < sizeof(uint64_t) || !huffman_may_start(zip->next_in))
        return true;
    if (!fill_raw(source, HUFFMAN_HEADER_BYTES, error))
        return false;
    if (!source->huffman)
        source->huffman = NEW(HuffmanReader, 1);
    const unsigned char *at = zip->next_in;
    if (zip->avail_in >= HUFFMAN_HEADER_BYTES && huffman_start(source->huffman, &at)) {
        skip_raw(source, (size_t)(at - zip->next_in));
        source->part = MEMBER_HUFFMAN_BLOCK;
    }
    return true;
}

/* zlib is told of the text, to which later blocks may refer, and gets the bits that the last byte has left.
 */
static bool read_huffman_block(Source *source, Error *error)
{
    z_stream *zip = &source->zip;
    const unsigned char *at = zip->next_in;
    size_t before = source->text.length;
    if (zip->avail_in < sizeof(uint64_t))
        return fail_cut_short(source, error);
    bool ended = huffman_unpack(source->huffman, &at, zip->avail_in, &source->text, 2 * BLOCK);
    skip_raw(source, (size_t)(at - zip->next_in));
    if (inflateSetDictionary(zip, (unsigned char *)source->text.bytes + before,
                             (uInt)(source->text.length - before)) != Z_OK)
        return fail(error, "out of memory");
    int used = (int)source->huffman->used_bits;
    if (ended && used) {
        inflatePrime(zip, 8 - used, *zip->next_in >> used);
        skip_raw(source, 1);
    }
    source->part = ended ? MEMBER_ZLIB_BLOCK : MEMBER_HUFFMAN_BLOCK;
    return true;
}

static bool read_trailer(Source *source, Error *error)
{
    if (source->zip.avail_in < GZIP_TRAILER)
        return fail_cut_short(source, error);
    uint64_t trailer = load_word(source->zip.next_in);
    skip_raw(source, GZIP_TRAILER);
    source->in_member = false;
    if ((uint32_t)trailer != source->crc)
        return fail_corrupt(source, "incorrect data check", error);
    return trailer >> 32 == source->size || fail_corrupt(source, "incorrect length check", error);
}

/* Goes on in a member. There are GZIP_HEADER raw bytes, unless the file ends sooner. */
static bool inflate_some(Source *source, Error *error)
{
    static bool (*const steps[])(Source *, Error *) = {[MEMBER_OTHER] = read_by_zlib,
                                                       [MEMBER_BETWEEN_BLOCKS] = start_block,
                                                       [MEMBER_ZLIB_BLOCK] = read_by_zlib,
                                                       [MEMBER_HUFFMAN_BLOCK] = read_huffman_block,
                                                       [MEMBER_TRAILER] = read_trailer};
    size_t before = source->text.length;
    bool ok = steps[source->part](source, error);
    uInt added = (uInt)(source->text.length - before);
    if (source->part != MEMBER_OTHER) {
        source->crc = checksum_add(source->crc, source->text.bytes + before, added);
        source->size += added;
    }
    return ok;
}

/* Copies plain bytes, up to where a gzip member might begin. */
static void copy_some(Source *source)
{
    z_stream *zip = &source->zip;
    const unsigned char *mark = memchr(zip->next_in + 1, 0x1f, zip->avail_in - 1);
    uInt length = mark ? (uInt)(mark - zip->next_in) : zip->avail_in;
    buffer_add(&source->text, zip->next_in, length);
    source->at_boundary = zip->next_in[length - 1] == '\n';
    skip_raw(source, length);
}

static bool start_member(Source *source, Error *error)
{
    z_stream *zip = &source->zip;
    bool own = zip->avail_in >= GZIP_HEADER && memcmp(zip->next_in, SINK_GZIP_HEADER, GZIP_HEADER) == 0;
    int window = own ? -MAX_WBITS : 16 + MAX_WBITS;
    int code = source->zip_ready ? inflateReset2(zip, window) : inflateInit2(zip, window);
    skip_raw(source, own ? GZIP_HEADER : 0);
    source->part = own ? MEMBER_BETWEEN_BLOCKS : MEMBER_OTHER;
    source->crc = source->size = 0;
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
        if (!fill_raw(source, GZIP_HEADER, error))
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
            skip_raw(source, 1);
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
        if (!fill_raw(source, GZIP_HEADER, &damage))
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
