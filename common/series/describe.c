#include "series/describe.h"

#include <stdarg.h>

#include "base/message.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/vector.h"

void describe_line(const char *topic, const char *format, ...)
{
    printf("%-15s ", topic);
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    putchar('\n');
}

void describe_rest(int count, int most)
{
    if (count > most)
        describe_line("", "and %d more (--all lists them)", count - most);
}

AmountText amount_text(const Stream *stream, double amount)
{
    const char *unit = isinf(amount) ? NULL : property_get(&stream->meta, "unit");
    AmountText text;
    snprintf(text.text, sizeof text.text, "%s%s%.60s",
             isinf(amount) ? "unlimited" : number_brief(amount).text, unit ? " " : "", unit ? unit : "");
    return text;
}

static void describe_size(const Stream *stream)
{
    const Network *network = &stream->network;
    const char *unit = property_get(&stream->meta, "unit");
    int buyable = 0, installed = 0, with_metric = 0;
    for (int e = 0; e < network->links.count; e++) {
        buyable += network->links.at[e].modules.count > 0;
        installed += network->links.at[e].capacity > 0;
        with_metric += property_get(&network->links.at[e].extra, "metric") != NULL;
    }
    describe_line("nodes", "%d", network->nodes.count);
    if (network->links.count)
        describe_line("links", "%d %s, %d with modules to buy, %d with capacity installed",
                      network->links.count, link_model_names[network->link_model], buyable, installed);
    else
        describe_line("links", "0");
    if (with_metric)
        describe_line("metrics", "on %d of the links", with_metric);
    describe_line("pairs", "%d %s", network->pairs.count, demand_model_names[network->undirected_demands]);
    describe_line("matrices", "%d", stream->matrices.count);
    describe_line("unit", "%s", unit ? unit : "not given");
}

static void describe_span(const Survey *survey)
{
    int first = survey_nth(survey, 0), last = survey_nth(survey, survey->count - 1);
    if (survey->step)
        describe_line("span", "%s to %s (%s), most often %s apart", survey_label(survey, first),
                      survey_label(survey, last),
                      duration_text(survey->times[last] - survey->times[first]).text,
                      duration_text(survey->step).text);
    else
        describe_line("span", "%s to %s%s", survey_label(survey, first), survey_label(survey, last),
                      survey->clock == CLOCK_NONE ? " (the labels are not times)" : "");
    if (survey->repeats)
        describe_line("repeats", "%d %s the time of another", survey->repeats,
                      plural(survey->repeats, "matrix has", "matrices have"));
}

static void describe_gaps(const Survey *survey, int most)
{
    int count = survey->gaps.count, *order = NEW(int, count);
    double *sizes = NEW(double, count);
    for (int i = 0; i < count; i++)
        sizes[i] = (double)survey->gaps.at[i].missing;
    sort_descending(sizes, count, order);
    if (count)
        describe_line("gaps", "%d, with %lld %s missing", count, (long long)survey->missing,
                      plural(survey->missing, "interval", "intervals"));
    else
        describe_line("gaps", "none");
    for (int i = 0; i < count && i < most; i++) {
        const Gap *gap = &survey->gaps.at[order[i]];
        describe_line("", "%lld missing between %s and %s", (long long)gap->missing,
                      survey_label(survey, gap->before), survey_label(survey, gap->after));
    }
    describe_rest(count, most);
    free(order);
    free(sizes);
}

static void describe_spikes(const Stream *stream, const Survey *survey, int most)
{
    int count = survey->spikes.count;
    if (count)
        describe_line("spikes, dips", "%d beside gaps (tm-select --drop-spikes removes %s)", count,
                      plural(count, "it", "them"));
    else
        describe_line("spikes, dips", "none beside the gaps");
    for (int i = 0; i < count && i < most; i++) {
        const Spike *spike = &survey->spikes.at[i];
        describe_line("", "%s: %s, %s times the traffic around it", survey_label(survey, spike->position),
                      amount_text(stream, survey->totals[spike->position]).text,
                      times_text(spike->ratio).text);
    }
    describe_rest(count, most);
}

static void describe_outliers(const Stream *stream, const Survey *survey, int most)
{
    int count = survey->outliers.count, *order = NEW(int, count);
    double *totals = NEW(double, count);
    for (int i = 0; i < count; i++)
        totals[i] = survey->totals[survey->outliers.at[i]];
    sort_descending(totals, count, order);
    if (count)
        describe_line("outliers", "%d above %g times the median (tm-select --drop-outliers %g removes %s)",
                      count, OUTLIER_FACTOR, OUTLIER_FACTOR, plural(count, "it", "them"));
    else
        describe_line("outliers", "none above %g times the median", OUTLIER_FACTOR);
    for (int i = 0; i < count && i < most; i++)
        describe_line("", "%s: %s, %s times the median", survey_label(survey, survey->outliers.at[order[i]]),
                      amount_text(stream, totals[order[i]]).text,
                      times_text(totals[order[i]] / survey->median).text);
    describe_rest(count, most);
    free(order);
    free(totals);
}

