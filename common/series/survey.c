#include "series/survey.h"

#include "base/message.h"
#include "base/sort.h"
#include "base/vector.h"

static bool is_outlier(double total, double median)
{
    return total > OUTLIER_FACTOR * median;
}

static void add_matrix(Survey *survey, const Matrix *matrix)
{
    int t = survey->count++;
    survey->totals[t] = vector_sum(matrix->values, matrix->width);
    if (survey->totals[t] > survey->totals[survey->largest])
        survey->largest = t;
    if (survey->totals[t] < survey->totals[survey->smallest])
        survey->smallest = t;
    survey->label_starts[t] = survey->labels.length;
    buffer_add(&survey->labels, matrix->label, strlen(matrix->label) + 1);
    Clock clock = clock_read(matrix->label, &survey->times[t], NULL);
    survey->clock = t == 0 || clock == survey->clock ? clock : CLOCK_NONE;
}

static int64_t time_at(const Survey *survey, int rank)
{
    return survey->times[survey->by_time[rank]];
}

/* Of equally common differences, the least. */
static void find_step(Survey *survey)
{
    int count = survey->count, *order = NEW(int, count);
    double *keys = NEW(double, count);
    for (int t = 0; t < count; t++)
        keys[t] = (double)survey->times[t];
    survey->by_time = NEW(int, count);
    sort_ascending(keys, count, survey->by_time);
    for (int i = 0; i + 1 < count; i++)
        keys[i] = (double)(time_at(survey, i + 1) - time_at(survey, i));
    sort_ascending(keys, count - 1, order);
    for (int i = 0, run = 0, longest = 0; i + 1 < count; i++) {
        double difference = keys[order[i]];
        run = i > 0 && difference == keys[order[i - 1]] ? run + 1 : 1;
        survey->repeats += difference == 0;
        if (difference > 0 && run > longest) {
            longest = run;
            survey->step = (int64_t)difference;
        }
    }
    free(keys);
    free(order);
}

/* Rounding to whole steps forgives a late sample, and months of different lengths. */
static void find_gaps(Survey *survey)
{
    for (int i = 1; i < survey->count && survey->step; i++) {
        int64_t apart = time_at(survey, i) - time_at(survey, i - 1);
        Gap gap = {survey->by_time[i - 1], survey->by_time[i], (apart + survey->step / 2) / survey->step - 1};
        if (gap.missing > 0) {
            PUSH(survey->gaps, gap);
            survey->missing += gap.missing;
        }
    }
}

/* Slides a window over the matrices that are no outliers. A full hour beats one that a gap has thinned. */
static void find_busiest(Survey *survey)
{
    bool hourly = survey->step > 0 && survey->step < HOUR, best_is_full = false;
    Ints usual = {0};
    for (int i = 0; i < survey->count; i++) {
        int t = survey_nth(survey, i);
        if (!is_outlier(survey->totals[t], survey->median))
            PUSH(usual, t);
    }
    double sum = 0;
    for (int first = 0, end = 0; first < usual.count; first++) {
        int t = usual.at[first];
        if (end == first)
            sum = survey->totals[usual.at[end++]];
        while (hourly && end < usual.count && survey->times[usual.at[end]] < survey->times[t] + HOUR)
            sum += survey->totals[usual.at[end++]];
        bool full = !hourly || end - first >= HOUR / survey->step;
        double mean = sum / (end - first);
        if (survey->busiest < 0 || (full == best_is_full ? mean > survey->busiest_mean : full)) {
            survey->busiest = t;
            survey->busiest_count = end - first;
            survey->busiest_mean = mean;
            best_is_full = full;
        }
        sum -= survey->totals[t];
    }
    free(usual.at);
}

bool survey_stream(Survey *survey, const Stream *stream, Error *error)
{
    int count = stream->matrices.count;
    *survey = (Survey){.totals = NEW(double, count),
                       .times = NEW(int64_t, count),
                       .label_starts = NEW(size_t, count),
                       .busiest = -1};
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        add_matrix(survey, &cursor.matrix);
    if (!cursor_close(&cursor, error))
        return false;
    survey->mean = count ? vector_sum(survey->totals, count) / count : 0;
    survey->median = stream_median_total(stream, survey->totals, count);
    for (int t = 0; t < count; t++)
        if (is_outlier(survey->totals[t], survey->median))
            PUSH(survey->outliers, t);
    if (survey->clock != CLOCK_NONE)
        find_step(survey);
    if (stream->claim.relation == RELATION_NONE)
        find_gaps(survey);
    survey_find_spikes(survey);
    find_busiest(survey);
    return true;
}

const char *survey_label(const Survey *survey, int position)
{
    return survey->labels.bytes + survey->label_starts[position];
}

int survey_nth(const Survey *survey, int rank)
{
    return survey->by_time ? survey->by_time[rank] : rank;
}

NumberText times_text(double ratio)
{
    NumberText number;
    snprintf(number.text, sizeof number.text, ratio >= 100 && ratio < 1e15 ? "%.0f" : "%.3g", ratio);
    return number;
}

void survey_free(Survey *survey)
{
    free(survey->totals);
    free(survey->outliers.at);
    free(survey->times);
    free(survey->by_time);
    free(survey->gaps.at);
    free(survey->spikes.at);
    free(survey->labels.bytes);
    free(survey->label_starts);
    *survey = (Survey){0};
}

void survey_warn_outlier(const Stream *stream, const Series *series, int binding)
{
    double *totals = NEW(double, series->count);
    int suspect = 0;
    for (int t = 0; t < series->count; t++) {
        totals[t] = vector_sum(series_row(series, t), series->width);
        suspect = totals[t] > totals[suspect] ? t : suspect;
    }
    double median = stream_median_total(stream, totals, series->count);
    if (binding >= 0 && is_outlier(totals[binding], median))
        suspect = binding;
    if (series->count && is_outlier(totals[suspect], median))
        warning("an outlier %s the cost: matrix %s has %s times the median total; if it is a fault of "
                "measurement, remove it first with tm-select --drop-outliers %s",
                suspect == binding ? "sets" : "probably sets", series->labels[suspect],
                times_text(totals[suspect] / median).text, number_brief(OUTLIER_FACTOR).text);
    free(totals);
}
