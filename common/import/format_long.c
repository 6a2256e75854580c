/* A table with a demand a row, in any order: time, source, target and value. The time is optional. */
#include "import/formats.h"

#include "base/number.h"
#include "import/amounts.h"
#include "import/demand_header.h"
#include "import/labels.h"

enum { MOST_WATCHED = 8 };

static bool has_ends(const Column *columns)
{
    return columns[DEMAND_SOURCE].at >= 0 && columns[DEMAND_TARGET].at >= 0;
}

/* The best rank among the headings that have no other role. */
static ValueRank best_value(const Table *row, const Column *columns)
{
    ValueRank best = columns[DEMAND_VALUE].at >= 0 ? VALUE_USUAL : VALUE_NEVER;
    for (int c = 0; c < row->cells.count && best > VALUE_SYNONYM; c++) {
        ValueRank rank =
            column_of(columns, DEMAND_COLUMNS, c) < 0 ? value_rank(row->cells.at[c]) : VALUE_NEVER;
        bool could_be_capacity =
            rank == VALUE_MEASURE && !heading_mentions(row->cells.at[c], "traffic|mean|av|max|peak|95|byt");
        rank = rank == VALUE_FLOW ? VALUE_SYNONYM : could_be_capacity ? VALUE_UNKNOWN : rank;
        best = rank < best ? rank : best;
    }
    return best;
}

static RowKind kind_of(const Table *row, Column *columns)
{
    demand_columns(columns);
    RowKind kind = row_kind(row, columns, DEMAND_COLUMNS);
    if (kind == ROW_OTHER || has_ends(columns))
        return kind;
    int separator;
    bool has_pairs = (columns[DEMAND_PAIR].at >= 0 || best_value(row, columns) <= VALUE_MEASURE) &&
                     find_pair_column(row, row->cells.count, columns, &separator);
    return has_pairs ? kind : ROW_OTHER;
}

static Fit fit(const Table *row)
{
    Column columns[DEMAND_COLUMNS];
    int count = row->cells.count;
    RowKind kind = kind_of(row, columns);
    if (kind == ROW_PLACED)
        return columns[DEMAND_VALUE].at >= 0 ? FIT_BARE : FIT_NONE;
    if (kind == ROW_HEADER) {
        ValueRank rank = best_value(row, columns);
        bool timed = columns[LABEL_TIME].at >= 0 || columns[LABEL_DATE].at >= 0 || !has_ends(columns);
        if (rank == VALUE_NEVER)
            return FIT_NONE;
        return rank <= VALUE_SYNONYM || ((rank == VALUE_MEASURE || timed) && !header_shows_links(row))
                   ? FIT_HEADER
                   : FIT_HEADER_IF_TOLD;
    }
    if (count < 3 || count > 4 || !cell_is_amount(row->cells.at[count - 1]))
        return FIT_NONE;
    bool dated = count == 4 && date_read(row->cells.at[0], ANY_ORDER).kind >= DATE_DOUBTFUL;
    return dated && !cell_is_number(row->cells.at[1]) ? FIT_BARE : FIT_IF_TOLD;
}

typedef struct {
    Draft *draft;
    Table *table;
    Column columns[DEMAND_COLUMNS];
    Labeller labeller;
    SampleSet own, *samples; /* the latter is the run's under --interval */
    int separator;           /* in the column of pairs */
    PairHeading pair;
    Ints parts;   /* the columns that part a pair's traffic */
    Ints watched; /* the unread columns that could tell rows apart */
    int duration; /* the column of a flow's seconds, or -1 */
    Index first_rows;
    Texts first_cells; /* of the watched columns, in the first row of each series */
    Buffer text, group;
    int poll;
} LongReader;

/* Rows with the same label, and the same position and scenario where those are given, are one poll. */
static bool find_poll(LongReader *reader, Error *error)
{
    const Column *columns = reader->columns;
    const char *label = "";
    bool labelled = labeller_has_column(&reader->labeller);
    if (labelled && !labeller_read(&reader->labeller, reader->draft, reader->table, &label, error))
        return false;
    const char *position = table_text(reader->table, columns[LABEL_POSITION].at);
    const char *scenario =
        columns[LABEL_TIME].at < 0 ? "" : table_text(reader->table, columns[LABEL_TEXT].at);
    buffer_clear(&reader->group);
    if (*position || *scenario)
        buffer_format(&reader->group, "%s\t%s", position, scenario);
    const Poll *last = reader->poll < 0 ? NULL : &reader->samples->polls.at[reader->poll];
    if (last && (!labelled || strcmp(last->label, label) == 0) &&
        strcmp(last->group ? last->group : "", reader->group.bytes) == 0)
        return true;
    char *own = labelled ? NULL : draft_file_label(reader->draft);
    reader->poll =
        samples_poll(reader->samples, own ? own : label, reader->group.bytes, reader->draft->options);
    free(own);
    return true;
}

