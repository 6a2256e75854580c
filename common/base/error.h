/* Errors as values. A function that can fail takes an Error last, fills it in and returns false. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* These are the tools' exit statuses too. */
typedef enum {
    STATUS_DONE = 0,
    STATUS_NO = 1,     /* a clean "no": infeasible, not dominated, overloaded */
    STATUS_BAD = 2,    /* bad usage, bad input or failed output */
    STATUS_STOPPED = 3 /* stopped before any answer */
} Status;

typedef struct {
    Status status;
    char message[2048];
} Error;

/* Sets the status and the message, which starts with "file:line: " or "file: " where those are given. */
void error_set(Error *error, Status status, const char *file, size_t line, const char *format, ...)
    PRINTF_LIKE(5);

/* Macros, so that compilers and analysers see that `return fail(...)` returns false. */
#define fail_with(error, status, ...) (error_set(error, status, NULL, 0, __VA_ARGS__), error_false())
#define fail(error, ...) fail_with(error, STATUS_BAD, __VA_ARGS__)
#define fail_at(error, file, line, ...) (error_set(error, STATUS_BAD, file, line, __VA_ARGS__), error_false())

static inline bool error_false(void)
{
    return false;
}

/* Puts "file:line: " before a message that was made without knowing the place. Returns false. */
bool error_locate(Error *error, const char *file, size_t line);

#endif
