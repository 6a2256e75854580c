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
 * Borrows the source. `given`, or else BUSYHOUR_ENCODING, is an encoding that iconv knows, for a file that
 * neither names its own nor is UTF-8. NULL on failure.
 */
Input *input_open(Source *source, const char *given, Error *error);
void input_close(Input *input);

/* For messages: the file, and the number of the line last returned. */
const char *input_name(const Input *input);
size_t input_line_number(const Input *input);

/* For a reader that has read ahead: makes input_line_number give this line. 0 undoes it. */
void input_blame_line(Input *input, size_t line);

/* The encoding that the text is converted from, or NULL. */
const char *input_encoding(const Input *input);

/* Takes the next line, without its end; *text is NULL after the last. Valid until the next call. */
bool input_line(Input *input, const char **text, size_t *length, Error *error);

/*
 * The next line's bytes, unchecked, if they are at hand; else NULL. A newline follows them, and the padding
 * of number_scan_padded. input_skip_line takes that line.
 */
const char *input_peek_line(const Input *input, size_t *length);
void input_skip_line(Input *input, size_t length);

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