static bool read_pair(LongReader *reader, int *pair, Error *error)
{
    Draft *draft = reader->draft;
    const Column *columns = reader->columns;
    const char *names[] = {table_text(reader->table, columns[DEMAND_SOURCE].at),
                           table_text(reader->table, columns[DEMAND_TARGET].at)};
    if (columns[DEMAND_PAIR].at >= 0) {
        const char *text = table_text(reader->table, columns[DEMAND_PAIR].at);
        if (!pair_heading_read(text, reader->separator, &reader->pair))
            return table_fail(reader->table, error, "'%.100s' is no pair like A>B", text);
        if (reader->pair.both_ways && draft->options->undirected != 1)
            return table_fail(reader->table, error, "'%.100s' has no direction: give --demands undirected",
                              text);
        if (reader->pair.unit)
            reader->table->unit = unit_read(reader->pair.unit);
        names[0] = reader->pair.names[0].bytes;
        names[1] = reader->pair.names[1].bytes;
    }
    int source, target;
    return draft_node(draft, names[0], &source, error) && draft_node(draft, names[1], &target, error) &&
           draft_pair(draft, source, target, pair, error);
}

/* What tells this row's part of the pair's traffic from the others, or NULL. Volumes add up anyhow. */
static const char *read_part(LongReader *reader)
{
    if (!reader->parts.count)
        return NULL;
    buffer_clear(&reader->text);
    for (int i = 0; i < reader->parts.count; i++) {
        const char *cell = table_text(reader->table, reader->parts.at[i]);
        if ((is_total(cell) || (strlen(cell) == 3 && heading_is(cell, "all"))) &&
            draft_first(reader->draft, "total part"))
            warning("%s:%zu: the row of '%s' is added to the pair's other rows: if it is their total, take "
                    "it out",
                    reader->table->name, reader->table->line, cell);
        buffer_text(&reader->text, cell);
        buffer_text(&reader->text, "\t");
    }
    return reader->samples->are_volumes ? NULL : reader->text.bytes;
}

/* Records the watched columns that differ from the series' first row. */
static void watch_columns(LongReader *reader, int series)
{
    int first = index_add(&reader->first_rows, &series, sizeof series, reader->first_cells.count);
    bool is_new = first == reader->first_cells.count;
    for (int i = 0; i < reader->watched.count; i++) {
        int *column = &reader->watched.at[i];
        const char *cell = table_text(reader->table, *column);
        if (is_new) {
            PUSH(reader->first_cells, text_copy(cell));
        } else if (*column >= 0 && strcmp(cell, reader->first_cells.at[first + i]) != 0) {
            Texts *varying = &reader->samples->varying;
            bool is_known = false;
            for (int k = 0; k < varying->count; k++)
                is_known |= strcmp(varying->at[k], reader->table->header.at[*column]) == 0;
            if (!is_known && varying->count < MOST_WATCHED)
                PUSH(*varying, text_copy(reader->table->header.at[*column]));
            *column = -1;
        }
    }
}

static void check_duration(LongReader *reader)
{
    double seconds;
    if (number_parse(table_text(reader->table, reader->duration), &seconds) &&
        seconds > reader->draft->options->interval && draft_first(reader->draft, "duration"))
        warning("%s:%zu: a flow lasts longer than --interval, but its whole volume goes to the bin in which "
                "it starts",
                reader->table->name, reader->table->line);
}

