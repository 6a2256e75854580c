/* Text on its way to a descriptor, plain or as gzip. A second thread compresses while the caller formats. */
#ifndef STREAM_SINK_H
#define STREAM_SINK_H

#include "base/text.h"

#define SINK_GZIP_HEADER "\x1f\x8b\x08\0\0\0\0\0\x04\x03" /* with no name or time */

typedef struct Sink Sink;

/* `name` is for messages, and is borrowed. */
Sink *sink_open(int descriptor, const char *name, bool compress);

/* Add text here, and call sink_advance now and then. The same buffer serves throughout. */
Buffer *sink_buffer(Sink *sink);

/*
 * Passes the text on once there is enough. Say whether what came since the last call is mostly digits,
 * which are packed in another way. False after a failed write, which sink_close then reports.
 */
bool sink_advance(Sink *sink, bool digits);

/* Writes the rest and frees the sink. The descriptor stays open. */
bool sink_close(Sink *sink, Error *error);

#endif
