/*
 * What every executable does alike: the common options, help, signals, and the exit status.
 *
 *     Error error = {0};
 *     if (tool_start(&tool, argc, argv, &error))
 *         run(&tool, &settings, &error);
 *     return tool_finish(&tool, &error);
 */
#ifndef BASE_TOOL_H
#define BASE_TOOL_H

#include "base/deadline.h"
#include "base/options.h"

#define BUSYHOUR_VERSION "1.1.0"

typedef struct {
    /* Filled in by main. */
    const char *name;
    const char *about;   /* what it does, in lines that end with \n */
    const char *example; /* likewise */
    Option *options;     /* may be NULL */
    bool writes_stream;  /* adds --plain */
    bool solves;         /* adds --time-limit, --gap, --threads and --seed */
    bool exhaustive;     /* a solver that has no time limit unless it is given one */

    /* Filled in by tool_start. */
    char **operands;
    int operand_count;
    Buffer step; /* the text of this run's `step` record */
    bool plain;
    double time_limit, gap;
    bool time_limit_given, gap_given, threads_given, seed_given;
    int threads, seed;
} Tool;

/* False when there is nothing more to do: after an error, --help or --version. */
bool tool_start(Tool *tool, int argc, char **argv, Error *error);

/* Whether the option was on the command line: one of the tool's own, or one of a search. */
bool tool_given(const Tool *tool, const char *option);

/* Warns, if the option was given, that it has no effect `when`: "without --restore". */
void tool_no_effect(const Tool *tool, const char *option, const char *when);

/* Starts the clock of a search, and lets SIGINT or a lack of memory end it. Call it once the input has been
 * read. */
Limits tool_limits(const Tool *tool);

/* For a tool that prints text: sends it on, so that the summary comes after it, and only if it arrived. */
bool tool_flush(Error *error);

/* Checks standard output, reports the error if there is one, and returns the exit status. */
int tool_finish(Tool *tool, const Error *error);

#endif
