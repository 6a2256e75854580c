#include "series/average.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"
#include "series/survey.h"

bool statistic_parse(const char *text, Statistic *statistic)
{
    int named = text_index((const char *const[]){"min", "median", "max", NULL}, text);
    *statistic = (Statistic){.is_mean = text_equal(text, "mean"), .percentile = 50.0 * named};
    snprintf(statistic->name.text, sizeof statistic->name.text, "%s", text);
    return statistic->is_mean || named >= 0 ||
           (*text == 'p' && number_parse(text + 1, &statistic->percentile) && statistic->percentile >= 0 &&
            statistic->percentile <= 100);
}

/* By matrix. A slot's matrices are read together, from their places in the store. */
typedef struct {
    Clock clock;    /* of the slots' labels */
    double *starts; /* of its slot, in seconds on that clock */
    size_t *offsets;
} Slots;

/* Slots are counted from a Monday's midnight in local time. Without a period their labels stay in UTC. */
static int64_t slot_start(Clock clock, int64_t time, Averaging averaging)
{
    int into_slot = clock_phase(clock, time + averaging.offset, averaging.slot);
    return averaging.period == NO_PERIOD
               ? time - into_slot
               : clock_phase(clock, time + averaging.offset, averaging.period) - into_slot;
}

static bool find_slot(Slots *slots, const Cursor *cursor, Averaging averaging, Error *error)
{
    int64_t time;
    int t = cursor->position;
    const char *label = cursor->matrix.label;
    Clock clock = clock_read(label, &time, NULL);
    if (clock == CLOCK_NONE)
        return fail(error,
                    "matrix %d: the label '%s' is not a time such as 2024-01-31T13:15, so it has no slot",
                    t + 1, label);
    if (clock == CLOCK_DAY && averaging.period == WEEK)
        return fail(error,
                    "matrix %d: the label '%s' has no day, so it has no slot in a week (try --period day)",
                    t + 1, label);
    if (averaging.period == NO_PERIOD && t > 0 && clock != slots->clock)
        return fail(error, "matrix %d: the label '%s' is another kind of time than those before it", t + 1,
                    label);
    slots->clock = averaging.period == NO_PERIOD ? clock : averaging.period == WEEK ? CLOCK_WEEK : CLOCK_DAY;
    int64_t start = slot_start(clock, time, averaging);
    if (start < 0 && clock != CLOCK_CALENDAR)
        start = clock_phase(clock, start, clock == CLOCK_WEEK ? WEEK : DAY);
    slots->starts[t] = (double)start;
    return true;
}

static bool find_slots(Slots *slots, const Stream *stream, Averaging averaging, Error *error)
{
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    for (size_t offset = 0; ok && cursor_next(&cursor); offset = cursor_tell(&cursor)) {
        slots->offsets[cursor.position] = offset;
        ok = find_slot(slots, &cursor, averaging, error);
    }
    return cursor_close(&cursor, error) && ok;
}

/* `heap` holds the `size` greatest values so far, the least of them first. */
static void keep_greatest(double *heap, int size, double value)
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

/* How many of `size` values lie at the percentile's rank or above it. */
static int count_from_top(double percentile, int size)
{
    int rank = (int)ceil(percentile / 100 * size * (1 - TOLERANCE_ROUNDING));
    return rank < 1 ? size : size - rank + 1;
}

static void summarise(Cursor *cursor, const Slots *slots, const int *members, int size,
                      const Statistic *statistic, double *values)
{
    int width = cursor->matrix.width,
        top = statistic->is_mean ? 1 : count_from_top(statistic->percentile, size);
    double *heaps = NEW(double, (size_t)top *(size_t)width);
    for (int i = 0; i < size; i++) {
        cursor_seek(cursor, members[i], slots->offsets[members[i]]);
        if (!cursor_next(cursor))
            break;
        if (statistic->is_mean)
            vector_add(heaps, 1, cursor->matrix.values, width);
        else if (top == 1)
            vector_raise(heaps, cursor->matrix.values, width);
        for (int d = 0; top > 1 && d < width; d++)
            keep_greatest(heaps + (size_t)d * (size_t)top, top, cursor->matrix.values[d]);
    }
    for (int d = 0; d < width; d++)
        values[d] = heaps[(size_t)d * (size_t)top] / (statistic->is_mean ? size : 1);
    free(heaps);
}