static bool read_row(LongReader *reader, Error *error)
{
    Draft *draft = reader->draft;
    SampleSet *samples = reader->samples;
    int pair;
    double value;
    UnitKind unit_before = draft->unit.kind;
    bool is_first = reader->poll < 0;
    if (!read_pair(reader, &pair, error) ||
        !draft_traffic_cell(draft, reader->table, reader->columns[DEMAND_VALUE].at, pair, &value, error))
        return false;
    if (is_first || draft->unit.kind != unit_before) {
        samples->has_unit &= samples->ledger.count > 0 && samples != &reader->own;
        if (!amounts_start_samples(draft, samples, error))
            return false;
        samples->are_records |=
            samples->are_volumes && reader->table->header.count > 4 - !labeller_has_column(&reader->labeller);
    }
    if (!find_poll(reader, error))
        return false;
    samples->polls.at[reader->poll].has_gap |= draft->has_gap;
    draft->has_gap = false;
    draft->import->self_demands += pair == SELF && value > 0;
    if (pair == SELF || value == NO_POLL)
        return true;
    int series = draft_series(draft, samples, pair, read_part(reader), error);
    if (series >= 0 && reader->watched.count)
        watch_columns(reader, series);
    if (reader->duration >= 0 && samples->are_volumes)
        check_duration(reader);
    return series >= 0 &&
           samples_add(samples, reader->poll, series,
                       draft->unit.kind ? unit_convert(value, &draft->unit, &samples->unit) : value, error);
}

/* Whether rows that differ in this column may belong to different matrices. Counts and row ids do not tell.
 */
static bool may_tell_apart(const char *heading)
{
    return *heading && !heading_mentions(heading, "packet|pkt|flows") &&
           !heading_is(heading, "id|index|no|nr|row|unnamed 0|te|end|end time|last seen|flg|flags");
}

static void warn_of_other_traffic(LongReader *reader, const char *heading)
{
    const Table *table = reader->table;
    const Column *value = &reader->columns[DEMAND_VALUE];
    if (!heading_matters(heading) && !table_is_named(table, value) && draft_first(reader->draft, heading))
        warning("%s: the traffic is read from '%.60s', and not from '%.60s' (see --columns)", table->name,
                table->header.at[value->at], heading);
}

/* Sorts the columns that have no role: parts, a flow's duration, other traffic, and those to watch. */
static void sort_spare_columns(LongReader *reader, const ColumnTraits *traits)
{
    const Table *table = reader->table;
    for (int c = 0; c < table->header.count; c++) {
        const char *heading = table->header.at[c];
        int role = column_of(reader->columns, DEMAND_COLUMNS, c);
        bool is_spare = role < 0, has_tags = role == DEMAND_PAIR && reader->separator == PAIR_ARROWS;
        if (role == DEMAND_PART || (is_spare && heading_is(heading, PART_HEADINGS))) {
            PUSH(reader->parts, c);
        } else if (is_spare && heading_is(heading, "duration|td")) {
            reader->duration = reader->draft->options->interval ? c : -1;
        } else if (is_spare && !traits[c].has_text && value_rank(heading) <= VALUE_MEASURE) {
            if (!traits[c].counts_rows)
                warn_of_other_traffic(reader, heading);
        } else if (reader->watched.count < MOST_WATCHED &&
                   (has_tags || (is_spare && may_tell_apart(heading)))) {
            PUSH(reader->watched, c);
        }
    }
}

static bool read_header(LongReader *reader, RowKind kind, Error *error)
{
    Table *table = reader->table;
    Column *columns = reader->columns;
    int width = table->cells.count;
    if (kind == ROW_OTHER) {
        demand_columns(columns);
        columns[LABEL_TIME].at = width - 4;
        columns[DEMAND_SOURCE].at = width - 3;
        columns[DEMAND_TARGET].at = width - 2;
        columns[DEMAND_VALUE].at = width - 1;
    }
    if (!row_take(table, kind, columns, DEMAND_COLUMNS, error))
        return false;
    if (has_ends(columns)) {
        columns[DEMAND_PAIR].at = -1;
    } else {
        columns[DEMAND_SOURCE].at = columns[DEMAND_TARGET].at = -1;
        find_pair_column(table, width, columns, &reader->separator);
    }
    table->unit_column = columns[DEMAND_UNIT].at;
    if (kind != ROW_HEADER)
        return true;
    int placed = 0;
    for (int i = 0; i < DEMAND_COLUMNS; i++)
        placed += columns[i].at >= 0;
    bool is_plain = placed == width && columns[DEMAND_VALUE].at >= 0;
    ColumnTraits *traits = is_plain ? NEW(ColumnTraits, width) : column_traits(table, width);
    if (!is_plain && !table_is_named(table, &columns[LABEL_TIME]))
        label_guess_time(table, columns, DEMAND_COLUMNS, value_rank(table->header.at[0]) >= VALUE_UNKNOWN);
    bool ok = choose_value_column(table, traits, columns, error);
    if (ok) {
        const char *heading = table->header.at[columns[DEMAND_VALUE].at];
        reader->draft->names_volume = heading_mentions(heading, "volume|packets");
        if (heading_mentions(heading, "counter|cumulative|ifhc|ifin|ifout") &&
            draft_first(reader->draft, heading))
            warning("%s: '%.60s' is read as the traffic of each row: if it is a running count, take its "
                    "differences first",
                    table->name, heading);
        sort_spare_columns(reader, traits);
    }
    free(traits);
    return ok;
}

