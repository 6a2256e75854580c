#include "import/folder.h"

#include <dirent.h>
#include <errno.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/limits.h"

bool is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int compare_names(const void *first, const void *second)
{
    const char *a = *(char *const *)first, *b = *(char *const *)second;
    while (*a && *b) {
        size_t a_digits = strspn(a, "0123456789"), b_digits = strspn(b, "0123456789");
        if (!a_digits || !b_digits) {
            if (*a != *b)
                break;
            a++, b++;
            continue;
        }
        for (; a_digits > 1 && *a == '0'; a_digits--)
            a++;
        for (; b_digits > 1 && *b == '0'; b_digits--)
            b++;
        int order = a_digits == b_digits ? memcmp(a, b, a_digits) : a_digits < b_digits ? -1 : 1;
        if (order)
            return order;
        a += a_digits, b += b_digits;
    }
    return *a != *b ? (unsigned char)*a - (unsigned char)*b
                    : strcmp(*(char *const *)first, *(char *const *)second);
}

static bool is_left_out(const char *name)
{
    static const char *const starts[] = {".",        "readme",    "license",    "licence",
                                         "__macosx", "thumbs.db", "desktop.ini"};
    for (int i = 0; i < LENGTH(starts); i++)
        if (strncasecmp(name, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

static bool list_below(const char *path, int depth, Texts *files, Error *error)
{
    if (depth > MAX_NESTING)
        return fail_at(error, path, 0, "folders are nested deeper than the limit of %d", MAX_NESTING);
    DIR *folder = opendir(path);
    if (!folder)
        return fail_at(error, path, 0, "cannot open: %s", strerror(errno));
    bool ok = true;
    for (const struct dirent *entry; ok && (errno = 0, entry = readdir(folder));) {
        if (is_left_out(entry->d_name))
            continue;
        char *inner = text_format("%s%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/", entry->d_name);
        struct stat status;
        if (lstat(inner, &status) != 0)
            ok = fail_at(error, inner, 0, "cannot open: %s", strerror(errno));
        else if (S_ISDIR(status.st_mode))
            ok = list_below(inner, depth + 1, files, error);
        else if (S_ISREG(status.st_mode) || (S_ISLNK(status.st_mode) && !is_folder(inner)))
            PUSH(*files, text_copy(inner));
        free(inner);
    }
    ok = ok && (!errno || fail_at(error, path, 0, "cannot read: %s", strerror(errno)));
    closedir(folder);
    return ok;
}

bool folder_list(const char *path, Texts *files, Error *error)
{
    int first = files->count;
    if (!list_below(path, 0, files, error))
        return false;
    if (files->count == first)
        return fail_at(error, path, 0, "the folder has no files");
    qsort(files->at + first, (size_t)(files->count - first), sizeof *files->at, compare_names);
    return true;
}
