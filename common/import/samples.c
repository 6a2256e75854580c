/* Gathering the samples. */
#include "import/samples.h"

#include "base/limits.h"
#include "series/clock.h"

/* Whether a local time may be in the hour that comes twice when summer time ends, north or south. */
static bool is_when_clocks_go_back(const char *label)
{
    for (int order = DATES_DMY; order <= DATES_YMD; order++) {
        int64_t seconds, span;
        if (!timestamp_parse(label, &seconds, &span) &&
            !timestamp_parse(date_read(label, 1U << order).label.text, &seconds, &span))
            continue;
        Civil time = civil_from_seconds(seconds);
        bool in_week =
            time.month == 10 ? time.day >= 25 : (time.month == 11 || time.month == 4) && time.day <= 7;
        if (span < DAY && in_week && time.hour >= 1 && time.hour <= 3 &&
            clock_phase(CLOCK_CALENDAR, seconds, WEEK) / DAY == 6)
            return true;
    }
    return false;
}

static int find_key(SampleSet *samples, Index *index, const char *const *parts, int count, int next)
{
    buffer_clear(&samples->key);
    for (int i = 0; i < count; i++)
        buffer_add(&samples->key, parts[i], strlen(parts[i]) + 1);
    return index_add(index, samples->key.bytes, samples->key.length, next);
}

static int find_poll(SampleSet *samples, const char *label, const char *group)
{
    int poll =
        find_key(samples, &samples->poll_index, (const char *[]){label, group}, 2, samples->polls.count);
    if (poll == samples->polls.count) {
        Poll added = {text_copy(label), *group ? text_copy(group) : NULL, false, false};
        PUSH(samples->polls, added);
    }
    return poll;
}

int samples_poll(SampleSet *samples, const char *label, const char *group, const ImportOptions *options)
{
    int known = samples->polls.count, poll = find_poll(samples, label, group);
    if (poll == known)
        samples->polls.at[poll].may_repeat =
            options->repeats == REPEATS_APART ||
            (options->repeats == REPEATS_AUTO && !samples->are_records && is_when_clocks_go_back(label));
    return poll;
}

int samples_series(SampleSet *samples, const char *source, const char *target, const char *part, Error *error)
{
    int count = samples->ends.count / 2;
    int series = find_key(samples, &samples->series_index, (const char *[]){source, target, part}, 3, count);
    if (series == MAX_PAIRS) {
        error_set(error, STATUS_BAD, NULL, 0, "more pairs and parts of pairs than the limit of %d",
                  MAX_PAIRS);
        return -1;
    }
    if (series == count) {
        PUSH(samples->ends, text_copy(source));
        PUSH(samples->ends, text_copy(target));
    }
    return series;
}

/* The poll for a series that may have come at this one before. */
static int next_poll(SampleSet *samples, int poll, int series)
{
    int coming = index_add(&samples->comings, (int[]){poll, series}, 2 * sizeof(int), samples->counts.count);
    if (coming == samples->counts.count)
        PUSH(samples->counts, 0);
    int earlier = samples->counts.at[coming]++;
    if (!earlier)
        return poll;
    Poll first = samples->polls.at[poll];
    char *group = text_format("%s\t%d", first.group ? first.group : "", earlier);
    poll = find_poll(samples, first.label, group);
    samples->parted++;
    free(group);
    return poll;
}

bool samples_add(SampleSet *samples, int poll, int series, double value, Error *error)
{
    if (samples->polls.count > MAX_MATRICES)
        return fail(error, "more times than the limit of %d", MAX_MATRICES);
    return ledger_add(&samples->ledger,
                      samples->polls.at[poll].may_repeat ? next_poll(samples, poll, series) : poll, series,
                      value, error);
}

void samples_free(SampleSet *samples)
{
    for (int p = 0; p < samples->polls.count; p++) {
        free(samples->polls.at[p].label);
        free(samples->polls.at[p].group);
    }
    free(samples->polls.at);
    free(samples->file);
    free(samples->label_heading);
    texts_free(&samples->varying);
    texts_free(&samples->ends);
    index_free(&samples->poll_index);
    index_free(&samples->series_index);
    index_free(&samples->comings);
    free(samples->counts.at);
    ledger_free(&samples->ledger);
    free(samples->key.bytes);
    *samples = (SampleSet){0};
}
