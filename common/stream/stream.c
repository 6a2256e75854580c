#include "stream/stream.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

void stream_free(Stream *stream)
{
    properties_free(&stream->meta);
    texts_free(&stream->steps);
    network_free(&stream->network);
    store_free(&stream->matrices);
    plan_free(&stream->plan);
    texts_free(&stream->users_before);
    texts_free(&stream->users_after);
    *stream = (Stream){0};
}

Cursor stream_cursor(const Stream *stream)
{
    return cursor_open(&stream->matrices, stream->network.pairs.count);
}

bool stream_has_matrices(const Stream *stream, Error *error)
{
    return stream->matrices.count > 0 ||
           fail(error, "the stream has no matrices (import traffic, or make some with tm-gen)");
}

bool stream_load(const Stream *stream, Series *series, Error *error)
{
    *series = (Series){0};
    return stream_has_matrices(stream, error) &&
           series_load(series, &stream->matrices, stream->network.pairs.count, error);
}

void stream_replace(Stream *stream, Store *matrices)
{
    store_free(&stream->matrices);
    stream->matrices = *matrices;
    *matrices = (Store){0};
    stream_drop_plan(stream, "the matrices have changed");
}

void stream_start_over(Stream *stream, Store *matrices)
{
    if (stream->matrices.count)
        note("the input's own traffic is replaced");
    stream_replace(stream, matrices);
    stream_forget_peaks(stream);
    stream->claim = (Claim){0};
    property_set(&stream->meta, "baseline", NULL);
    property_set(&stream->meta, "estimated", NULL);
}

void stream_drop_plan(Stream *stream, const char *reason)
{
    if (plan_exists(&stream->plan))
        note("the plan is dropped, because %s", reason);
    plan_free(&stream->plan);
}

bool stream_peaks(const Stream *stream, double **peaks, Error *error)
{
    const Network *network = &stream->network;
    *peaks = NEW(double, network->pairs.count);
    bool unknown = false;
    for (int d = 0; d < network->pairs.count; d++)
        unknown |= isnan(network->pairs.at[d].peak);
    Cursor cursor = stream_cursor(stream);
    while (unknown && cursor_next(&cursor))
        vector_raise(*peaks, cursor.matrix.values, network->pairs.count);
    for (int d = 0; d < network->pairs.count; d++)
        if (!isnan(network->pairs.at[d].peak))
            (*peaks)[d] = network->pairs.at[d].peak;
    return cursor_close(&cursor, error);
}

void stream_forget_peaks(Stream *stream)
{
    for (int d = 0; d < stream->network.pairs.count; d++)
        stream->network.pairs.at[d].peak = NAN;
    stream->median_total = 0;
}

double stream_median_total(const Stream *stream, const double *totals, int count)
{
    if (stream->median_total > 0)
        return stream->median_total;
    int *order = NEW(int, count), positive = 0;
    sort_descending(totals, count, order);
    for (int t = 0; t < count; t++)
        positive += totals[t] > 0;
    double median = positive ? totals[order[positive / 2]] : 0;
    free(order);
    return median;
}
