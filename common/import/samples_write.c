/* From samples to matrices, and the evidence that the rows were meant otherwise. */
#include "import/samples.h"

#include <math.h>

#include "base/limits.h"
#include "base/message.h"
#include "base/sort.h"
#include "series/clock.h"

/* Past the first limit, the matrices may have only so many values for each row that was read. */
enum { FREE_VALUES = 1 << 25, VALUES_PER_ROW = 1000 };

/* A matrix to be. */
typedef struct {
    char *label;
    Clock clock;
    int64_t seconds;
    bool has_gap;
} Bin;

typedef struct {
    SampleSet *samples;
    const ImportOptions *options;
    Stream *stream;
    LIST(Bin) bins;
    int *order;     /* of the bins that are written */
    int *pairs;     /* by series */
    bool *came;     /* by series: in the matrix before */
    double *values; /* by pair */
    int width;      /* the number of series */

    long long repeats, absences, averaged;
    int strangers;         /* matrices that share no series with the one before */
    const char *doubled;   /* the label of a matrix in which most series come twice */
    const char *staggered; /* that of a stranger within a minute of the one before */
    int64_t least_step;
} Binning;

static Bin bin_of(const Poll *poll, unsigned orders, int interval)
{
    Bin bin = {0};
    bin.clock = clock_read(poll->label, &bin.seconds, NULL);
    if (bin.clock == CLOCK_NONE)
        bin.clock = clock_read(date_read(poll->label, orders).label.text, &bin.seconds, NULL);
    if (!interval || bin.clock == CLOCK_NONE) {
        bin.label = text_copy(poll->label);
        return bin;
    }
    int64_t monday = bin.clock == CLOCK_CALENDAR && interval % WEEK == 0 ? 4 * DAY : 0;
    bin.seconds -= ((bin.seconds - monday) % interval + interval) % interval;
    bin.label = text_copy(clock_text(bin.clock, bin.seconds).text);
    return bin;
}

/* Gives each poll its bin, or -1. A gap spoils a sum, but only thins an average. */
static void make_bins(Binning *binning, unsigned orders, int *bins, SamplesOutcome *outcome)
{
    const SampleSet *samples = binning->samples;
    int interval = binning->options->interval;
    Index known = {0};
    binning->bins.at = NEW(Bin, samples->polls.count);
    for (int p = 0; p < samples->polls.count; p++) {
        const Poll *poll = &samples->polls.at[p];
        bins[p] = -1;
        if (poll->has_gap && !(interval && samples->are_volumes)) {
            outcome->skipped++;
            continue;
        }
        Bin bin = bin_of(poll, orders, interval);
        outcome->binned |= interval && (bin.clock != CLOCK_NONE || samples->are_volumes);
        char *key = text_format("%s\t%s", bin.label, poll->group ? poll->group : "");
        bins[p] = index_add_text(&known, key, binning->bins.count);
        free(key);
        if (bins[p] == binning->bins.count)
            binning->bins.at[binning->bins.count++] = bin;
        else
            free(bin.label);
        binning->bins.at[bins[p]].has_gap |= poll->has_gap;
    }
    index_free(&known);
}

/* Fills `order`, and turns each poll's bin into its place there. Returns the number of places. */
static int order_bins(Binning *binning, int *bins, SamplesOutcome *outcome)
{
    int count = binning->bins.count, kept = 0, *places = NEW(int, count);
    double *times = NEW(double, count);
    bool sorts = !binning->samples->keeps_order, in_order = true;
    for (int b = 0; b < count; b++) {
        times[b] = (double)binning->bins.at[b].seconds;
        sorts = sorts && binning->bins.at[b].clock == CLOCK_CALENDAR;
        in_order = in_order && (b == 0 || times[b - 1] <= times[b]);
        binning->order[b] = b;
    }
    if (sorts && !in_order) {
        note("the matrices are put in order of time");
        sort_ascending(times, count, binning->order);
    }
    for (int i = 0; i < count; i++) {
        int b = binning->order[i];
        places[b] = binning->bins.at[b].has_gap ? -1 : kept;
        if (places[b] >= 0)
            binning->order[kept++] = b;
    }
    outcome->skipped += count - kept;
    for (int p = 0; p < binning->samples->polls.count; p++)
        bins[p] = bins[p] < 0 ? -1 : places[bins[p]];
    free(places);
    free(times);
    return kept;
}