static void describe_totals(const Stream *stream, const Survey *survey)
{
    int empty = 0;
    for (int t = 0; t < survey->count; t++)
        empty += survey->totals[t] == 0;
    describe_line("total", "least %s, median %s%s, mean %s",
                  number_brief(survey->totals[survey->smallest]).text, number_brief(survey->median).text,
                  stream->median_total > 0 ? " before reduction" : "",
                  amount_text(stream, survey->mean).text);
    if (empty)
        describe_line("empty", "%d %s no traffic, the first at %s", empty,
                      plural(empty, "matrix has", "matrices have"), survey_label(survey, survey->smallest));
    describe_line("largest matrix", "%s: %s", survey_label(survey, survey->largest),
                  amount_text(stream, survey->totals[survey->largest]).text);
    if (survey->busiest >= 0 && survey->step)
        describe_line(survey->step <= HOUR ? "busiest hour" : "busiest", "from %s: %s%s%s",
                      survey_label(survey, survey->busiest), amount_text(stream, survey->busiest_mean).text,
                      survey->busiest_count > 1 ? " on average" : "",
                      survey->outliers.count ? ", outliers aside" : "");
}

static bool describe_peaks(const Stream *stream, const Survey *survey, Error *error)
{
    double *peaks, largest = survey->count ? survey->totals[survey->largest] : 0;
    bool ok = stream_peaks(stream, &peaks, error);
    if (ok && largest > 0) {
        double sum = vector_sum(peaks, stream->network.pairs.count);
        describe_line("pairs' peaks", "%s in sum, %s times the largest matrix", amount_text(stream, sum).text,
                      times_text(sum / largest).text);
    }
    free(peaks);
    return ok;
}

static bool describe_clusters(const Stream *stream, int most, Error *error)
{
    int count = stream->matrices.count, *order = NEW(int, count), clusters = 0;
    double *numbers = NEW(double, count);
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        numbers[cursor.position] = cursor.matrix.cluster;
    sort_ascending(numbers, count, order);
    Buffer sizes = {0};
    buffer_clear(&sizes);
    for (int start = 0, end = 0; start < count; start = end) {
        while (end < count && numbers[order[end]] == numbers[order[start]])
            end++;
        if (numbers[order[start]] != NO_CLUSTER && clusters++ < most)
            buffer_format(&sizes, " %d", end - start);
    }
    describe_line("clusters", "%d, with sizes%s", clusters, sizes.bytes);
    describe_rest(clusters, most);
    free(sizes.bytes);
    free(order);
    free(numbers);
    return cursor_close(&cursor, error);
}

static void describe_guarantee(const Stream *stream)
{
    static const char *const meanings[] = {
        [RELATION_NONE] = "the matrices are the baseline itself",
        [RELATION_EQUIVALENT] = "a design carries these matrices exactly when it carries the baseline",
        [RELATION_UPPER] = "a design that carries these matrices carries the baseline, and may cost more",
        [RELATION_LOWER] = "these matrices bound the baseline's cost from below; do not build for them",
        [RELATION_EXCESS] = "these matrices are what a lower set lacks; do not build for them",
        [RELATION_APPROXIMATE] = "nothing is proven about the baseline; do not build for these matrices"};
    static const char *const reaches[] = {
        [DOMINATION_ENTRYWISE] = "every capacity design",
        [DOMINATION_STATIC] = "static routing, and splittable dynamic routing",
        [DOMINATION_UNSPLITTABLE] = "dynamic routing with no hop limit or diversification",
        [DOMINATION_DYNAMIC] = "splittable dynamic routing with no hop limit or diversification"};
    const Claim *claim = &stream->claim;
    const char *baseline = property_get(&stream->meta, "baseline");
    const char *estimated = property_get(&stream->meta, "estimated");
    for (int i = 0; i < stream->steps.count; i++)
        describe_line(i ? "" : "steps", "%s", stream->steps.at[i]);
    describe_line("baseline", "%s", baseline ? baseline : "the traffic as given");
    if (estimated)
        describe_line("estimated", "%s", estimated);
    describe_line("guarantee", "%s: %s", relation_names[claim->relation], meanings[claim->relation]);
    if (claim->relation != RELATION_NONE && claim->relation != RELATION_APPROXIMATE)
        describe_line("domination", "%s: holds for %s", domination_names[claim->domination],
                      reaches[claim->domination]);
    if (claim->shortfall > 0)
        describe_line("shortfall", "scaled by %s, these matrices cover the baseline",
                      number_brief(claim->shortfall).text);
}

bool describe_series(const Stream *stream, const Survey *survey, int most, Error *error)
{
    describe_size(stream);
    if (survey->count) {
        describe_span(survey);
        if (survey->step && stream->claim.relation == RELATION_NONE)
            describe_gaps(survey, most);
        if (survey->gaps.count)
            describe_spikes(stream, survey, most);
        describe_outliers(stream, survey, most);
        describe_totals(stream, survey);
    }
    if (!describe_peaks(stream, survey, error) ||
        (stream->matrices.clustered && !describe_clusters(stream, most, error)))
        return false;
    describe_guarantee(stream);
    return true;
}
