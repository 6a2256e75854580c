#include "stream/sink.h"

#include <errno.h>
#include <pthread.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/file.h"
#include "base/message.h"
#include "stream/huffman.h"

enum { BATCH = 1 << 19, THREAD_STACK = 1 << 19, FEW_BYTES = 1 << 12 };

struct Sink {
    int descriptor;
    const char *name;
    bool compress;
    Buffer filling;
    size_t sorted, digit_bytes; /* of `filling`: how much sink_advance has seen, and how much was digits */
    pthread_t thread;
    bool thread_running;

    /* The thread's, while it runs. */
    Buffer leaving, packed;
    bool digits, last;
    uint32_t crc, size; /* of all the text, as gzip's trailer has them */
    int cause;          /* errno of the first failed write */
};

Sink *sink_open(int descriptor, const char *name, bool compress)
{
    Sink *sink = NEW(Sink, 1);
    *sink = (Sink){.descriptor = descriptor, .name = name, .compress = compress};
    widen_pipe(descriptor);
    buffer_clear(&sink->filling);
    buffer_add(&sink->packed, SINK_GZIP_HEADER, sizeof SINK_GZIP_HEADER - 1);
    return sink;
}

Buffer *sink_buffer(Sink *sink)
{
    return &sink->filling;
}

/* Like huffman_pack, for text that repeats itself. */
static void zlib_pack(const Buffer *text, Buffer *packed)
{
    z_stream zip = {0};
    if (deflateInit2(&zip, 1, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        fatal("out of memory");
    zip.next_in = (unsigned char *)text->bytes;
    zip.avail_in = (uInt)text->length;
    do {
        zip.next_out = (unsigned char *)buffer_reserve(packed, BATCH);
        zip.avail_out = BATCH;
        deflate(&zip, Z_SYNC_FLUSH);
        packed->length += BATCH - zip.avail_out;
    } while (zip.avail_out == 0);
    deflateEnd(&zip);
}

/* The batches make one gzip member, in which each stands alone. */
static void pack(Sink *sink)
{
    const Buffer *text = &sink->leaving;
    sink->crc = checksum_add(sink->crc, text->bytes, text->length);
    sink->size += (uint32_t)text->length;
    if (sink->digits)
        huffman_pack(text->bytes, text->length, &sink->packed);
    else
        zlib_pack(text, &sink->packed);
    if (sink->last) {
        char trailer[10] = "\x03"; /* an empty final block */
        store_word(trailer + 2, (uint64_t)sink->size << 32 | sink->crc);
        buffer_add(&sink->packed, trailer, sizeof trailer);
    }
}

static void *send_batch(void *argument)
{
    Sink *sink = argument;
    if (sink->compress)
        pack(sink);
    const Buffer *out = sink->compress ? &sink->packed : &sink->leaving;
    if (!sink->cause && !write_fully(sink->descriptor, out->bytes, out->length))
        sink->cause = errno;
    buffer_clear(&sink->packed);
    return NULL;
}

/* Waits for the batch in flight, and makes the text so far the next one. */
static void next_batch(Sink *sink)
{
    if (sink->thread_running)
        pthread_join(sink->thread, NULL);
    sink->thread_running = false;
    Buffer sent = sink->leaving;
    sink->leaving = sink->filling;
    sink->filling = sent;
    sink->digits = sink->digit_bytes > FEW_BYTES && sink->digit_bytes > sink->leaving.length / 4 * 3;
    sink->sorted = sink->digit_bytes = 0;
    buffer_clear(&sink->filling);
}

static void start_sending(Sink *sink)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    sink->thread_running = pthread_create(&sink->thread, &attributes, send_batch, sink) == 0;
    pthread_attr_destroy(&attributes);
    if (!sink->thread_running)
        send_batch(sink);
}

bool sink_advance(Sink *sink, bool digits)
{
    sink->digit_bytes += digits ? sink->filling.length - sink->sorted : 0;
    sink->sorted = sink->filling.length;
    if (sink->filling.length < BATCH)
        return true;
    next_batch(sink);
    if (sink->cause)
        return false;
    start_sending(sink);
    return true;
}

bool sink_close(Sink *sink, Error *error)
{
    next_batch(sink);
    sink->last = true;
    send_batch(sink);
    bool ok = !sink->cause || fail_at(error, sink->name, 0, "cannot write: %s", strerror(sink->cause));
    free(sink->filling.bytes);
    free(sink->leaving.bytes);
    free(sink->packed.bytes);
    free(sink);
    return ok;
}
