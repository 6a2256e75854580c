#include "base/message.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "base/deadline.h"

static struct {
    const char *name;
    bool quiet;
} program = {"busyhour", false};

void message_setup(const char *name, bool quiet)
{
    program.name = name;
    program.quiet = quiet;
}

/* One write a line, so that the tools of a pipe do not interleave. Users' text cannot steer the terminal. */
__attribute__((format(printf, 3, 0))) static void say(const char *kind, char ending, const char *format,
                                                      va_list arguments)
{
    char text[3072];
    vsnprintf(text, sizeof text, format, arguments);
    for (char *c = text; *c; c++)
        if (((unsigned char)*c < ' ' && *c != '\n') || *c == '\x7f')
            *c = '?';
    const char *erase_progress = isatty(STDERR_FILENO) ? "\r\033[K" : "";
    fprintf(stderr, "%s%s: %s%s%c", erase_progress, program.name, kind, text, ending);
}

#define SAY(kind, ending)                                                                                    \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, format);                                                                         \
        say(kind, ending, format, arguments);                                                                \
        va_end(arguments);                                                                                   \
    } while (0)

void complain(const char *format, ...)
{
    SAY("", '\n');
}

void warning(const char *format, ...)
{
    SAY("warning: ", '\n');
}

void note(const char *format, ...)
{
    if (!program.quiet)
        SAY("note: ", '\n');
}

void summary(const char *format, ...)
{
    if (!program.quiet)
        SAY("", '\n');
}

Progress progress_start(void)
{
    return (Progress){.due = clock_seconds() + 1, .enabled = !program.quiet && isatty(STDERR_FILENO)};
}

void progress_show(Progress *progress, const char *format, ...)
{
    if (!progress->enabled || clock_seconds() < progress->due)
        return;
    progress->due = clock_seconds() + 0.25;
    SAY("", '\r');
}

void fatal(const char *format, ...)
{
    SAY("", '\n');
    _exit(STATUS_BAD);
}

const char *plural(long long count, const char *one, const char *many)
{
    return count == 1 ? one : many;
}
