#include "stream/store.h"

#include <errno.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/file.h"
#include "base/limits.h"
#include "base/vector.h"

enum { TAIL_LIMIT = 2 << 20, WINDOW = 1 << 18, USUAL_LABEL = 32 };

/* Stands before each matrix's label and values. */
typedef struct {
    int label_length, cluster, width;
} Entry;

bool store_add(Store *store, const Matrix *matrix, Error *error)
{
    if (store->count == MAX_MATRICES)
        return fail(error, "more matrices than the limit of %d", MAX_MATRICES);
    Entry entry = {(int)strlen(matrix->label), matrix->cluster, matrix->width};
    buffer_add(&store->tail, &entry, sizeof entry);
    buffer_text(&store->tail, matrix->label);
    buffer_add(&store->tail, matrix->values, (size_t)matrix->width * sizeof(double));
    store->count++;
    store->out_of_range |= !vector_within(matrix->values, matrix->width, MAX_VALUE);
    store->clustered |= matrix->cluster != NO_CLUSTER;
    if (store->tail.length < (store->file ? WINDOW : TAIL_LIMIT))
        return true;
    if (!store->file)
        store->file = scratch_open(error);
    if (!store->file)
        return false;
    if (!write_fully(fileno(store->file), store->tail.bytes, store->tail.length))
        return fail(error, "cannot write a temporary file: %s (set TMPDIR)", strerror(errno));
    store->spooled += store->tail.length;
    buffer_clear(&store->tail);
    return true;
}

void store_free(Store *store)
{
    if (store->file)
        fclose(store->file);
    free(store->tail.bytes);
    *store = (Store){0};
}

Cursor cursor_open(const Store *store, int width)
{
    return (Cursor){.matrix = {.width = width, .values = NEW(double, width)}, .position = -1, .store = store};
}

/* The next `length` bytes, which lie wholly in the file or wholly in the tail. NULL if reading fails. */
static const char *take(Cursor *cursor, size_t length)
{
    const Store *store = cursor->store;
    Buffer *window = &cursor->window;
    size_t start = cursor->offset;
    cursor->offset += length;
    if (start >= store->spooled)
        return store->tail.bytes + (start - store->spooled);
    if (start < cursor->window_start || start + length > cursor->window_start + window->length) {
        cursor->window_start = start;
        buffer_clear(window);
        while (window->length < length) {
            size_t wanted = length - window->length + cursor->read_ahead;
            ssize_t got = pread(fileno(store->file), buffer_reserve(window, wanted), wanted,
                                (off_t)(start + window->length));
            if (got <= 0) {
                cursor->cause = got < 0 ? errno : EIO;
                return NULL;
            }
            window->length += (size_t)got;
        }
        cursor->read_ahead = cursor->read_ahead < WINDOW / 4 ? 4 * cursor->read_ahead + length : WINDOW;
    }
    return window->bytes + (start - cursor->window_start);
}

bool cursor_next(Cursor *cursor)
{
    Entry entry;
    const char *bytes = cursor->position + 1 < cursor->store->count ? take(cursor, sizeof entry) : NULL;
    if (!bytes)
        return false;
    memcpy(&entry, bytes, sizeof entry);
    bytes = take(cursor, (size_t)entry.label_length + (size_t)entry.width * sizeof(double));
    if (!bytes)
        return false;
    Matrix *matrix = &cursor->matrix;
    buffer_clear(&cursor->label);
    buffer_add(&cursor->label, bytes, (size_t)entry.label_length);
    matrix->label = cursor->label.bytes;
    matrix->cluster = entry.cluster;
    int shared = entry.width < matrix->width ? entry.width : matrix->width;
    COPY(matrix->values, bytes + entry.label_length, shared);
    CLEAR(matrix->values + shared, matrix->width - shared);
    cursor->position++;
    return true;
}

size_t cursor_tell(const Cursor *cursor)
{
    return cursor->offset;
}

void cursor_seek(Cursor *cursor, int position, size_t offset)
{
    if (offset != cursor->offset)
        cursor->read_ahead = USUAL_LABEL + (size_t)cursor->matrix.width * sizeof(double);
    cursor->position = position - 1;
    cursor->offset = offset;
}

bool cursor_close(Cursor *cursor, Error *error)
{
    free(cursor->matrix.values);
    free(cursor->window.bytes);
    free(cursor->label.bytes);
    return !cursor->cause || fail(error, "cannot read a temporary file: %s", strerror(cursor->cause));
}

void digest_add(Digest *digest, const double *values, int width)
{
    enum { CHUNK = 512 };
    digest->count++;
    for (int done = 0; done < width; done += CHUNK) {
        uint64_t words[CHUNK];
        int count = width - done < CHUNK ? width - done : CHUNK;
        for (int i = 0; i < count; i++) {
            double value = values[done + i] + 0.0; /* a negative zero is written as 0 */
            memcpy(&words[i], &value, sizeof value);
            words[i] = little_endian(words[i]);
        }
        digest->crc = checksum_add(digest->crc, words, (size_t)count * sizeof *words);
    }
}

char *digest_text(Digest digest)
{
    return text_format("%d:%08x", digest.count, (unsigned)digest.crc);
}
