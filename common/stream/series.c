#include "stream/series.h"

#include "base/sort.h"
#include "base/vector.h"

static Series allocate(int count, int width)
{
    return (Series){count, width, NEW(double, (size_t)count *(size_t)width), NEW(char *, count),
                    NEW(int, count)};
}

static void set_matrix(Series *series, int t, const char *label, int cluster, const double *values)
{
    series->labels[t] = text_copy(label);
    series->clusters[t] = cluster;
    COPY(series_row(series, t), values, series->width);
}

Series series_new(int count, int width)
{
    Series series = allocate(count, width);
    for (int t = 0; t < count; t++)
        series.labels[t] = text_format("%d", t + 1);
    return series;
}

Series series_pick(const Series *series, const int *positions, int count)
{
    Series picked = allocate(count, series->width);
    for (int i = 0; i < count; i++) {
        int t = positions[i];
        set_matrix(&picked, i, series->labels[t], series->clusters[t], series_row(series, t));
    }
    return picked;
}

bool series_load(Series *series, const Store *store, int width, Error *error)
{
    *series = allocate(store->count, width);
    Cursor cursor = cursor_open(store, width);
    while (cursor_next(&cursor))
        set_matrix(series, cursor.position, cursor.matrix.label, cursor.matrix.cluster, cursor.matrix.values);
    return cursor_close(&cursor, error);
}

bool series_save(const Series *series, Store *store, Error *error)
{
    for (int t = 0; t < series->count; t++) {
        Matrix matrix = {series->labels[t], series->clusters[t], series->width, series_row(series, t)};
        if (!store_add(store, &matrix, error))
            return false;
    }
    return true;
}

void series_free(Series *series)
{
    for (int t = 0; t < series->count; t++)
        free(series->labels[t]);
    free(series->values);
    free(series->labels);
    free(series->clusters);
    *series = (Series){0};
}

double *series_envelope(const Series *series)
{
    double *envelope = NEW(double, series->width);
    for (int t = 0; t < series->count; t++)
        vector_raise(envelope, series_row(series, t), series->width);
    return envelope;
}

int *series_largest_first(const Series *series)
{
    double *totals = NEW(double, series->count);
    int *order = NEW(int, series->count);
    for (int t = 0; t < series->count; t++)
        totals[t] = vector_sum(series_row(series, t), series->width);
    sort_descending(totals, series->count, order);
    free(totals);
    return order;
}
