#include "import/labels.h"

#include "base/number.h"
#include "base/sort.h"

/* The years 1990 to 2099 in a spreadsheet's count of days. */
enum { FIRST_SERIAL = 32874, LAST_SERIAL = 73050 };

enum { RANGE_ROWS = 500, GREATEST_ZONE = 14 * HOUR };

void label_guess_time(const Table *table, Column *columns, int count, bool may_be_number)
{
    if (columns[LABEL_DATE].at >= 0 || columns[LABEL_TIME].at >= 0)
        return;
    Preview preview = table_preview(table);
    int cells = table_preview_data(&preview) ? preview.table.cells.count : 0;
    for (int c = 0; c < cells && c < table->header.count && columns[LABEL_TIME].at < 0; c++) {
        bool taken = false;
        for (int i = 0; i < count; i++)
            taken |= columns[i].at == c;
        const char *cell = preview.table.cells.at[c];
        bool is_epoch = c == 0 && may_be_number && date_from_number(cell, DATES_AUTO).kind == DATE_KNOWN;
        if (!taken && (is_epoch || date_read(cell, ANY_ORDER).kind >= DATE_DOUBTFUL))
            columns[LABEL_TIME].at = c;
    }
    table_preview_end(&preview);
}

bool labeller_has_column(const Labeller *labeller)
{
    for (int i = 0; i < LABEL_COLUMNS; i++)
        if (labeller->columns[i].at >= 0)
            return true;
    return false;
}

void labeller_free(Labeller *labeller)
{
    free(labeller->cells.bytes);
    free(labeller->cells_before.bytes);
    free(labeller->start.bytes);
    free(labeller->label.bytes);
}

bool row_is_total(Draft *draft, const Table *table)
{
    int first = 0;
    while (first < table->cells.count && !*table->cells.at[first])
        first++;
    const char *text = table_text(table, first);
    if (!is_total(text) || network_find_node(&draft->stream.network, text) >= 0)
        return false;
    if (draft_first(draft, "total"))
        note("%s:%zu: the row '%s' is no traffic, and is left out", table->name, table->line, text);
    return true;
}

/* A date and a time or an hour make one time. A date and a slot make a label that passes for none. */
static void join_cells(const Labeller *labeller, const Texts *header, const Table *table, Buffer *joined)
{
    const Column *columns = labeller->columns;
    const char *date = table_text(table, columns[LABEL_DATE].at),
               *time = table_text(table, columns[LABEL_TIME].at);
    const char *text = table_text(table, columns[LABEL_TEXT].at);
    if (columns[LABEL_TIME].at < 0)
        time = *date || columns[LABEL_TEXT].at >= 0 ? text : table_text(table, columns[LABEL_POSITION].at);
    if (*date && *time && strlen(time) > strlen("hh:mm:ss") &&
        date_read(time, ANY_ORDER).kind >= DATE_DOUBTFUL)
        date = "";
    buffer_clear(joined);
    buffer_text(joined, date);
    if (*date && *time) {
        bool is_time =
            columns[LABEL_TIME].at >= 0 || strchr(time, ':') ||
            (columns[LABEL_TEXT].at >= 0 && heading_is(header->at[columns[LABEL_TEXT].at], "hour"));
        buffer_text(joined, is_time ? " " : " #");
    }
    buffer_text(joined, time);
}

/*
 * Whether the -09:00 of "08:00-09:00" ends a range. A zone stays the same from row to row, but for summer
 * time, whereas the end of a range moves with its start.
 */
static bool shows_ranges(const Labeller *labeller, Draft *draft, const Table *table, TimeRange first)
{
    Buffer cells = {0};
    Preview preview = table_preview(table);
    bool same_length = true, starts_vary = false, is_late = first.end > GREATEST_ZONE;
    int other_end = -1, ends = 1;
    for (int row = 0; row < RANGE_ROWS * (1 + 100 * !starts_vary) && table_preview_data(&preview); row++) {
        join_cells(labeller, &table->header, &preview.table, &cells);
        TimeRange range = date_range(cells.bytes);
        if (!range.length)
            continue;
        same_length &= (range.end - range.start - (first.end - first.start)) % DAY == 0;
        starts_vary |= range.start != first.start;
        is_late |= range.end > GREATEST_ZONE;
        if (range.end != first.end && range.end != other_end) {
            other_end = range.end;
            ends++;
        }
    }
    table_preview_end(&preview);
    free(cells.bytes);
    bool has_ranges = is_late || ends > 2 || (ends == 2 && same_length);
    if (!has_ranges && !starts_vary && first.end > first.start && first.end - first.start <= HOUR &&
        draft_first(draft, "zone"))
        warning("%s:%zu: the end of '%.60s' is taken as a time zone: if it ends a period, put spaces around "
                "the dash",
                table->name, table->line, labeller->cells.bytes);
    return has_ranges;
}