static void describe_rows(LongReader *reader)
{
    const Column *columns = reader->columns, *label = &columns[LABEL_TEXT];
    SampleSet *samples = reader->samples;
    Column *shown = NEW(Column, DEMAND_COLUMNS + reader->parts.count);
    COPY(shown, columns, DEMAND_COLUMNS);
    for (int i = 0; i < reader->parts.count; i++)
        shown[DEMAND_COLUMNS + i] = (Column){"part|" PART_HEADINGS, false, reader->parts.at[i]};
    draft_report_columns(reader->draft, reader->table, shown, DEMAND_COLUMNS + reader->parts.count);
    free(shown);
    if (reader->parts.count && draft_first(reader->draft, "parts"))
        note("%s: rows of a pair that differ in '%.60s'%s are added", reader->table->name,
             reader->table->header.at[reader->parts.at[0]], reader->parts.count > 1 ? " and the like" : "");
    if (!samples->file)
        samples->file = text_copy(reader->table->name);
    samples->keeps_order |= columns[LABEL_POSITION].at >= 0;
    if (label->at >= 0 && heading_is(reader->table->header.at[label->at], "label") &&
        columns[LABEL_POSITION].at < 0 && !table_is_named(reader->table, label))
        text_replace(&samples->label_heading, reader->table->header.at[label->at]);
}

static bool read_rows(LongReader *reader, Error *error)
{
    Table *table = reader->table;
    const Column *columns = reader->columns;
    Progress progress = progress_start();
    bool ok = true;
    while (ok && table_next(table, &ok, error)) {
        if (table->cells.count == 1 && heading_is(table->cells.at[0], "summary")) { /* as nfdump ends */
            note("%s:%zu: the summary is no traffic, and is left out", table->name, table->line);
            break;
        }
        bool lacks_end =
            !*table_text(table, columns[DEMAND_SOURCE].at) || !*table_text(table, columns[DEMAND_TARGET].at);
        ok = (lacks_end && row_is_total(reader->draft, table)) || read_row(reader, error);
        if (table->line % 65536 == 0)
            progress_show(&progress, "reading, %zu rows so far", table->line);
    }
    return ok && (reader->poll >= 0 || table_fail(table, error, "there is a header, but no demand below it"));
}

static bool read_long(Draft *draft, Table *table, Error *error)
{
    Import *import = draft->import;
    LongReader reader = {.draft = draft, .table = table, .duration = -1, .poll = -1};
    reader.labeller.columns = reader.columns;
    reader.samples = draft->options->interval ? &import->samples : &reader.own;
    RowKind kind = kind_of(table, reader.columns);
    bool ok = read_header(&reader, kind, error);
    if (ok)
        describe_rows(&reader);
    ok = ok && (kind == ROW_HEADER || read_row(&reader, error)) && read_rows(&reader, error);
    SamplesOutcome outcome = {0};
    ok = ok && (draft->options->interval ||
                samples_write(&reader.own, draft->options, import->orders, &draft->stream, &outcome, error));
    import->skipped += outcome.skipped;
    import->used[USED_REPEATS] = true;
    import->by_time |= reader.own.polls.count > 1 && !reader.own.keeps_order;
    labeller_free(&reader.labeller);
    samples_free(&reader.own);
    pair_heading_free(&reader.pair);
    index_free(&reader.first_rows);
    texts_free(&reader.first_cells);
    free(reader.parts.at);
    free(reader.watched.at);
    free(reader.text.bytes);
    free(reader.group.bytes);
    return ok;
}

const Format format_long = {"long", false, "columns for a pair and its traffic", .fit = fit,
                            .read_table = read_long};