static bool summarise_slots(const Stream *stream, const Slots *slots, const Statistic *statistic,
                            Store *summaries, Error *error)
{
    Cursor cursor = stream_cursor(stream);
    int count = stream->matrices.count, *order = NEW(int, count);
    double *values = NEW(double, cursor.matrix.width);
    sort_ascending(slots->starts, count, order);
    bool ok = true;
    for (int first = 0, end = 0; ok && first < count; first = end) {
        double start = slots->starts[order[first]];
        while (end < count && slots->starts[order[end]] == start)
            end++;
        summarise(&cursor, slots, order + first, end - first, statistic, values);
        TimeText label = clock_text(slots->clock, (int64_t)start);
        ok = store_add(summaries, &(Matrix){label.text, NO_CLUSTER, cursor.matrix.width, values}, error);
    }
    free(values);
    free(order);
    return cursor_close(&cursor, error) && ok;
}

/* Monitoring systems thin out old data. A matrix with no neighbour a step away is likely such a mean. */
static bool warn_of_coarse_samples(const Stream *stream, Error *error)
{
    Survey survey;
    bool ok = survey_stream(&survey, stream, error);
    int alone = 0, example = 0;
    for (int g = 0; ok && g < survey.gaps.count; g++) {
        const Gap *gap = &survey.gaps.at[g];
        bool before = gap->before == (g ? gap[-1].after : survey_nth(&survey, 0));
        bool after = gap->after == survey_nth(&survey, survey.count - 1);
        example = alone ? example : before ? gap->before : gap->after;
        alone += before + after;
    }
    if (alone)
        warning(
            "the samples may be of unequal length, yet each weighs the same: most are %s apart, but %d %s no "
            "neighbour that near, such as %s (tm-select leaves out a coarser part)",
            duration_text(survey.step).text, alone, plural(alone, "has", "have"),
            survey_label(&survey, example));
    survey_free(&survey);
    return ok;
}

static void rebase(Stream *stream, Averaging averaging)
{
    const char *period = averaging.period == WEEK ? " week" : averaging.period == DAY ? " day" : "";
    char *change = text_format("%s%s in slots of %s", averaging.statistic.name.text, period,
                               duration_text(averaging.slot).text);
    stream_rebase(stream, change, false);
    free(change);
}

bool average_slots(Stream *stream, Averaging averaging, Error *error)
{
    const Statistic *statistic = &averaging.statistic;
    int count = averaging.period / averaging.slot, matrices = stream->matrices.count;
    bool weighs = statistic->is_mean || (statistic->percentile > 0 && statistic->percentile < 100);
    Slots slots = {CLOCK_NONE, NEW(double, matrices), NEW(size_t, matrices)};
    Store summaries = {0};
    bool ok = stream_has_matrices(stream, error) && find_slots(&slots, stream, averaging, error) &&
              summarise_slots(stream, &slots, statistic, &summaries, error) &&
              (!weighs || summaries.count == matrices || warn_of_coarse_samples(stream, error));
    if (ok && summaries.count < count)
        note("%d of the %d slots have no matrix, and are left out", count - summaries.count, count);
    if (ok && stream->matrices.clustered)
        note("the clusters are dropped, because the matrices were averaged");
    if (ok) {
        rebase(stream, averaging);
        stream_replace(stream, &summaries);
    }
    store_free(&summaries);
    free(slots.starts);
    free(slots.offsets);
    return ok;
}
