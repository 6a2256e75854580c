#include "series/select.h"

#include "base/message.h"
#include "base/number.h"
#include "base/sort.h"
#include "series/survey.h"

enum { NAMED_IN_NOTES = 5 };

/* One end of the range. */
typedef struct {
    bool timed;
    int64_t first, last; /* the seconds or the positions that it covers */
} RangeEnd;

static bool find_label(const Survey *survey, const char *label, RangeEnd *end)
{
    end->first = -1;
    for (int t = 0; t < survey->count; t++)
        if (strcmp(survey_label(survey, t), label) == 0) {
            end->first = end->first < 0 ? t : end->first;
            end->last = t;
        }
    return end->first >= 0;
}

static bool find_end(const Survey *survey, const char *option, const char *text, RangeEnd *end, Error *error)
{
    *end = (RangeEnd){false, 0, survey->count};
    if (!text)
        return true;
    int64_t time, span;
    Clock clock = clock_read(text, &time, &span);
    int position;
    if (clock != CLOCK_NONE && clock == survey->clock)
        *end = (RangeEnd){true, time, time + span - 1};
    else if (find_label(survey, text, end))
        return true;
    else if (number_parse_int(text, &position) && position >= 1 && position <= survey->count)
        *end = (RangeEnd){false, position - 1, position - 1};
    else
        return fail(error, "%s: '%s' is not %s like '%s', or a position from 1 to %d", option, text,
                    survey->clock == CLOCK_NONE ? "one of the labels," : "a time", survey_label(survey, 0),
                    survey->count);
    return true;
}

static bool choose_range(const Survey *survey, Selection selection, bool *chosen, Error *error)
{
    RangeEnd from, to;
    if (!find_end(survey, "--from", selection.from, &from, error) ||
        !find_end(survey, "--to", selection.to, &to, error))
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
        if (++dropped <= NAMED_IN_NOTES)
            note("matrix %s is dropped: it has %s times the median total", survey_label(survey, t),
                 times_text(totals[t] / median).text);
    }
    if (dropped > NAMED_IN_NOTES)
        note("%d more %s dropped", dropped - NAMED_IN_NOTES,
             plural(dropped - NAMED_IN_NOTES, "outlier is", "outliers are"));
    free(totals);
    return dropped;
}

/* Returns how many it drops. */
static int drop_spikes(const Survey *survey, bool *chosen)
{
    int dropped = 0;
    for (int i = 0; i < survey->spikes.count; i++) {
        const Spike *spike = &survey->spikes.at[i];
        if (chosen[spike->position] && ++dropped <= NAMED_IN_NOTES)
            note("matrix %s is dropped: it lies beside a gap, and has %s times the traffic around it",
                 survey_label(survey, spike->position), times_text(spike->ratio).text);
        chosen[spike->position] = false;
    }
    if (dropped > NAMED_IN_NOTES)
        note("%d more %s dropped", dropped - NAMED_IN_NOTES,
             plural(dropped - NAMED_IN_NOTES, "spike or dip is", "spikes and dips are"));
    return dropped;
}

static bool can_find_gaps(const Stream *stream, const Survey *survey, Error *error)
{
    if (stream->claim.relation != RELATION_NONE)
        return fail(error,
                    "--drop-spikes needs the whole trace, and this one was reduced (select before reducing)");
    if (survey->clock == CLOCK_NONE)
        warning("--drop-spikes has no effect where the labels are not times, since only those show gaps");
    return true;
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

/* No claim survives: a matrix that an earlier step dropped may have been dominated by one that goes now. */
static void rebase(Stream *stream, Selection selection, int outliers, int spikes)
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
    if (spikes)
        buffer_format(&change, " %s %d %s", outliers ? "and" : "without", spikes,
                      plural(spikes, "spike or dip beside a gap", "spikes and dips beside gaps"));
    stream_rebase(stream, change.bytes, false);
    free(change.bytes);
}

bool select_matrices(Stream *stream, Selection selection, Error *error)
{
    Survey survey = {0};
    int count = stream->matrices.count, outliers = 0, spikes = 0, left = 0;
    bool *chosen = NEW(bool, count);
    bool ok = stream_has_matrices(stream, error) && survey_stream(&survey, stream, error) &&
              choose_range(&survey, selection, chosen, error) &&
              (!selection.drop_spikes || can_find_gaps(stream, &survey, error));
    if (ok && selection.outlier_factor > 0)
        outliers = drop_outliers(stream, &survey, selection.outlier_factor, chosen);
    if (ok && selection.drop_spikes)
        spikes = drop_spikes(&survey, chosen);
    survey_free(&survey);
    for (int t = 0; t < count; t++)
        left += chosen[t];
    if (ok && left == 0)
        ok = spikes
                 ? fail(error, "every matrix in that range is a spike or a dip")
                 : fail(error, "only outliers were left by an earlier reduction (select before it instead)");
    if (ok && left < count) {
        rebase(stream, selection, outliers, spikes);
        ok = keep_chosen(stream, chosen, error);
    }
    free(chosen);
    return ok;
}
