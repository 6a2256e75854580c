/* All the matrices in memory at once, for the tools that compare them with each other. */
#ifndef STREAM_SERIES_H
#define STREAM_SERIES_H

#include "stream/store.h"

/* Owns its arrays. */
typedef struct {
    int count, width;
    double *values; /* a row of `width` for each matrix */
    char **labels;
    int *clusters;
} Series;

/* No traffic, no clusters, and the labels "1", "2", ... */
Series series_new(int count, int width);

/* The matrices at these positions, in this order. */
Series series_pick(const Series *series, const int *positions, int count);

bool series_load(Series *series, const Store *store, int width, Error *error);
bool series_save(const Series *series, Store *store, Error *error);
void series_free(Series *series);

/* Each pair's greatest value. The caller frees it. */
double *series_envelope(const Series *series);

/* The positions of the matrices, by falling sum. The caller frees them. */
int *series_largest_first(const Series *series);

static inline double *series_row(const Series *series, int matrix)
{
    return series->values + (size_t)matrix * (size_t)series->width;
}

#endif
