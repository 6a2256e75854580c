/*
 * Lines of UTF-8 from a text file as people save it: with a byte-order mark, in UTF-16, UTF-32 or
 * Windows-1252, and with any kind of line end. A reader may look ahead and come back.
 */
#ifndef FOREIGN_INPUT_H
#define FOREIGN_INPUT_H

#include "base/text.h"
#include "stream/source.h"

typedef struct Input Input;

/*
 * Borrows the source. `given` is an encoding that iconv knows, or NULL to tell by content. NULL on failure.
 */
Input *input_open(Source *source, const char *given, Error *error);
void input_close(Input *input);

/* For messages: the file, and the number of the line last returned. */
const char *input_name(const Input *input);
size_t input_line_number(const Input *input);

/* Takes the next line, without its end; *text is NULL after the last. Valid until the next call. */
bool input_line(Input *input, const char **text, size_t *length, Error *error);

/*
 * Takes the next line that is neither blank nor a # comment, and cuts it at spaces and tabs. The words lie in
 * `line`, so release them with free(words->at). There are none at the end.
 */
bool input_words(Input *input, Buffer *line, Texts *words, Error *error);

/* Everything read after a mark stays in memory until input_rewind returns there. Marks nest. */
typedef struct {
    size_t taken, line;
} InputMark;

InputMark input_mark(Input *input);
void input_rewind(Input *input, InputMark mark);

/* Whether looking ahead from the mark has used up its share of memory. */
bool input_far_from(const Input *input, InputMark mark);

#endif
