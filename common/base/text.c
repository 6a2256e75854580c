#include "base/text.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#include "base/limits.h"
#include "base/number.h"

char *text_copy(const char *text)
{
    return text ? CLONE(text, strlen(text) + 1) : NULL;
}

__attribute__((format(printf, 2, 0))) static void add_formatted(Buffer *buffer, const char *format,
                                                                va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int needed = vsnprintf(NULL, 0, format, arguments);
    size_t length = needed < 0 ? 0 : (size_t)needed;
    vsnprintf(buffer_reserve(buffer, length), length + 1, format, again);
    buffer->length += length;
    va_end(again);
}

char *text_format(const char *format, ...)
{
    Buffer buffer = {0};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(&buffer, format, arguments);
    va_end(arguments);
    return buffer.bytes;
}

void text_replace(char **slot, const char *text)
{
    char *copy = text_copy(text);
    free(*slot);
    *slot = copy;
}

bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

int text_index(const char *const *list, const char *text)
{
    for (int i = 0; list[i]; i++)
        if (text_equal(list[i], text))
            return i;
    return -1;
}

bool text_is_utf8(const char *bytes, size_t length)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    for (size_t i = 0; i < length;) {
        uint32_t code = (unsigned char)bytes[i++];
        if (code < 0x80)
            continue;
        size_t more = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : 1;
        if (code < 0xc0 || code > 0xf7 || more > length - i)
            return false;
        code &= 0x3fU >> more;
        for (size_t end = i + more; i < end; i++) {
            if ((bytes[i] & 0xc0) != 0x80)
                return false;
            code = code << 6 | ((uint32_t)bytes[i] & 0x3f);
        }
        if (code < least[more] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
            return false;
    }
    return true;
}

const char *text_name_fault(const char *name)
{
    size_t length = strlen(name);
    if (length == 0)
        return "is empty";
    if (length > MAX_NAME_BYTES)
        return "is longer than the limit of 1024 bytes";
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)name[i] < ' ' || name[i] == '\x7f')
            return "holds a control character";
    return text_is_utf8(name, length) ? NULL : "is not UTF-8";
}

char *buffer_reserve(Buffer *buffer, size_t more)
{
    if (!buffer->bytes || buffer->length + more >= buffer->room) {
        buffer->room = buffer->length + buffer->length / 2 + more + 16;
        RESIZE(buffer->bytes, buffer->room);
    }
    buffer->bytes[buffer->length] = '\0';
    return buffer->bytes + buffer->length;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t length)
{
    memory_copy(buffer_reserve(buffer, length), bytes, length, 1);
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
}

void buffer_text(Buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_format(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted(buffer, format, arguments);
    va_end(arguments);
}

void buffer_number(Buffer *buffer, double value)
{
    size_t length = number_write(value, buffer_reserve(buffer, NUMBER_ROOM));
    buffer->length += length;
}

void buffer_clear(Buffer *buffer)
{
    buffer->length = 0;
    buffer_reserve(buffer, 0);
}

void texts_free(Texts *texts)
{
    for (int i = 0; i < texts->count; i++)
        free(texts->at[i]);
    free(texts->at);
    *texts = (Texts){0};
}

bool text_looks_like_formula(const char *text)
{
    char first = text[strspn(text, "'")];
    return first && strchr("=+-@", first);
}
