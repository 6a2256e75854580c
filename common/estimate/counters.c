#include "estimate/counters.h"

#include <ctype.h>

#include "base/limits.h"
#include "base/message.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/vector.h"
#include "foreign/dates.h"
#include "foreign/headings.h"
#include "foreign/table.h"
#include "series/clock.h"

enum { TIME, SOURCE, TARGET, VALUE, LINK, DIRECTION, MATRIX, COLUMNS };

typedef struct {
    double value;
    int interval, counter;
} CounterReading;

typedef struct {
    Counters *counters;
    const Network *network;
    const Graph *graph;
    const char *unit;
    int bin; /* seconds, or 0 */
    Table table;
    Column columns[COLUMNS];
    Names nodes, links;
    Index counter_index, interval_index;
    Texts labels;  /* by interval, in the order of the file */
    Index spelled; /* the interval of each time as the file spells it */
    Buffer key;
    LIST(CounterReading) readings;
} CounterFile;

static const char *cell(const CounterFile *file, int column)
{
    return table_text(&file->table, file->columns[column].at);
}

static bool read_label(const CounterFile *file, TimeText *room, const char **label, Error *error)
{
    const char *text = *label = file->columns[TIME].at < 0 ? "1" : cell(file, TIME);
    int64_t time;
    if (text_name_fault(text))
        return table_fail(&file->table, error, "the time %s", text_name_fault(text));
    if (strchr(text, ' ') || !timestamp_parse(text, &time, NULL)) {
        Date date = cell_is_number(text) ? date_from_number(text, DATES_AUTO) : date_read(text, ANY_ORDER);
        if (date.kind == DATE_DOUBTFUL || date.kind == DATE_IMPOSSIBLE)
            return table_fail(&file->table, error, "'%.60s' is %s (write times as 2024-01-31T13:15)", text,
                              date.kind == DATE_DOUBTFUL ? "more than one date" : "no date of the calendar");
        *room = date.label;
        *label = date.kind == DATE_KNOWN ? room->text : text;
    }
    if (!file->bin)
        return true;
    if (!timestamp_parse(*label, &time, NULL))
        return table_fail(&file->table, error, "--interval needs dates, and '%.60s' is none", text);
    *room = timestamp_text(time - clock_phase(CLOCK_CALENDAR, time, file->bin));
    *label = room->text;
    return true;
}

static const Buffer *interval_key(CounterFile *file, const char *time)
{
    buffer_clear(&file->key);
    buffer_text(&file->key, time);
    buffer_text(&file->key, "\t");
    buffer_text(&file->key, file->bin ? "" : cell(file, MATRIX));
    return &file->key;
}

static bool read_interval(CounterFile *file, int *interval, Error *error)
{
    const Buffer *key = interval_key(file, cell(file, TIME));
    *interval = index_find(&file->spelled, key->bytes, key->length);
    if (*interval >= 0)
        return true;
    TimeText room;
    const char *label;
    if (!read_label(file, &room, &label, error))
        return false;
    key = interval_key(file, label);
    *interval = index_add(&file->interval_index, key->bytes, key->length, file->labels.count);
    if (*interval == MAX_MATRICES)
        return table_fail(&file->table, error, "more intervals than the limit of %d", MAX_MATRICES);
    if (*interval == file->labels.count)
        PUSH(file->labels, text_copy(label));
    key = interval_key(file, cell(file, TIME));
    index_add(&file->spelled, key->bytes, key->length, *interval);
    return true;
}

static bool read_end(CounterFile *file, int column, int *node, Error *error)
{
    *node = ALL_NODES;
    return text_equal(cell(file, column), "*") ||
           table_name(&file->table, file->columns[column].at, &file->nodes, "node", node, error);
}

