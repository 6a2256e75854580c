/* Strings: copies, a growing buffer, and the test for a valid name. The caller frees what is returned. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/error.h"
#include "base/memory.h"

/* NULL stays NULL. */
char *text_copy(const char *text);
NEVER_NULL char *text_format(const char *format, ...) PRINTF_LIKE(1);

/* Frees *slot and puts a copy of `text`, which may be NULL or *slot itself, in its place. */
void text_replace(char **slot, const char *text);

/* Either may be NULL. */
bool text_equal(const char *a, const char *b);

/* The position of `text` in a NULL-terminated list, or -1. */
int text_index(const char *const *list, const char *text);

bool text_is_utf8(const char *bytes, size_t length);

/* Whether a spreadsheet would run it, once any apostrophes in front are taken off. */
bool text_looks_like_formula(const char *text);

/* Why `name` cannot name a node, link or matrix ("is empty", ...), or NULL when it can. */
const char *text_name_fault(const char *name);

/* Empty when zeroed. After any call `bytes` is set and ends with a NUL. Release with free(bytes). */
typedef struct {
    char *bytes;
    size_t length, room;
} Buffer;

/* Makes room for `more` bytes and returns where they go; the caller then adds to `length`. */
char *buffer_reserve(Buffer *buffer, size_t more);
void buffer_add(Buffer *buffer, const void *bytes, size_t length);
void buffer_text(Buffer *buffer, const char *text);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* Adds a number that reads back exactly. */
void buffer_number(Buffer *buffer, double value);
void buffer_clear(Buffer *buffer);

typedef LIST(char *) Texts;

void texts_free(Texts *texts);

#endif
