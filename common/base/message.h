/* Lines for the user, on standard error, each as "tool: text". */
#ifndef BASE_MESSAGE_H
#define BASE_MESSAGE_H

#include "base/error.h"

/* Called before any thread starts. `name` must outlive the program. */
void message_setup(const char *name, bool quiet);

/* An error. Always shown. */
void complain(const char *format, ...) PRINTF_LIKE(1);

/* Something that makes the result less than it seems. Shown even with --quiet. */
void warning(const char *format, ...) PRINTF_LIKE(1);

/* Something that was done to the input. Silenced by --quiet. */
void note(const char *format, ...) PRINTF_LIKE(1);

/* The closing line of a run. Silenced by --quiet. */
void summary(const char *format, ...) PRINTF_LIKE(1);

/* A line that overwrites itself, only on a terminal and after a second. One thread owns each Progress. */
typedef struct {
    double due;
    bool enabled;
} Progress;

Progress progress_start(void);
void progress_show(Progress *progress, const char *format, ...) PRINTF_LIKE(2);

/*
 * Ends the process with a message and STATUS_BAD. Only for the two faults that leave nothing to return to:
 * memory running out, and a fatal error inside GLPK.
 */
_Noreturn void fatal(const char *format, ...) PRINTF_LIKE(1);

/* `one` when count is 1, otherwise `many`. */
const char *plural(long long count, const char *one, const char *many);

#endif