static bool read_direction(const CounterFile *file, const Link *link, Counter *counter, Error *error)
{
    const char *text = cell(file, DIRECTION);
    bool backward = heading_is(text, "backward|back|reverse|in");
    counter->both_ways = *text ? heading_is(text, "both") : file->network->link_model == LINKS_UNDIRECTED;
    if (*text && !backward && !counter->both_ways && !heading_is(text, "forward|out"))
        return table_fail(&file->table, error, "the direction '%.60s' is not forward, backward or both",
                          text);
    if (!*text && file->network->link_model == LINKS_BIDIRECTED)
        return table_fail(&file->table, error, "link %s runs both ways, so its counter needs a direction",
                          link->id);
    counter->source = backward ? link->b : link->a;
    counter->target = backward ? link->a : link->b;
    return true;
}

static bool read_counter(CounterFile *file, Counter *counter, Error *error)
{
    *counter = (Counter){.link = ALL_LINKS};
    bool has_ends = *cell(file, SOURCE) || *cell(file, TARGET), has_link = *cell(file, LINK);
    if (!has_ends && !has_link)
        return table_fail(&file->table, error, "the row names neither a link, nor a source and a target");
    if (has_link &&
        !table_name(&file->table, file->columns[LINK].at, &file->links, "link", &counter->link, error))
        return false;
    if (has_link && (!has_ends || *cell(file, DIRECTION)) &&
        !read_direction(file, &file->network->links.at[counter->link], counter, error))
        return false;
    int source = counter->source, target = counter->target;
    if (has_ends &&
        !(read_end(file, SOURCE, &counter->source, error) && read_end(file, TARGET, &counter->target, error)))
        return false;
    return !has_link || !*cell(file, DIRECTION) || counter->both_ways ||
           (source == counter->source && target == counter->target) ||
           table_fail(&file->table, error,
                      "the direction of link %s does not agree with the source and target", cell(file, LINK));
}

static bool is_on_network(const Graph *graph, Counter counter)
{
    if (counter.source == ALL_NODES || counter.target == ALL_NODES)
        return counter.source != counter.target && counter.link == ALL_LINKS;
    for (int out = graph->out_start[counter.source]; out < graph->out_start[counter.source + 1]; out++) {
        const Arc *arc = &graph->arcs[graph->out[out]];
        if (arc->head == counter.target && (counter.link == ALL_LINKS || counter.link == arc->link))
            return true;
    }
    return false;
}

static bool find_counter(CounterFile *file, int *position, Error *error)
{
    Counter counter;
    if (!read_counter(file, &counter, error))
        return false;
    int key[] = {counter.source, counter.target, counter.link, counter.both_ways};
    *position = index_add(&file->counter_index, key, sizeof key, file->counters->list.count);
    if (*position < file->counters->list.count)
        return true;
    PUSH(file->counters->list, counter);
    return is_on_network(file->graph, counter) ||
           table_fail(&file->table, error, "the counter %s is for a link that the network does not have",
                      counter_text(file->network, counter).text);
}

static bool read_row(CounterFile *file, Error *error)
{
    CounterReading reading;
    if (!find_counter(file, &reading.counter, error))
        return false;
    const char *value = cell(file, VALUE);
    if (!isdigit((unsigned char)*value) && cell_is_missing(value))
        return true;
    if (!read_interval(file, &reading.interval, error) ||
        !table_rate(&file->table, file->columns[VALUE].at, file->unit, &reading.value, error))
        return false;
    PUSH(file->readings, reading);
    return true;
}

/* Each interval's rank: by time where all labels are dates and no column numbers them, else as they came. */
static int *rank_intervals(const CounterFile *file)
{
    int count = file->labels.count, *order = NEW(int, count), *ranks = NEW(int, count);
    double *times = NEW(double, count);
    bool dated = file->columns[MATRIX].at < 0 || file->bin;
    for (int t = 0; dated && t < count; t++) {
        int64_t time = 0;
        dated = timestamp_parse(file->labels.at[t], &time, NULL);
        times[t] = (double)time;
    }
    sort_ascending(times, count, order);
    for (int i = 0; i < count; i++)
        ranks[dated ? order[i] : i] = i;
    free(times);
    free(order);
    return ranks;
}

