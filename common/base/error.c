#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, Status status, const char *file, size_t line, const char *format, ...)
{
    Error made = {.status = status}; /* a copy, because an argument may be the old message */
    int used = 0;
    if (file && line)
        used = snprintf(made.message, sizeof made.message, "%.900s:%zu: ", file, line);
    else if (file)
        used = snprintf(made.message, sizeof made.message, "%.900s: ", file);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.message + used, sizeof made.message - (size_t)used, format, arguments);
    va_end(arguments);
    *error = made;
}

bool error_locate(Error *error, const char *file, size_t line)
{
    error_set(error, error->status, file, line, "%s", error->message);
    return false;
}
