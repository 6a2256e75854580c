#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

FILE *scratch_open(Error *error)
{
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder)
        folder = "/tmp";
    char *path = text_format("%s/busyhour.XXXXXX", folder);
    int descriptor = mkstemp(path);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (!file)
        error_set(error, STATUS_BAD, folder, 0, "cannot make a temporary file: %s (set TMPDIR)",
                  strerror(errno));
    if (descriptor >= 0)
        unlink(path);
    free(path);
    return file;
}

bool write_fully(int descriptor, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t wrote = write(descriptor, (const char *)bytes + done, length - done);
        if (wrote < 0 && errno != EINTR)
            return false;
        if (wrote > 0)
            done += (size_t)wrote;
    }
    return true;
}

static bool is_special(const char *path)
{
    struct stat status;
    return strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/dev/std", 8) == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

bool output_open(OutputFile *output, const char *path, Error *error)
{
    *output = (OutputFile){.path = path};
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return fail_at(error, path, 0, "cannot write: %s", strerror(EISDIR));
    if (!is_special(path)) {
        char *trial = text_format("%s.XXXXXX", path);
        int descriptor = mkstemp(trial), cause = errno;
        if (descriptor >= 0) {
            close(descriptor);
            unlink(trial);
        }
        free(trial);
        if (descriptor < 0)
            return fail_at(error, path, 0, "cannot write: %s", strerror(cause));
    }
    output->file = scratch_open(error);
    return output->file != NULL;
}

/* Closes `to` in any case. */
static bool copy_out(FILE *from, int to)
{
    if (to < 0)
        return false;
    char block[1 << 16];
    bool ok = fflush(from) == 0 && !ferror(from) && fseek(from, 0, SEEK_SET) == 0;
    while (ok && !feof(from)) {
        size_t got = fread(block, 1, sizeof block, from);
        ok = !ferror(from) && write_fully(to, block, got);
    }
    return close(to) == 0 && ok;
}

static bool replace_file(FILE *from, const char *path)
{
    char *target = realpath(path, NULL); /* write through a symbolic link */
    char *draft = text_format("%s.XXXXXX", target ? target : path);
    mode_t mask = umask(0);
    umask(mask);
    struct stat old;
    mode_t mode = stat(path, &old) == 0 ? old.st_mode & 0777 : 0666 & ~mask;
    int descriptor = mkstemp(draft);
    bool ok =
        copy_out(from, descriptor) && chmod(draft, mode) == 0 && rename(draft, target ? target : path) == 0;
    int cause = errno;
    if (!ok && descriptor >= 0)
        unlink(draft);
    free(draft);
    free(target);
    errno = cause;
    return ok;
}

bool output_commit(OutputFile *output, Error *error)
{
    bool ok = is_special(output->path) ? copy_out(output->file, open(output->path, O_WRONLY | O_APPEND))
                                       : replace_file(output->file, output->path);
    int cause = errno;
    output_discard(output);
    return ok || fail_at(error, output->path, 0, "cannot write: %s", strerror(cause));
}

void output_discard(OutputFile *output)
{
    if (output->file)
        fclose(output->file);
    output->file = NULL;
}
