#include "stream/sink.h"

#include <errno.h>
#include <pthread.h>
#include <zlib.h>

#include "base/file.h"
#include "base/message.h"

enum { BATCH = 1 << 19, BLOCK = 1 << 16 };

struct Sink {
    int descriptor;
    const char *name;
    bool compress;
    Buffer filling;
    pthread_t thread;
    bool thread_running;

    /* The thread's, while it runs. */
    Buffer leaving;
    bool digits, last;
    z_stream zip;
    int cause; /* errno of the first failed write */
};

Sink *sink_open(int descriptor, const char *name, bool compress)
{
    Sink *sink = NEW(Sink, 1);
    *sink = (Sink){.descriptor = descriptor, .name = name, .compress = compress};
    if (compress && deflateInit2(&sink->zip, 1, Z_DEFLATED, 16 + MAX_WBITS, 9, Z_DEFAULT_STRATEGY) != Z_OK)
        fatal("out of memory");
    return sink;
}

Buffer *sink_buffer(Sink *sink)
{
    return &sink->filling;
}

static void put(Sink *sink, const void *bytes, size_t length)
{
    if (!sink->cause && !write_fully(sink->descriptor, bytes, length))
        sink->cause = errno;
}

static void *send_batch(void *argument)
{
    Sink *sink = argument;
    if (!sink->compress) {
        put(sink, sink->leaving.bytes, sink->leaving.length);
        return NULL;
    }
    z_stream *zip = &sink->zip;
    unsigned char block[BLOCK];
    zip->next_out = block;
    zip->avail_out = BLOCK;
    deflateParams(zip, 1, sink->digits ? Z_HUFFMAN_ONLY : Z_DEFAULT_STRATEGY);
    zip->next_in = (unsigned char *)sink->leaving.bytes;
    zip->avail_in = (uInt)sink->leaving.length;
    for (bool full = true; full;) {
        deflate(zip, sink->last ? Z_FINISH : Z_BLOCK);
        put(sink, block, BLOCK - zip->avail_out);
        full = zip->avail_out == 0;
        zip->next_out = block;
        zip->avail_out = BLOCK;
    }
    return NULL;
}

/* Waits for the batch in flight, and makes the text so far the next one. */
static void next_batch(Sink *sink, bool digits)
{
    if (sink->thread_running)
        pthread_join(sink->thread, NULL);
    sink->thread_running = false;
    Buffer sent = sink->leaving;
    sink->leaving = sink->filling;
    sink->filling = sent;
    sink->digits = digits;
    buffer_clear(&sink->filling);
}

bool sink_advance(Sink *sink, bool digits)
{
    if (sink->filling.length < BATCH)
        return true;
    next_batch(sink, digits);
    if (sink->cause)
        return false;
    sink->thread_running = pthread_create(&sink->thread, NULL, send_batch, sink) == 0;
    if (!sink->thread_running)
        send_batch(sink);
    return true;
}

bool sink_close(Sink *sink, Error *error)
{
    next_batch(sink, false);
    sink->last = true;
    send_batch(sink);
    bool ok = !sink->cause || fail_at(error, sink->name, 0, "cannot write: %s", strerror(sink->cause));
    if (sink->compress)
        deflateEnd(&sink->zip);
    free(sink->filling.bytes);
    free(sink->leaving.bytes);
    free(sink);
    return ok;
}
