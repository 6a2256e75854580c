/* What libFuzzer calls. A target aborts where a property fails; the sanitizers find the rest. */
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include <stdint.h>

#include "base/file.h"
#include "stream/stream.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

#define require(condition) ((condition) ? (void)0 : abort())

/* The input as a string, which the caller frees. */
static inline char *fuzz_text(const uint8_t *bytes, size_t length)
{
    char *text = NEW(char, length + 1);
    memory_copy(text, bytes, length, 1);
    return text;
}

/* A stream that was accepted must be refused by the writer with a cause, or read back alike. */
static inline void require_round_trip(const Stream *stream)
{
    Error error = {0};
    FILE *file = scratch_open(&error);
    require(file);
    if (stream_write_to(stream, fileno(file), "copy", false, &error)) {
        Buffer text = {0};
        rewind(file);
        for (size_t got = 1; got; text.length += got)
            got = fread(buffer_reserve(&text, BUFSIZ), 1, BUFSIZ, file);
        Source *source = source_from_bytes("copy", text.bytes, text.length);
        Stream copy = {0};
        require(stream_read_source(&copy, source, &error));
        require(copy.matrices.count == stream->matrices.count &&
                copy.network.pairs.count == stream->network.pairs.count &&
                copy.network.nodes.count == stream->network.nodes.count &&
                copy.network.links.count == stream->network.links.count);
        stream_free(&copy);
        source_close(source);
        free(text.bytes);
    }
    fclose(file);
}

#endif
