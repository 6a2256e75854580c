#include "import/labels.h"

#include "base/number.h"
#include "base/sort.h"
#include "import/ledger.h"

/* The years 1990 to 2099 in a spreadsheet's count of days. */
enum { FIRST_SERIAL = 32874, LAST_SERIAL = 73050 };

void label_columns(Column *columns)
{
    columns[LABEL_DATE] = (Column){"date|day|datum|fecha", false, -1};
    columns[LABEL_TIME] = (Column){"time|timestamp|datetime|ts|epoch|unix time|unix timestamp|utc|time utc|"
                                   "timestamp utc|start time|start|when|time of day|zeit|uhrzeit|heure|hora",
                                   false, -1};
    columns[LABEL_TEXT] = (Column){"label|scenario|period|interval|slot|hour|month|week|case|t", false, -1};
    columns[LABEL_POSITION] = (Column){"matrix|position|tm", false, -1};
}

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
    free(labeller->label.bytes);
}

bool row_is_total(Draft *draft, const Table *table)
{
    int first = 0;
    while (!*table->cells.at[first])
        first++;
    const char *text = table->cells.at[first];
    if (!is_total(text) || network_find_node(&draft->stream.network, text) >= 0)
        return false;
    if (draft_first(draft, "total"))
        note("%s:%zu: the row '%s' is no traffic, and is left out", table->name, table->line, text);
    return true;
}

/* A date and a time or an hour make one time. A date and a slot make a label that passes for none. */
static void join_cells(const Labeller *labeller, const Table *table, Buffer *joined)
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
        bool is_time = columns[LABEL_TIME].at >= 0 || strchr(time, ':') ||
                       heading_is(table->header.at[columns[LABEL_TEXT].at], "hour");
        buffer_text(joined, is_time ? " " : " #");
    }
    buffer_text(joined, time);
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

static bool interpret(Labeller *labeller, Draft *draft, Error *error)
{
    const char *text = labeller->cells.bytes;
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
        join_cells(labeller, table, &labeller->cells);
        ok = text_equal(labeller->cells.bytes, labeller->cells_before.bytes) ||
             interpret(labeller, draft, error);
    } else {
        buffer_clear(&labeller->label);
        buffer_format(&labeller->label, "%d", labeller->rows + 1);
    }
    labeller->rows++;
    *label = labeller->label.bytes;
    return ok;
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

/* *needed is set if every label is a time, and some are out of order. */
static bool read_times(const Stream *stream, double *times, bool *needed, Error *error)
{
    Cursor cursor = stream_cursor(stream);
    bool timed = true, ordered = true;
    while (timed && cursor_next(&cursor)) {
        int64_t seconds = 0;
        timed = timestamp_parse(cursor.matrix.label, &seconds, NULL);
        times[cursor.position] = (double)seconds;
        ordered = ordered && (cursor.position == 0 || times[cursor.position - 1] <= times[cursor.position]);
    }
    *needed = timed && !ordered;
    return cursor_close(&cursor, error);
}

static bool reorder(Stream *stream, const int *places, Error *error)
{
    int count = stream->matrices.count;
    Texts labels = {NEW(char *, count), count, count};
    Ledger ledger = {0};
    Store sorted = {0};
    Cursor cursor = stream_cursor(stream);
    bool ok = true;
    while (ok && cursor_next(&cursor)) {
        int place = places[cursor.position];
        labels.at[place] = text_copy(cursor.matrix.label);
        for (int d = 0; ok && d < cursor.matrix.width; d++)
            ok =
                cursor.matrix.values[d] == 0 || ledger_add(&ledger, place, d, cursor.matrix.values[d], error);
    }
    ok = cursor_close(&cursor, error) && ok &&
         ledger_write(&ledger, &labels, stream->network.pairs.count, &sorted, error);
    stream_replace(stream, &sorted);
    ledger_free(&ledger);
    texts_free(&labels);
    return ok;
}

static bool sort_by_time(Stream *stream, Error *error)
{
    int count = stream->matrices.count, *order = NEW(int, count), *places = NEW(int, count);
    double *times = NEW(double, count);
    bool needed, ok = read_times(stream, times, &needed, error);
    if (ok && needed) {
        note("the matrices are put in order of time");
        sort_ascending(times, count, order);
        for (int t = 0; t < count; t++)
            places[order[t]] = t;
        ok = reorder(stream, places, error);
    }
    free(order);
    free(places);
    free(times);
    return ok;
}

bool labels_settle(Import *import, Error *error)
{
    return (!import->doubt || settle_doubts(import, error)) &&
           (!import->by_time || sort_by_time(import->stream, error));
}
