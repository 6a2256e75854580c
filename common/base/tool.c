#include "base/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory_watch.h"
#include "base/message.h"
#include "base/pool.h"

static void describe(const Tool *tool, Option *const *tables, Buffer *help)
{
    buffer_format(help, "usage: %s [OPTION]... [FILE]...\n\n%s\nOptions:\n", tool->name, tool->about);
    for (; *tables; tables++)
        options_describe(*tables, help);
    buffer_format(help, "\nExample:\n%s\nSee %s(1) and busyhour(7).\n", tool->example, tool->name);
}

/*
 * A file opened later must not take a closed descriptor's place. Opened the wrong way round, it still fails.
 */
static void hold_standard_descriptors(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 &&
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            return;
}

static void set_signals(void)
{
    signal(SIGPIPE, SIG_DFL); /* a closed pipe ends a tool quietly, whatever the parent chose */
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit becomes a write error, with a message */
    struct stat input;
    if (fstat(STDIN_FILENO, &input) == 0 && (S_ISFIFO(input.st_mode) || S_ISSOCK(input.st_mode)))
        interrupt_catch(); /* a solver upstream answers SIGINT with its best plan: wait for that */
}

bool tool_start(Tool *tool, int argc, char **argv, Error *error)
{
    bool quiet = false, help = false, version = false;
    tool->time_limit = tool->exhaustive ? 0 : 60;
    tool->threads = processor_count();
    tool->seed = 1;
    Option search[] = {
        {"--time-limit", "SECONDS", "stop the search then, with the best answer so far",
         .real = &tool->time_limit, .positive = true},
        {"--gap", "FRACTION", "stop once (cost - bound) / cost is this small", .real = &tool->gap, .most = 1},
        {"--threads", "N", "threads to use", .integer = &tool->threads, .least = 1, .most = MAX_THREADS,
         .unrecorded = true},
        {"--seed", "N", "seed of the random choices", .integer = &tool->seed},
        {0},
    };
    Option stream[] = {
        {"--plain", NULL, "write text, not gzip", .flag = &tool->plain, .unrecorded = true},
        {0},
    };
    Option general[] = {
        {"--quiet", NULL, "no notes, progress or summary", .flag = &quiet, .unrecorded = true},
        {"--help", NULL, "show this text", .flag = &help},
        {"--version", NULL, "show the version", .flag = &version},
        {0},
    };
    Option *tables[5] = {0};
    int count = 0;
    if (tool->options)
        tables[count++] = tool->options;
    if (tool->solves)
        tables[count++] = search;
    if (tool->writes_stream)
        tables[count++] = stream;
    tables[count] = general;

    Buffer text = {0};
    describe(tool, tables, &text);
    buffer_text(&tool->step, tool->name);
    bool parsed = options_parse(tables, argc, argv, &tool->operand_count, &tool->step, error);
    tool->operands = argv + 1;
    tool->time_limit_given = search[0].given;
    tool->gap_given = search[1].given;
    tool->threads_given = search[2].given;
    tool->seed_given = search[3].given;
    message_setup(tool->name, quiet);
    hold_standard_descriptors();
    set_signals();
    if (parsed && help)
        fputs(text.bytes, stdout);
    else if (parsed && version)
        printf("%s (busyhour) %s\n", tool->name, BUSYHOUR_VERSION);
    free(text.bytes);
    return parsed && !help && !version;
}

bool tool_given(const Tool *tool, const char *option)
{
    const Option *row = options_find((Option *const[]){tool->options, NULL}, option, strlen(option));
    if (row)
        return row->given;
    return (tool->time_limit_given && text_equal(option, "--time-limit")) ||
           (tool->gap_given && text_equal(option, "--gap")) ||
           (tool->threads_given && text_equal(option, "--threads")) ||
           (tool->seed_given && text_equal(option, "--seed"));
}

void tool_no_effect(const Tool *tool, const char *option, const char *when)
{
    if (tool_given(tool, option))
        warning("%s has no effect %s", option, when);
}

Limits tool_limits(const Tool *tool)
{
    interrupt_catch();
    memory_watch_start();
    double seconds = tool->time_limit > 0 ? tool->time_limit : 1e9; /* finite, so that SIGINT ends it */
    /* Reading the input counts, but not waiting for it. The search keeps a quarter of the limit at least. */
    seconds -= fmin((double)clock() / CLOCKS_PER_SEC, 0.75 * seconds);
    return (Limits){deadline_in(seconds), tool->gap, tool->threads, (uint64_t)tool->seed};
}

bool tool_flush(Error *error)
{
    int cause = flush_fault(stdout);
    return !cause || fail_at(error, "standard output", 0, "cannot write: %s", strerror(cause));
}

int tool_finish(Tool *tool, const Error *error)
{
    free(tool->step.bytes);
    Error output;
    bool written =
        tool_flush(&output) &&
        (fclose(stdout) == 0 || fail_at(&output, "standard output", 0, "cannot write: %s", strerror(errno)));
    if (error->status != STATUS_DONE)
        complain("%s", error->message);
    if (written || error->status == STATUS_BAD)
        return (int)error->status;
    complain("%s", output.message);
    return STATUS_BAD;
}