/* The length of the text that gives the label: a period is labelled by its start. */
static size_t label_length(Labeller *labeller, Draft *draft, const Table *table)
{
    TimeRange range =
        draft->options->dates == DATES_TEXT ? (TimeRange){0} : date_range(labeller->cells.bytes);
    if (range.length && range.may_be_zone && !labeller->rows)
        labeller->has_ranges = shows_ranges(labeller, draft, table, range);
    if (!range.length || (range.may_be_zone && !labeller->has_ranges))
        return labeller->cells.length;
    if (!labeller->rows && draft_first(draft, "ranges"))
        note("%s: a period is labelled by its start", table->name);
    return range.length;
}

static unsigned given_orders(DateStyle style)
{
    return style >= DATES_DMY && style <= DATES_YMD ? 1U << style : ANY_ORDER;
}

static bool read_number(const Labeller *labeller, const Draft *draft, const char *text, Date *date,
                        Error *error)
{
    DateStyle style = (DateStyle)draft->options->dates;
    bool holds_times = labeller->columns[LABEL_DATE].at >= 0 || labeller->columns[LABEL_TIME].at >= 0;
    bool counts = labeller->rows > 0 && !labeller->dated;
    char plain[NUMBER_ROOM];
    snprintf(plain, sizeof plain, "%s", text);
    char *comma = strchr(plain, ',');
    if (comma)
        *comma = '.';
    if (!counts && (holds_times || style == DATES_EPOCH || style == DATES_EXCEL))
        *date = date_from_number(plain, style);
    double number;
    if (holds_times && !labeller->rows && date->kind == DATE_NONE && number_parse(plain, &number) &&
        number >= FIRST_SERIAL && number <= LAST_SERIAL)
        return draft_fail(
            draft, error,
            "the time '%s' may be a spreadsheet's count of days: give --dates excel, or --dates text "
            "to keep it as it is",
            text);
    return true;
}

static bool narrow_orders(Draft *draft, const char *text, Date date, Error *error)
{
    Import *import = draft->import;
    if (!(import->orders & date.orders))
        return draft_fail(draft, error,
                          "the date '%.60s' has day and month in another order than those before it", text);
    import->orders &= date.orders;
    if (date.kind == DATE_DOUBTFUL && !import->doubt)
        import->doubt = text_format("%s:%zu: the date '%s'", input_name(draft->input),
                                    input_line_number(draft->input), text);
    return true;
}

static bool interpret(Labeller *labeller, Draft *draft, const Table *table, Error *error)
{
    buffer_clear(&labeller->start);
    buffer_add(&labeller->start, labeller->cells.bytes, label_length(labeller, draft, table));
    const char *text = labeller->start.bytes;
    DateStyle style = (DateStyle)draft->options->dates;
    Date date = style == DATES_TEXT ? (Date){0} : date_read(text, given_orders(style));
    if (date.kind == DATE_NONE && style != DATES_TEXT && !read_number(labeller, draft, text, &date, error))
        return false;
    bool dated = date.kind >= DATE_DOUBTFUL;
    bool holds_times = labeller->columns[LABEL_DATE].at >= 0 || labeller->columns[LABEL_TIME].at >= 0;
    if (holds_times && date.kind == DATE_IMPOSSIBLE)
        return draft_fail(draft, error,
                          "the calendar has no '%.60s'%s (--dates text keeps labels as they are)", text,
                          given_orders(style) == ANY_ORDER ? "" : " in the order that --dates gives");
    if (holds_times && labeller->rows && dated != labeller->dated)
        return draft_fail(
            draft, error,
            "'%.60s' is %s date, unlike '%.60s' before it (--dates text keeps labels as they are)", text,
            dated ? "a" : "no", labeller->label.bytes);
    if (holds_times && !labeller->rows && !dated && style != DATES_TEXT &&
        strlen(text) > strlen("Mon hh:mm") && draft_first(draft, "undated"))
        warning("%s:%zu: '%.60s' is no date that can be read, so the matrices have labels but no times",
                input_name(draft->input), input_line_number(draft->input), text);
    labeller->dated = dated;
    buffer_clear(&labeller->label);
    buffer_text(&labeller->label,
                date.kind == DATE_KNOWN || date.kind == DATE_CLOCK ? date.label.text : text);
    const char *fault = text_name_fault(labeller->label.bytes);
    if (fault)
        return draft_fail(draft, error, "the time or label %s", fault);
    return !dated || narrow_orders(draft, text, date, error);
}

bool labeller_read(Labeller *labeller, Draft *draft, const Table *table, const char **label, Error *error)
{
    bool ok = true;
    if (labeller_has_column(labeller)) {
        Buffer spare = labeller->cells_before;
        labeller->cells_before = labeller->cells;
        labeller->cells = spare;
        join_cells(labeller, &table->header, table, &labeller->cells);
        draft->import->used[USED_DATES] = true;
        ok = text_equal(labeller->cells.bytes, labeller->cells_before.bytes) ||
             interpret(labeller, draft, table, error);
    } else {
        buffer_clear(&labeller->label);
        buffer_format(&labeller->label, "%d", labeller->rows + 1);
    }
    labeller->rows++;
    *label = labeller->label.bytes;
    return ok;
}

