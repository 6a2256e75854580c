#include "series/average.h"

#include "base/message.h"
#include "base/vector.h"
#include "series/clock.h"

const char *const statistic_names[] = {"mean", "max", "p95", NULL};

/* The matrices of each slot, as linked lists of places in the store. A slot is read at a time. */
typedef struct {
    int count;
    int *first, *last, *sizes; /* a slot */
    int *next;                 /* a matrix */
    size_t *offsets;
} Slots;

static bool file_matrix(Slots *slots, const Cursor *cursor, Averaging averaging, Error *error)
{
    int64_t time;
    int t = cursor->position;
    Clock clock = clock_read(cursor->matrix.label, &time, NULL);
    if (clock == CLOCK_NONE || (clock == CLOCK_DAY && averaging.period == WEEK))
        return fail(error, "matrix %d: the label '%s' %s", t + 1, cursor->matrix.label,
                    clock == CLOCK_NONE ? "is not a time such as 2024-01-31T13:15, so it has no slot"
                                        : "has no day, so it has no slot in a week (try --period day)");
    int slot = clock_phase(clock, time + averaging.offset, averaging.period) / averaging.slot;
    *(slots->sizes[slot]++ ? &slots->next[slots->last[slot]] : &slots->first[slot]) = t;
    slots->last[slot] = t;
    return true;
}

static bool file_matrices(Slots *slots, const Stream *stream, Averaging averaging, Error *error)
{
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    for (size_t offset = 0; ok && cursor_next(&cursor); offset = cursor_tell(&cursor)) {
        slots->offsets[cursor.position] = offset;
        ok = file_matrix(slots, &cursor, averaging, error);
    }
    return cursor_close(&cursor, error) && ok;
}

/* `heap` holds the `size` greatest values so far, the least of them first. */
static void offer(double *heap, int size, double value)
{
    if (value <= heap[0])
        return;
    int at = 0;
    for (int child = 1; child < size; at = child, child = 2 * at + 1) {
        child += child + 1 < size && heap[child + 1] < heap[child];
        if (heap[child] >= value)
            break;
        heap[at] = heap[child];
    }
    heap[at] = value;
}

static void summarise(Cursor *cursor, const Slots *slots, int slot, Statistic statistic, double *values)
{
    int width = cursor->matrix.width, size = slots->sizes[slot];
    int top = statistic == STATISTIC_P95 ? size / 20 + 1 : 1;
    double *heaps = NEW(double, (size_t)top *(size_t)width);
    for (int i = 0, t = slots->first[slot]; i < size; i++, t = slots->next[t]) {
        cursor_seek(cursor, t, slots->offsets[t]);
        if (!cursor_next(cursor))
            break;
        if (statistic == STATISTIC_MEAN)
            vector_add(heaps, 1, cursor->matrix.values, width);
        else if (top == 1)
            vector_raise(heaps, cursor->matrix.values, width);
        for (int d = 0; top > 1 && d < width; d++)
            offer(heaps + (size_t)d * (size_t)top, top, cursor->matrix.values[d]);
    }
    for (int d = 0; d < width; d++)
        values[d] = heaps[(size_t)d * (size_t)top] / (statistic == STATISTIC_MEAN ? size : 1);
    free(heaps);
}

static bool summarise_slots(const Stream *stream, const Slots *slots, Averaging averaging, Store *typical,
                            Error *error)
{
    Cursor cursor = stream_cursor(stream);
    double *values = NEW(double, cursor.matrix.width);
    bool ok = true;
    for (int slot = 0; ok && slot < slots->count; slot++) {
        if (!slots->sizes[slot])
            continue;
        summarise(&cursor, slots, slot, averaging.statistic, values);
        TimeText label = clock_text(averaging.period == WEEK ? CLOCK_WEEK : CLOCK_DAY, slot * averaging.slot);
        ok = store_add(typical, &(Matrix){label.text, NO_CLUSTER, cursor.matrix.width, values}, error);
    }
    free(values);
    return cursor_close(&cursor, error) && ok;
}

static void rebase(Stream *stream, Averaging averaging)
{
    char *change = text_format("%s %s in slots of %s", statistic_names[averaging.statistic],
                               averaging.period == WEEK ? "week" : "day", duration_text(averaging.slot).text);
    stream_rebase(stream, change, false);
    free(change);
}

bool average_period(Stream *stream, Averaging averaging, Error *error)
{
    int count = averaging.period / averaging.slot, matrices = stream->matrices.count;
    Slots slots = {count,           NEW(int, count),    NEW(int, count),
                   NEW(int, count), NEW(int, matrices), NEW(size_t, matrices)};
    Store typical = {0};
    bool ok = stream_has_matrices(stream, error) && file_matrices(&slots, stream, averaging, error) &&
              summarise_slots(stream, &slots, averaging, &typical, error);
    if (ok && typical.count < count)
        note("%d of the %d slots have no matrix, and are left out", count - typical.count, count);
    if (ok && stream->matrices.clustered)
        note("the clusters are dropped, because the matrices were averaged");
    if (ok) {
        rebase(stream, averaging);
        stream_replace(stream, &typical);
    }
    store_free(&typical);
    free(slots.first);
    free(slots.last);
    free(slots.sizes);
    free(slots.next);
    free(slots.offsets);
    return ok;
}
