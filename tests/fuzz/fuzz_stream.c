/* The stream reader, with gzip and concatenation. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    Source *source = source_from_bytes("input", bytes, length);
    Stream stream = {0};
    Error error = {0};
    if (stream_read_source(&stream, source, &error))
        require_round_trip(&stream);
    else
        require(error.status == STATUS_BAD && *error.message);
    stream_free(&stream);
    source_close(source);
    return 0;
}
