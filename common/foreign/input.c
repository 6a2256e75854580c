#include "foreign/input.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <strings.h>

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "foreign/signature.h"

enum { LOOK_AHEAD_BYTES = 4 << 20, SAMPLE_BYTES = 1 << 16, MOST_ACCENTS = 3 };

struct Input {
    Source *source;
    char *encoding; /* NULL for UTF-8, or Windows-1252 on the lines that are not UTF-8 */
    iconv_t converter;
    Buffer raw; /* the bytes of a character that is not yet whole */
    Buffer text, current;
    size_t taken, line, blamed_line;
    int marks;
    bool after_return, ended, noted;
};

static bool is_ascii(const char *bytes, size_t length)
{
    uint64_t seen = 0;
    size_t i = 0;
    for (uint64_t word; i + sizeof word <= length; i += sizeof word) {
        memcpy(&word, bytes + i, sizeof word);
        seen |= word;
    }
    for (; i < length; i++)
        seen |= (unsigned char)bytes[i];
    return !(seen & 0x8080808080808080U);
}

/* The encoding that a byte-order mark shows, or the NULs of UTF-16 without one; or NULL. */
static const char *marked_encoding(const char *bytes, size_t length)
{
    static const struct {
        const char *bytes;
        size_t length;
        const char *encoding;
    } marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
                 {"\0\0\xfe\xff", 4, "UTF-32BE"},
                 {"\xff\xfe", 2, "UTF-16LE"},
                 {"\xfe\xff", 2, "UTF-16BE"},
                 {"\xef\xbb\xbf", 3, "UTF-8"}};
    for (int i = 0; i < LENGTH(marks); i++)
        if (length >= marks[i].length && memcmp(bytes, marks[i].bytes, marks[i].length) == 0)
            return marks[i].encoding;
    if (length >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return "UTF-16LE";
    return length >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3] ? "UTF-16BE" : NULL;
}

typedef struct {
    char name[32];
} EncodingName;

/* What an XML declaration names; "" where there is none. */
static EncodingName declared_encoding(const char *bytes)
{
    EncodingName declared = {""};
    if (strncmp(bytes, "<?xml", 5) != 0)
        return declared;
    char *declaration = text_format("%.*s", (int)strcspn(bytes, ">"), bytes);
    const char *key = strstr(declaration, "encoding");
    if (!key || sscanf(key, "encoding%*[ \t\r\n=\"']%31[-A-Za-z0-9_]", declared.name) != 1)
        *declared.name = '\0';
    free(declaration);
    return declared;
}

/*
 * The file's own word goes first, then the evidence of valid UTF-8, and then the user's. NULL stands for
 * UTF-8. The caller frees it.
 */
static char *choose_encoding(const char *bytes, size_t length, const char *given)
{
    const char *marked = marked_encoding(bytes, length);
    if (marked)
        return strcmp(marked, "UTF-8") == 0 ? NULL : text_copy(marked);
    EncodingName declared = declared_encoding(bytes);
    if (*declared.name && strncasecmp(declared.name, "utf", 3) != 0)
        return text_copy(declared.name);
    if (!given)
        return NULL;
    for (int cut = 0; length >= SAMPLE_BYTES && cut < 4 && (bytes[length - 1] & 0x80); cut++)
        length--;
    bool is_utf8 = (*declared.name || !is_ascii(bytes, length)) && !memchr(bytes, '\0', length) &&
                   text_is_utf8(bytes, length);
    return is_utf8 ? NULL : text_copy(given);
}

Input *input_open(Source *source, const char *given, Error *error)
{
    const char *bytes;
    size_t length;
    const char *usual = getenv("BUSYHOUR_ENCODING");
    given = given ? given : usual && *usual ? usual : NULL;
    if (!source_peek(source, given ? SAMPLE_BYTES : SIGNATURE_BYTES, &bytes, &length, error))
        return NULL;
    const char *binary = signature_name(bytes, length);
    if (binary) {
        error_set(error, STATUS_BAD, source_name(source), 0, "this is %s", binary);
        return NULL;
    }
    char *encoding = choose_encoding(bytes, length, given);
    iconv_t converter = encoding ? iconv_open("UTF-8", encoding) : NULL;
    if ((intptr_t)converter == -1) {
        error_set(error, STATUS_BAD, source_name(source), 0, "the encoding '%.60s' is unknown (see iconv -l)",
                  encoding);
        free(encoding);
        return NULL;
    }
    Input *input = NEW(Input, 1);
    *input = (Input){.source = source, .encoding = encoding, .converter = converter};
    buffer_clear(&input->text);
    return input;
}

