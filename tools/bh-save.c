/* bh-save: standard input into a file, whole or not at all. */
#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "base/tool.h"

static bool take_input(const OutputFile *output, Error *error)
{
    char block[1 << 16];
    size_t total = 0;
    for (size_t got; (got = fread(block, 1, sizeof block, stdin)) > 0; total += got)
        if (fwrite(block, 1, got, output->file) != got)
            return fail_at(error, output->path, 0, "cannot write: %s", strerror(errno));
    if (ferror(stdin))
        return fail_at(error, "standard input", 0, "cannot read: %s", strerror(errno));
    return total > 0 || fail_at(error, "standard input", 0, "is empty, so %s is left as it is", output->path);
}

static bool run(const Tool *tool, bool check, Error *error)
{
    if (tool->operand_count != 1)
        return fail(error, "name one file to write (see --help)");
    OutputFile output;
    bool ok = output_open(&output, tool->operands[0], error) &&
              (check || (take_input(&output, error) && output_commit(&output, error)));
    output_discard(&output);
    return ok;
}

int main(int argc, char **argv)
{
    bool check = false;
    Option options[] = {
        {"--check", NULL, "write nothing, and only test that the file can be written", .flag = &check},
        {0},
    };
    Tool tool = {
        .name = "bh-save",
        .about = "Reads all of standard input, and then writes it to FILE, whole or not at all.\n"
                 "Empty input, which is what a failed tool leaves, is an error.\n",
        .example = "  tm-select --drop-outliers 10 week.tms | bh-save week.tms\n",
        .options = options,
    };
    Error error = {0};
    if (tool_start(&tool, argc, argv, &error))
        run(&tool, check, &error);
    return tool_finish(&tool, &error);
}
