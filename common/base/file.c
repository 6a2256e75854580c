#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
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

int flush_fault(FILE *file)
{
    int earlier = errno;
    if (fflush(file) != 0)
        return errno;
    if (!ferror(file))
        return 0;
    /* stdio keeps no cause for a write that failed earlier. errno has it still, if it names a fault of
     * output. */
    bool of_output =
        earlier == ENOSPC || earlier == EDQUOT || earlier == EFBIG || earlier == EBADF || earlier == EPIPE;
    return of_output ? earlier : EIO;
}

/* The open descriptor that the path stands for, such as that of /dev/stdout, or -1. */
static int descriptor_of(const char *path)
{
    struct stat named, open;
    int number;
    if (strncmp(path, "/dev/fd/", 8) == 0 && number_parse_int(path + 8, &number) && number >= 0 &&
        fstat(number, &open) == 0)
        return number;
    if (stat(path, &named) != 0)
        return -1;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &open) == 0 && open.st_dev == named.st_dev && open.st_ino == named.st_ino)
            return descriptor;
    return -1;
}

/* `name` in the folder that holds `path`. The caller frees it. */
static char *beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    return text_format("%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}

/* The end of a chain of symbolic links, which need not exist. The caller frees it. */
static char *follow_links(const char *path)
{
    enum { MOST_LINKS = 40, LONGEST_PATH = 4096 };
    char *at = text_copy(path), target[LONGEST_PATH];
    ssize_t length;
    for (int i = 0; i < MOST_LINKS && (length = readlink(at, target, sizeof target - 1)) > 0; i++) {
        target[length] = '\0';
        char *next = target[0] == '/' ? text_copy(target) : beside(at, target);
        free(at);
        at = next;
    }
    return at;
}

/* 0, or the cause for which the shell's > would fail. */
static int obstacle(const char *path)
{
    struct stat status;
    if (descriptor_of(path) >= 0)
        return 0;
    if (stat(path, &status) == 0)
        return S_ISDIR(status.st_mode) ? EISDIR : access(path, W_OK) == 0 ? 0 : errno;
    if (errno != ENOENT || !*path)
        return errno;
    char *target = follow_links(path);
    int descriptor = open(target, O_WRONLY | O_CREAT | O_EXCL, 0666), cause = descriptor < 0 ? errno : 0;
    if (descriptor >= 0) {
        close(descriptor);
        unlink(target);
    }
    free(target);
    return cause;
}

bool output_open(OutputFile *output, const char *path, Error *error)
{
    *output = (OutputFile){.path = path};
    int cause = obstacle(path);
    if (cause)
        return fail_at(error, path, 0, "cannot write: %s", strerror(cause));
    output->file = scratch_open(error);
    return output->file != NULL;
}

static bool copy_out(FILE *from, int to)
{
    char block[1 << 16];
    bool ok = fseek(from, 0, SEEK_SET) == 0;
    while (ok && !feof(from)) {
        size_t got = fread(block, 1, sizeof block, from);
        ok = !ferror(from) && write_fully(to, block, got);
    }
    return ok;
}

/* Each of these three returns 0, or the cause of the failure. This one closes `to` in any case. */
static int copy_and_close(FILE *from, int to)
{
    int cause = copy_out(from, to) ? 0 : errno;
    return close(to) != 0 && !cause ? errno : cause;
}

/* A regular file that was not written whole is left empty, or removed if it is new. */
static int write_in_place(FILE *from, const char *path, bool existed)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (descriptor < 0)
        return errno;
    int cause = copy_and_close(from, descriptor);
    if (cause && existed)
        (void)!truncate(path, 0); /* fails, harmlessly, on a device or a FIFO */
    else if (cause)
        unlink(path);
    return cause;
}

/* Writes beside the file and renames, unless that would change anything but its content. `old` may be NULL.
 */
static int replace_file(FILE *from, const char *path, const struct stat *old)
{
    mode_t mask = umask(0);
    umask(mask);
    char *draft = beside(path, ".busyhour.XXXXXX");
    int descriptor = mkstemp(draft), cause;
    if (descriptor >= 0 && (!old || fchown(descriptor, old->st_uid, old->st_gid) == 0) &&
        fchmod(descriptor, old ? old->st_mode & 07777 : 0666 & ~mask) == 0) {
        cause = copy_and_close(from, descriptor);
        if (!cause && rename(draft, path) != 0)
            cause = write_in_place(from, path, old != NULL);
    } else {
        if (descriptor >= 0)
            close(descriptor);
        cause = write_in_place(from, path, old != NULL);
    }
    if (descriptor >= 0)
        unlink(draft);
    free(draft);
    return cause;
}

static int deliver(FILE *from, const char *path)
{
    struct stat old;
    int descriptor = descriptor_of(path);
    if (descriptor >= 0)
        return fflush(stdout) == 0 && copy_out(from, descriptor) ? 0 : errno;
    bool exists = stat(path, &old) == 0;
    if (exists && (!S_ISREG(old.st_mode) || old.st_nlink != 1))
        return write_in_place(from, path, true);
    char *target = follow_links(path);
    int cause = replace_file(from, target, exists ? &old : NULL);
    free(target);
    return cause;
}

bool output_commit(OutputFile *output, Error *error)
{
    int cause = flush_fault(output->file);
    if (!cause)
        cause = deliver(output->file, output->path);
    output_discard(output);
    return !cause || fail_at(error, output->path, 0, "cannot write: %s", strerror(cause));
}

void output_discard(OutputFile *output)
{
    if (output->file)
        fclose(output->file);
    output->file = NULL;
}