static bool tabulate(const CounterFile *file, Error *error)
{
    int count = file->labels.count, width = file->counters->list.count;
    size_t cells = (size_t)count * (size_t)width;
    if (!file->readings.count)
        return fail_at(error, file->table.name, 0, "the file has no reading");
    if (!file->bin && count > width && width > 4 && file->readings.count < 2 * count)
        return fail_at(
            error, file->table.name, 0,
            "nearly every reading has a time of its own (put them together with --interval, such as 5min)");
    Series *readings = &file->counters->readings;
    *readings = series_new(count, width);
    int *ranks = rank_intervals(file), *repeats = NEW(int, cells);
    for (int t = 0; t < count; t++)
        text_replace(&readings->labels[ranks[t]], file->labels.at[t]);
    bool ok = true;
    for (int i = 0; ok && i < file->readings.count; i++) {
        CounterReading reading = file->readings.at[i];
        size_t at = (size_t)ranks[reading.interval] * (size_t)width + (size_t)reading.counter;
        if (repeats[at] && !file->bin && readings->values[at] != reading.value)
            ok = fail_at(
                error, file->table.name, 0,
                "the counter %s has two readings at %s (parallel links need the column link; --interval "
                "averages readings)",
                counter_text(file->network, file->counters->list.at[reading.counter]).text,
                file->labels.at[reading.interval]);
        readings->values[at] += (reading.value - readings->values[at]) / ++repeats[at];
    }
    for (size_t at = 0; at < cells; at++)
        if (!repeats[at])
            readings->values[at] = NAN;
    free(repeats);
    free(ranks);
    return ok;
}

bool counters_read(Counters *counters, const char *path, const Stream *stream, const Graph *graph,
                   int interval, Error *error)
{
    CounterFile file = {counters,
                        &stream->network,
                        graph,
                        property_get(&stream->meta, "unit"),
                        interval,
                        .nodes = names_of_nodes(&stream->network),
                        .links = names_of_links(&stream->network),
                        .columns = {[TIME] = {.names = TIME_HEADINGS "|date"},
                                    [SOURCE] = {.names = SOURCE_HEADINGS},
                                    [TARGET] = {.names = TARGET_HEADINGS},
                                    [VALUE] = {.names = VALUE_HEADINGS, .required = true},
                                    [LINK] = {.names = "link|link id"},
                                    [DIRECTION] = {.names = "direction|dir"},
                                    [MATRIX] = {.names = "matrix"}}};
    *counters = (Counters){0};
    bool ok = table_open(&file.table, path, error) && table_header(&file.table, file.columns, COLUMNS, error);
    if (ok)
        table_note_unused(&file.table, file.columns, COLUMNS);
    while (ok && table_next(&file.table, &ok, error))
        ok = read_row(&file, error);
    ok = ok && tabulate(&file, error);
    table_close(&file.table);
    names_free(&file.nodes);
    names_free(&file.links);
    index_free(&file.counter_index);
    index_free(&file.interval_index);
    index_free(&file.spelled);
    texts_free(&file.labels);
    free(file.key.bytes);
    free(file.readings.at);
    return ok;
}

void counters_free(Counters *counters)
{
    free(counters->list.at);
    series_free(&counters->readings);
    *counters = (Counters){0};
}

PairText counter_text(const Network *network, Counter counter)
{
    PairText text;
    bool named = counter.link != ALL_LINKS;
    snprintf(text.text, sizeof text.text, "%.80s%c%.80s%s%.80s",
             counter.source == ALL_NODES ? "*" : network->nodes.at[counter.source].name,
             counter.both_ways ? '-' : '>',
             counter.target == ALL_NODES ? "*" : network->nodes.at[counter.target].name, named ? " on " : "",
             named ? network->links.at[counter.link].id : "");
    return text;
}
