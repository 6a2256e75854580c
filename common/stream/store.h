/*
 * Matrices in sequence. A store keeps a few megabytes in memory and spools the rest to a scratch file, so
 * a tool can make any number of passes while it holds one matrix.
 */
#ifndef STREAM_STORE_H
#define STREAM_STORE_H

#include <stdint.h>
#include <stdio.h>

#include "base/text.h"

enum { NO_CLUSTER = 0 };

typedef struct {
    const char *label;
    int cluster; /* from 1, or NO_CLUSTER */
    int width;
    double *values; /* one a pair, in the order of the pairs */
} Matrix;

/* Empty when zeroed. Only the first three members are for callers. */
typedef struct {
    int count;
    bool clustered;    /* some matrix has a cluster */
    bool out_of_range; /* some value is negative, too large or not a number */
    FILE *file;
    size_t spooled;
    Buffer tail;
} Store;

/* Copies the matrix. It may be narrower than later ones: the missing pairs have no traffic. */
bool store_add(Store *store, const Matrix *matrix, Error *error);
void store_free(Store *store);

/*
 * One pass. The matrix is the cursor's own copy, which the caller may change.
 *
 *     Cursor cursor = cursor_open(&store, width);
 *     while (ok && cursor_next(&cursor))
 *         use(&cursor.matrix);
 *     return cursor_close(&cursor, error) && ok;
 */
typedef struct {
    Matrix matrix;
    int position; /* of that matrix, from 0 */

    const Store *store;
    size_t offset, window_start, read_ahead;
    Buffer window, label;
    int cause;
} Cursor;

Cursor cursor_open(const Store *store, int width);
bool cursor_next(Cursor *cursor);

/* Where the next matrix lies. After cursor_seek to there, with its position, that matrix comes next. */
size_t cursor_tell(const Cursor *cursor);
void cursor_seek(Cursor *cursor, int position, size_t offset);

/* False if the pass ended early because the scratch file could not be read. */
bool cursor_close(Cursor *cursor, Error *error);

/* The count of some matrices, and the CRC-32 of their values as little-endian IEEE doubles. Starts zeroed. */
typedef struct {
    int count;
    uint32_t crc;
} Digest;

void digest_add(Digest *digest, const double *values, int width);

/* As in `meta digest`: "168:0a1b2c3d". The caller frees it. */
char *digest_text(Digest digest);

#endif