void input_close(Input *input)
{
    if (!input)
        return;
    if (input->encoding)
        iconv_close(input->converter);
    free(input->encoding);
    free(input->raw.bytes);
    free(input->text.bytes);
    free(input->current.bytes);
    free(input);
}

const char *input_name(const Input *input)
{
    return source_name(input->source);
}

size_t input_line_number(const Input *input)
{
    return input->blamed_line ? input->blamed_line : input->line;
}

void input_blame_line(Input *input, size_t line)
{
    input->blamed_line = line;
}

const char *input_encoding(const Input *input)
{
    return input->encoding;
}

static bool convert(Input *input, const char *bytes, size_t length, Error *error)
{
    buffer_add(&input->raw, bytes, length);
    size_t left = input->raw.length, room = 4 * left + 16;
    char *from = input->raw.bytes, *to = buffer_reserve(&input->text, room);
    bool broken = iconv(input->converter, &from, &left, &to, &room) == (size_t)-1 && errno != EINVAL;
    if (!length) /* a converter may hold a letter back, in case an accent follows */
        iconv(input->converter, NULL, NULL, &to, &room);
    input->text.length = (size_t)(to - input->text.bytes);
    memmove(input->raw.bytes, from, left);
    input->raw.length = left;
    if (!broken && (length || !left))
        return true;
    size_t line = input->line + 1;
    for (size_t i = input->taken; i < input->text.length; i++)
        line += input->text.bytes[i] == '\n';
    return fail_at(error, input_name(input), line, "the text is not valid %s", input->encoding);
}

/* Turns CRLF and CR into LF, from `start` on. */
static void unify_line_ends(Input *input, size_t start)
{
    Buffer *text = &input->text;
    if (!input->after_return && !memchr(text->bytes + start, '\r', text->length - start))
        return;
    size_t kept = start;
    for (size_t i = start; i < text->length; i++) {
        char c = text->bytes[i];
        if (c != '\n' || !input->after_return)
            text->bytes[kept++] = c == '\r' ? '\n' : c;
        input->after_return = c == '\r';
    }
    text->length = kept;
}

static bool fill(Input *input, Error *error)
{
    Buffer *text = &input->text;
    if (!input->marks && input->taken) {
        memmove(text->bytes, text->bytes + input->taken, text->length -= input->taken);
        input->taken = 0;
    }
    const char *bytes;
    size_t length, start = text->length;
    if (!source_read(input->source, &bytes, &length, error))
        return false;
    input->ended = length == 0;
    if (!input->encoding)
        buffer_add(text, bytes, length);
    else if (!convert(input, bytes, length, error))
        return false;
    unify_line_ends(input, start);
    memset(buffer_reserve(text, NUMBER_PADDING), 0, NUMBER_PADDING + 1);
    return true;
}

/* The length of the UTF-8 character that starts at `bytes`, or 0. */
static size_t character_at(const char *bytes, size_t left)
{
    unsigned char c = (unsigned char)*bytes;
    size_t length = 1U + (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);
    return length <= left && text_is_utf8(bytes, length) ? length : 0;
}

/*
 * Takes the bytes that are not UTF-8 as Windows-1252. False where so many adjoin that it is another script.
 */
