/* Bytes and lines from a file or standard input: gzip, plain text, or any concatenation of the two. */
#ifndef STREAM_SOURCE_H
#define STREAM_SOURCE_H

#include "base/error.h"

typedef struct Source Source;

/* "-" is standard input. NULL on failure. */
Source *source_open(const char *path, Error *error);

/* Reads a copy of the bytes as if they were a file of that name. */
Source *source_from_bytes(const char *name, const void *bytes, size_t length);
void source_close(Source *source);

/* For messages: the path, or "standard input"; and the number of the line last returned. */
const char *source_name(const Source *source);
size_t source_line_number(const Source *source);

/* Shows what comes next without taking it: at least `wanted` bytes, unless the input ends first. */
bool source_peek(Source *source, size_t wanted, const char **bytes, size_t *length, Error *error);

/* Takes the next bytes, valid until the next call. A length of 0 is the end. */
bool source_read(Source *source, const char **bytes, size_t *length, Error *error);

typedef struct {
    char *text; /* without its LF or CRLF; may be changed in place; NULL at the end of the input */
    size_t length;
    bool complete; /* a newline followed */
} Line;

/*
 * Takes the next line, valid until the next call and padded for number_scan_padded.
 * Refuses one of more than MAX_LINE_BYTES.
 */
bool source_line(Source *source, Line *line, Error *error);

/* Damaged gzip data gives bad text before its checksum tells. Reads on, and if so makes that the error. */
void source_blame_gzip(Source *source, Error *error);

#endif
