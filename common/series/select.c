#include "series/select.h"

#include "base/message.h"
#include "base/number.h"
#include "base/sort.h"
#include "series/survey.h"

enum { NAMED_OUTLIERS = 5 };

/* One end of the range. */
typedef struct {
    bool timed;
    int64_t first, last; /* the seconds or the positions that it covers */
} Bound;

static bool find_label(const Survey *survey, const char *label, Bound *bound)
{
    bound->first = -1;
    for (int t = 0; t < survey->count; t++)
        if (strcmp(survey_label(survey, t), label) == 0) {
            bound->first = bound->first < 0 ? t : bound->first;
            bound->last = t;
        }
    return bound->first >= 0;
}

static bool find_bound(const Survey *survey, const char *option, const char *text, Bound *bound, Error *error)
{
    *bound = (Bound){false, 0, survey->count};
    if (!text)
        return true;
    int64_t time, span;
    Clock clock = clock_read(text, &time, &span);
    int position;
    if (clock != CLOCK_NONE && clock == survey->clock)
        *bound = (Bound){true, time, time + span - 1};
    else if (find_label(survey, text, bound))
        return true;
    else if (number_parse_int(text, &position) && position >= 1 && position <= survey->count)
        *bound = (Bound){false, position - 1, position - 1};
    else
        return fail(error, "%s: '%s' is not %s like '%s', or a position from 1 to %d", option, text,
                    survey->clock == CLOCK_NONE ? "one of the labels," : "a time", survey_label(survey, 0),
                    survey->count);
    return true;
}

static bool choose_range(const Survey *survey, Selection selection, bool *chosen, Error *error)
{
    Bound from, to;
    if (!find_bound(survey, "--from", selection.from, &from, error) ||
        !find_bound(survey, "--to", selection.to, &to, error))
        return false;
    bool wraps = from.timed && to.timed && from.first > to.last && survey->clock != CLOCK_CALENDAR,
         any = false;
    for (int t = 0; t < survey->count; t++) {
        bool late_enough = (from.timed ? survey->times[t] : t) >= from.first;
        bool early_enough = (to.timed ? survey->times[t] : t) <= to.last;
        chosen[t] = wraps ? late_enough || early_enough : late_enough && early_enough;
        any |= chosen[t];
    }
    return any || fail(error, "no matrix lies in that range: the series runs from %s to %s",
                       survey_label(survey, survey_nth(survey, 0)),
                       survey_label(survey, survey_nth(survey, survey->count - 1)));
}

/* Returns how many it drops. */
static int drop_outliers(const Stream *stream, const Survey *survey, double factor, bool *chosen)
{
    double *totals = NEW(double, survey->count);
    for (int t = 0; t < survey->count; t++)
        totals[t] = chosen[t] ? survey->totals[t] : 0;
    double median = stream_median_total(stream, totals, survey->count);
    int dropped = 0;
    for (int t = 0; t < survey->count; t++) {
        if (totals[t] <= factor * median)
            continue;
        chosen[t] = false;
        if (++dropped <= NAMED_OUTLIERS)
            note("matrix %s is dropped: it has %s times the median total", survey_label(survey, t),
                 times_text(totals[t] / median).text);
    }
    if (dropped > NAMED_OUTLIERS)
        note("%d more %s dropped", dropped - NAMED_OUTLIERS,
             plural(dropped - NAMED_OUTLIERS, "outlier is", "outliers are"));
    free(totals);
    return dropped;
}

/* Gives each chosen matrix the rank of its cluster among the clusters that keep a member. */
static bool renumber_clusters(const Stream *stream, const bool *chosen, int *clusters, Error *error)
{
    int count = stream->matrices.count, *order = NEW(int, count), rank = NO_CLUSTER;
    double *old = NEW(double, count), previous = NO_CLUSTER;
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        old[cursor.position] = chosen[cursor.position] ? cursor.matrix.cluster : NO_CLUSTER;
    sort_ascending(old, count, order);
    for (int i = 0; i < count; i++) {
        rank += old[order[i]] > previous;
        previous = old[order[i]];
        clusters[order[i]] = rank;
    }
    free(order);
    free(old);
    return cursor_close(&cursor, error);
}

static bool keep_chosen(Stream *stream, const bool *chosen, Error *error)
{
    Store kept = {0};
    int *clusters = NEW(int, stream->matrices.count);
    bool ok = !stream->matrices.clustered || renumber_clusters(stream, chosen, clusters, error);
    Cursor cursor = stream_cursor(stream);
    while (ok && cursor_next(&cursor)) {
        cursor.matrix.cluster = clusters[cursor.position];
        ok = !chosen[cursor.position] || store_add(&kept, &cursor.matrix, error);
    }
    ok = cursor_close(&cursor, error) && ok;
    if (ok)
        stream_replace(stream, &kept);
    store_free(&kept);
    free(clusters);
    return ok;
}

/* No claim survives: a matrix that an earlier step dropped may have leant on one that goes now. */
static void rebase(Stream *stream, Selection selection, int outliers)
{
    Buffer change = {0};
    buffer_text(&change, "the matrices");
    if (selection.from)
        buffer_format(&change, " from %s", selection.from);
    if (selection.to)
        buffer_format(&change, " up to %s", selection.to);
    if (outliers)
        buffer_format(&change, " without %d %s above %s times the median", outliers,
                      plural(outliers, "outlier", "outliers"), number_exact(selection.outlier_factor).text);
    stream_rebase(stream, change.bytes, false);
    free(change.bytes);
}

bool select_matrices(Stream *stream, Selection selection, Error *error)
{
    Survey survey = {0};
    int count = stream->matrices.count, outliers = 0, left = 0;
    bool *chosen = NEW(bool, count);
    bool ok = stream_has_matrices(stream, error) && survey_stream(&survey, stream, error) &&
              choose_range(&survey, selection, chosen, error);
    if (ok && selection.outlier_factor > 0)
        outliers = drop_outliers(stream, &survey, selection.outlier_factor, chosen);
    survey_free(&survey);
    for (int t = 0; t < count; t++)
        left += chosen[t];
    if (ok && left == 0)
        ok = fail(error, "only outliers were left by an earlier reduction (select before it instead)");
    if (ok && left < count) {
        rebase(stream, selection, outliers);
        ok = keep_chosen(stream, chosen, error);
    }
    free(chosen);
    return ok;
}