static bool add_windows_1252(Buffer *out, const char *bytes, size_t length)
{
    /* From 0x80 to 0x9f; the rest is Latin-1. */
    static const char *const high[] = {"€", NULL, "‚",  "ƒ", "„",  "…",  "†", "‡",  "ˆ", "‰", "Š",
                                       "‹", "Œ",  NULL, "Ž", NULL, NULL, "‘", "’",  "“", "”", "•",
                                       "–", "—",  "˜",  "™", "š",  "›",  "œ", NULL, "ž", "Ÿ"};
    for (size_t i = 0, run = 0, whole; i < length; i += whole ? whole : 1) {
        unsigned char c = (unsigned char)bytes[i];
        whole = character_at(bytes + i, length - i);
        run = c < 0x80 || c == 0xa0 ? 0 : run + !whole;
        if (run > MOST_ACCENTS || (!whole && c < 0xa0 && !high[c - 0x80]))
            return false;
        if (whole)
            buffer_add(out, bytes + i, whole);
        else if (c < 0xa0)
            buffer_text(out, high[c - 0x80]);
        else
            buffer_add(out, (unsigned char[]){0xc0 | c >> 6, 0x80 | (c & 0x3f)}, 2);
    }
    return true;
}

static bool take_line(Input *input, const char *bytes, size_t length, Error *error)
{
    if (memchr(bytes, '\0', length))
        return fail_at(error, input_name(input), input->line, "this is not text: it holds a NUL byte");
    while (length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0)
        bytes += 3, length -= 3;
    if (length && bytes[length - 1] == '\x1a') /* the end-of-file mark of DOS */
        length--;
    buffer_clear(&input->current);
    if (is_ascii(bytes, length) || text_is_utf8(bytes, length)) {
        buffer_add(&input->current, bytes, length);
        return true;
    }
    if (!add_windows_1252(&input->current, bytes, length))
        return fail_at(error, input_name(input), input->line,
                       "the text is neither Unicode nor Windows-1252: save it as UTF-8, or name "
                       "its encoding with tm-import --encoding, or for any tool in BUSYHOUR_ENCODING");
    if (!input->noted && !input->marks) {
        note("%s:%zu: the text is not UTF-8, and is read as Windows-1252", input_name(input), input->line);
        input->noted = true;
    }
    return true;
}

bool input_line(Input *input, const char **text, size_t *length, Error *error)
{
    size_t searched = 0;
    const char *newline;
    for (;;) {
        const char *start = input->text.bytes + input->taken;
        size_t held = input->text.length - input->taken;
        newline = memchr(start + searched, '\n', held - searched);
        searched = newline ? (size_t)(newline - start) : held;
        if (searched > MAX_LINE_BYTES)
            return fail_at(error, input_name(input), input->line + 1,
                           "the line is longer than the limit of %d MiB", MAX_LINE_BYTES >> 20);
        if (newline || input->ended)
            break;
        if (!fill(input, error))
            return false;
    }
    *text = NULL;
    *length = 0;
    if (!newline && !searched)
        return true;
    input->line++;
    if (!take_line(input, input->text.bytes + input->taken, searched, error))
        return false;
    input->taken += searched + (newline != NULL);
    *text = input->current.bytes;
    *length = input->current.length;
    return true;
}

const char *input_peek_line(const Input *input, size_t *length)
{
    const char *start = input->text.bytes + input->taken;
    const char *newline = memchr(start, '\n', input->text.length - input->taken);
    *length = newline ? (size_t)(newline - start) : 0;
    return newline ? start : NULL;
}

void input_skip_line(Input *input, size_t length)
{
    input->taken += length + 1;
    input->line++;
}

bool input_words(Input *input, Buffer *line, Texts *words, Error *error)
{
    const char *text = "";
    size_t length;
    for (words->count = 0; !words->count && text;) {
        if (!input_line(input, &text, &length, error))
            return false;
        if (!text || *text == '#')
            continue;
        buffer_clear(line);
        buffer_add(line, text, length);
        char *rest;
        for (char *word = strtok_r(line->bytes, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest))
            PUSH(*words, word);
    }
    return true;
}

InputMark input_mark(Input *input)
{
    input->marks++;
    return (InputMark){input->taken, input->line};
}

void input_rewind(Input *input, InputMark mark)
{
    input->marks--;
    input->taken = mark.taken;
    input->line = mark.line;
}

bool input_far_from(const Input *input, InputMark mark)
{
    return input->taken - mark.taken > LOOK_AHEAD_BYTES;
}
