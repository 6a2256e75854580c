/* tm-import's formats: the one that BUSYHOUR_FUZZ_FORMAT names, or else whichever the content shows. */
#include "fuzz.h"

#include "import/import.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    const char *format = getenv("BUSYHOUR_FUZZ_FORMAT");
    /* The length picks the options, so that the seeds stay ordinary files. */
    ImportOptions options = {.format = format && *format ? format : NULL,
                             .links = (int)(length % 4) - 1,
                             .undirected = length % 5 == 0 ? 1 : AS_IN_FILE,
                             .empty = (int)(length % 3),
                             .interval = length % 7 == 0 ? 300 : 0,
                             .repeats = (int)(length / 7 % 4),
                             .unit = length % 11 == 0 ? "Mbit/s" : NULL,
                             .explain = length % 13 == 0,
                             .hop_limits = true};
    Source *source = source_from_bytes("input", bytes, length);
    Stream stream = {0};
    Error error = {0};
    if (import_source(&stream, source, &options, &error))
        require_round_trip(&stream);
    else
        require(error.status == STATUS_BAD && *error.message);
    stream_free(&stream);
    source_close(source);
    return 0;
}