static double value_of(const Binning *binning, const LedgerCell *cell)
{
    int interval = binning->options->interval,
        shares = binning->options->repeats == REPEATS_MEAN ? cell->values : cell->keys;
    if (interval && binning->samples->are_volumes)
        return (shares == cell->keys ? cell->sum : cell->sum / shares * cell->keys) / interval;
    return cell->sum / shares;
}

static void compare_with_last(Binning *binning, int row, bool shares_series)
{
    const Bin *bin = &binning->bins.at[binning->order[row]],
              *last = &binning->bins.at[binning->order[row - 1]];
    int64_t step = bin->clock != CLOCK_NONE && last->clock == bin->clock ? bin->seconds - last->seconds : 0;
    if (step > 0 && (!binning->least_step || step < binning->least_step))
        binning->least_step = step;
    binning->strangers += !shares_series;
    bool is_close =
        step > 0 ? step < MINUTE : bin->clock != CLOCK_NONE && !step && strcmp(bin->label, last->label) != 0;
    if (!shares_series && is_close && !binning->staggered)
        binning->staggered = bin->label;
}

static bool write_matrix(void *context, int row, const LedgerCell *cells, Error *error)
{
    Binning *binning = context;
    Matrix matrix = {binning->bins.at[binning->order[row]].label, NO_CLUSTER,
                     binning->stream->network.pairs.count, binning->values};
    CLEAR(matrix.values, matrix.width);
    int present = 0, repeated = 0, shared = 0, before = 0;
    for (int s = 0; s < binning->width; s++) {
        const LedgerCell *cell = &cells[s];
        before += binning->came[s];
        shared += binning->came[s] && cell->values;
        binning->came[s] = cell->values > 0;
        if (!cell->values)
            continue;
        present++;
        repeated += cell->values > cell->keys;
        binning->repeats += cell->values - cell->keys;
        binning->averaged += cell->keys > 1;
        if ((matrix.values[binning->pairs[s]] += value_of(binning, cell)) > MAX_VALUE)
            return fail_at(error, binning->samples->file, 0, "a sum at '%s' is above the limit of 1e100",
                           matrix.label);
    }
    binning->absences += binning->width - present;
    if (repeated >= 2 && 2 * repeated > present && !binning->doubled)
        binning->doubled = matrix.label;
    if (row)
        compare_with_last(binning, row, shared || !present || !before);
    return store_add(&binning->stream->matrices, &matrix, error);
}

static void warn_of_scatter(const Binning *binning)
{
    warning(
        "%s: the rows look unbinned: most matrices share no pair with the one before, and a pair without a "
        "row counts as 0 (%s --interval LENGTH gathers the rows of a period)",
        binning->samples->file, binning->options->interval ? "a longer" : "if they have times,");
}

static bool check_size(const Binning *binning, int height, Error *error)
{
    double values = (double)height * binning->width;
    if (values <= FREE_VALUES || values <= (double)binning->samples->ledger.count * VALUES_PER_ROW)
        return true;
    warn_of_scatter(binning);
    return fail_at(error, binning->samples->file, 0,
                   "%lld rows would make %d matrices of %d values, past the limit of %d values for each row: "
                   "give --interval",
                   binning->samples->ledger.count, height, binning->width, VALUES_PER_ROW);
}

/* Matrices that share no pair may each be a piece of one. */
static bool check_scatter(const Binning *binning, int height, Error *error)
{
    const SampleSet *samples = binning->samples;
    bool scattered = height > 1 && 2 * binning->strangers > height - 1;
    if (binning->staggered && !binning->options->interval)
        return fail_at(
            error, samples->file, 0,
            "the rows at %s come seconds after those of other pairs, so each time would be a "
            "matrix with part of the traffic: give the length of a round of polls, as in --interval 5min",
            binning->staggered);
    bool takes_turns = binning->least_step > 0 && binning->least_step <= 5LL * MINUTE &&
                       samples->ledger.count >= 2LL * binning->width;
    if (scattered && takes_turns && !binning->options->interval)
        return fail_at(
            error, samples->file, 0,
            "the pairs are polled in turn, so each time would be a matrix with part of the traffic: "
            "give the length of a round of polls, as in --interval 15min");
    if (scattered && samples->label_heading)
        return fail_at(
            error, samples->file, 0,
            "the labels in '%s' have different pairs, so they could name demands or matrices: give "
            "--columns label= for one matrix, or --columns 'label=%s' for one for each label",
            samples->label_heading, samples->label_heading);
    if (scattered)
        warn_of_scatter(binning);
    return true;
}