char *label_of_time(const Draft *draft, const char *text)
{
    bool as_text = draft->options->dates == DATES_TEXT;
    Date date = as_text ? (Date){0} : date_read(text, given_orders((DateStyle)draft->options->dates));
    if (date.kind != DATE_KNOWN && !as_text)
        date = date_in_name(text);
    draft->import->used[USED_DATES] = true;
    return text_copy(date.kind == DATE_KNOWN ? date.label.text : text);
}

static bool settle_doubts(Import *import, Error *error)
{
    unsigned orders = import->orders;
    if (orders & (orders - 1))
        return fail(
            error,
            "%s does not tell the day from the month, and no other does: give --dates dmy or --dates mdy%s",
            import->doubt, orders >> DATES_YMD & 1 ? ", or --dates ymd" : "");
    Store settled = {0};
    Cursor cursor = stream_cursor(import->stream);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        Matrix matrix = cursor.matrix;
        Date date = date_read(matrix.label, orders);
        if (date.kind == DATE_KNOWN && date.orders != ANY_ORDER)
            matrix.label = date.label.text;
        ok = store_add(&settled, &matrix, error);
    }
    ok = cursor_close(&cursor, error) && ok;
    stream_replace(import->stream, &settled);
    return ok;
}

/* What the labels are like. */
typedef struct {
    double *times; /* by matrix */
    bool timed, ordered;
} LabelTimes;

static bool read_times(const Stream *stream, LabelTimes *labels, Error *error)
{
    Cursor cursor = stream_cursor(stream);
    double *times = labels->times;
    while (labels->timed && cursor_next(&cursor)) {
        int64_t seconds = 0;
        labels->timed = timestamp_parse(cursor.matrix.label, &seconds, NULL);
        times[cursor.position] = (double)seconds;
        labels->ordered &= cursor.position == 0 || times[cursor.position - 1] <= times[cursor.position];
    }
    return cursor_close(&cursor, error);
}

static bool reorder(Stream *stream, const int *order, Error *error)
{
    int count = stream->matrices.count;
    size_t *offsets = NEW(size_t, count + 1);
    Store sorted = {0};
    Cursor cursor = stream_cursor(stream);
    while (cursor_next(&cursor))
        offsets[cursor.position + 1] = cursor_tell(&cursor);
    bool ok = true;
    for (int t = 0; ok && t < count; t++) {
        cursor_seek(&cursor, order[t], offsets[order[t]]);
        if (!cursor_next(&cursor))
            break;
        cursor.matrix.cluster = NO_CLUSTER;
        ok = store_add(&sorted, &cursor.matrix, error);
    }
    ok = cursor_close(&cursor, error) && ok;
    stream_replace(stream, &sorted);
    free(offsets);
    return ok;
}

/* Files that overlap in time may be copies, or may each hold some of the pairs. */
static void warn_of_overlap(const double *times, const int *order, int count)
{
    int repeats = 0, first = 0;
    for (int t = count - 1; t > 0; t--)
        if (times[order[t]] == times[order[t - 1]]) {
            repeats++;
            first = order[t];
        }
    if (repeats)
        warning("%d %s the time of another, first at %s, and kept apart: if the files each hold part of the "
                "traffic, --interval LENGTH joins them",
                repeats, plural(repeats, "matrix has", "matrices have"),
                timestamp_text((int64_t)times[first]).text);
}

static bool settle_order(Import *import, Error *error)
{
    int count = import->stream->matrices.count, *order = NEW(int, count);
    LabelTimes labels = {NEW(double, count), true, true};
    bool ok = read_times(import->stream, &labels, error);
    if (ok && labels.timed) {
        sort_ascending(labels.times, count, order);
        if (import->traffic_files > 1)
            warn_of_overlap(labels.times, order, count);
    }
    if (ok && labels.timed && !labels.ordered && import->by_time) {
        note("the matrices are put in order of time");
        ok = reorder(import->stream, order, error);
    }
    free(order);
    free(labels.times);
    return ok;
}

static bool make_bins(Import *import, Error *error)
{
    SampleSet *samples = &import->samples;
    Stream *stream = import->stream;
    SamplesOutcome outcome;
    if (stream->matrices.count)
        return fail(error, "--interval cannot bin a stream together with other files");
    if (!samples->file || import->files > 1)
        text_replace(&samples->file, "the traffic");
    bool ok = samples_write(samples, import->options, import->orders, stream, &outcome, error);
    import->skipped += outcome.skipped;
    import->used[USED_INTERVAL] = outcome.binned;
    import->used[USED_REPEATS] = true;
    if (samples->unit.kind == UNIT_VOLUME)
        property_set(&stream->meta, "unit", unit_per_second(samples->unit).name);
    return ok;
}

bool labels_settle(Import *import, Error *error)
{
    return (!import->doubt || settle_doubts(import, error)) &&
           (!import->samples.polls.count || make_bins(import, error)) &&
           ((!import->by_time && import->traffic_files < 2) || settle_order(import, error));
}
