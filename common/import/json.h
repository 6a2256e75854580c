/*
 * JSON through Jansson, a piece at a time so that memory stays small: each element of a list at the top, and
 * then what is left. Python's NaN is taken as null, and its Infinity as "unlimited".
 */
#ifndef IMPORT_JSON_H
#define IMPORT_JSON_H

#include <jansson.h>

#include "foreign/input.h"

/* The most values in one piece. Its bytes are limited by MAX_LINE_BYTES, and all nesting by MAX_NESTING. */
enum { MAX_JSON_VALUES = 1 << 21 };

/*
 * Gets an element of the list under `key`, which is "" where the whole file is a list. At the end it gets the
 * rest under a NULL key: the whole, with those lists empty. Meanwhile input_line_number gives the piece's
 * line.
 */
typedef bool JsonHandler(void *context, const char *key, json_t *value, Error *error);

bool json_read(Input *input, JsonHandler *handler, void *context, Error *error);

/* A string, number or truth value as text, in the buffer or the value; "" for anything else, and for NULL. */
const char *json_scalar(const json_t *value, Buffer *buffer);

#endif