static char *quoted_list(const Texts *texts)
{
    Buffer list = {0};
    buffer_clear(&list);
    for (int i = 0; i < texts->count; i++)
        buffer_format(&list, "%s'%.60s'", i ? " or " : "", texts->at[i]);
    return list.bytes;
}

/* Rows with the same time and pair may be parts of its traffic, copies, or other matrices. */
static bool check_repeats(const Binning *binning, Error *error)
{
    const SampleSet *samples = binning->samples;
    long long count = binning->repeats;
    const char *subject =
        plural(count, "demand is repeated within its matrix", "demands are repeated within their matrix");
    Repeats told = (Repeats)binning->options->repeats;
    if (samples->parted && !told)
        warning(
            "%s: %lld %s again in the hour when summer time ends, and %s kept apart in matrices of their own",
            samples->file, samples->parted, plural(samples->parted, "demand comes", "demands come"),
            plural(samples->parted, "is", "are"));
    char *columns = quoted_list(&samples->varying);
    bool ok = true;
    if (count && (told || (samples->are_records && !*columns)))
        note("%lld %s, and %s", count, subject, told == REPEATS_MEAN ? "averaged" : "added");
    else if (count && *columns)
        warning("%s: %lld %s, and added: if %s tells matrices apart, give --columns label=HEADING; if not, "
                "--repeats add",
                samples->file, count, subject, columns);
    else if (binning->doubled && !(binning->options->interval && samples->are_volumes))
        ok = fail_at(
            error, samples->file, 0,
            "most pairs come more than once in the matrix '%s', and no column tells the rows apart: give "
            "--repeats apart if they are several matrices, mean if they are copies, or add",
            binning->doubled);
    else if (count)
        warning("%s: %lld %s, and added (see --repeats)", samples->file, count, subject);
    if (!count && *columns && binning->averaged && !samples->are_volumes)
        warning("%s: rows that differ in %s are averaged: if they are parts of a pair's traffic, give "
                "--columns part=HEADING",
                samples->file, columns);
    free(columns);
    return ok;
}

static void report_bins(const Binning *binning, int height)
{
    const SampleSet *samples = binning->samples;
    TimeText length = duration_text(binning->options->interval);
    if (samples->are_volumes)
        note("the values are volumes: those within each %s are summed, and divided by its %d seconds",
             length.text, binning->options->interval);
    else
        note("the values are taken as rates: a pair's polls within each %s are averaged", length.text);
    if (samples->are_volumes && height > 2 && binning->least_step > binning->options->interval)
        warning("the volumes come at least %s apart: if each covers that time, --interval %s overstates the "
                "rates",
                duration_text(binning->least_step).text, length.text);
    if (!samples->are_volumes && binning->absences)
        note("%lld %s a pair has no poll in a bin, which counts as no traffic", binning->absences,
             plural(binning->absences, "time", "times"));
}

static bool match_pairs(Binning *binning, Error *error)
{
    Network *network = &binning->stream->network;
    char *const *ends = binning->samples->ends.at;
    for (int s = 0; s < binning->width; s++, ends += 2) {
        int source = network_add_node(network, ends[0], error),
            target = network_add_node(network, ends[1], error);
        binning->pairs[s] = source < 0 || target < 0 ? -1 : network_add_pair(network, source, target, error);
        if (binning->pairs[s] < 0)
            return false;
    }
    binning->values = NEW(double, network->pairs.count);
    return true;
}

bool samples_write(SampleSet *samples, const ImportOptions *options, unsigned orders, Stream *stream,
                   SamplesOutcome *outcome, Error *error)
{
    int width = samples->ends.count / 2, *places = NEW(int, samples->polls.count);
    Binning binning = {samples,
                       options,
                       stream,
                       .order = NEW(int, samples->polls.count),
                       .pairs = NEW(int, width),
                       .came = NEW(bool, width),
                       .width = width};
    *outcome = (SamplesOutcome){0};
    make_bins(&binning, orders, places, outcome);
    int height = order_bins(&binning, places, outcome);
    bool ok = check_size(&binning, height, error) && match_pairs(&binning, error) &&
              ledger_visit(&samples->ledger, places, height, width, write_matrix, &binning, error) &&
              check_scatter(&binning, height, error) && check_repeats(&binning, error);
    if (ok && outcome->binned)
        report_bins(&binning, height);
    for (int b = 0; b < binning.bins.count; b++)
        free(binning.bins.at[b].label);
    free(binning.bins.at);
    free(binning.order);
    free(binning.pairs);
    free(binning.came);
    free(binning.values);
    free(places);
    return ok;
}
