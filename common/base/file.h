/* Scratch files, and output files that appear whole or not at all. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include <stdio.h>

#include "base/error.h"

/* Opens a file in TMPDIR that has no name, and so vanishes however the process ends. NULL on failure. */
FILE *scratch_open(Error *error);

/* Writes all the bytes to a descriptor. On failure errno tells why. */
bool write_fully(int descriptor, const void *bytes, size_t length);

/* Lets a pipe hold more, so that its writer and reader wait for each other less. Other files stay as they
 * are. */
void widen_pipe(int descriptor);

/* Flushes the file. Returns 0 if all that was written to it has arrived, and otherwise the errno of why not.
 */
int flush_fault(FILE *file);

/* Write to `file`; nothing shows at `path` until output_commit. The path is borrowed. */
typedef struct {
    FILE *file;
    const char *path;
} OutputFile;

/* Fails at once where the path cannot be written, so call it before long work. */
bool output_open(OutputFile *output, const char *path, Error *error);

/* Puts the file where the shell's > would, as bh-save(1) describes, and closes it. */
bool output_commit(OutputFile *output, Error *error);

/* Drops what was written. Harmless after output_commit, and on a zeroed OutputFile. */
void output_discard(OutputFile *output);

#endif
