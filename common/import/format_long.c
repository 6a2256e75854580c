/*
 * Long CSV: a demand a row, as time, source, target and value. The time is optional, and any order will do.
 */
#include "import/formats.h"

#include "import/labels.h"
#include "import/ledger.h"

enum { SOURCE = LABEL_COLUMNS, TARGET, VALUE, UNIT, COLUMNS };

static void long_columns(Column *columns)
{
    label_columns(columns);
    columns[SOURCE] = (Column){SOURCE_HEADINGS, true, -1};
    columns[TARGET] = (Column){TARGET_HEADINGS, true, -1};
    columns[VALUE] = (Column){VALUE_HEADINGS "|flow", false, -1};
    columns[UNIT] = (Column){"unit|units", false, -1};
}

/* The one heading that is none of the known ones, or -1. */
static int spare_column(const Texts *headings, const Column *columns)
{
    int spare = -1, spares = 0;
    for (int c = 0; c < headings->count; c++) {
        bool known = !*headings->at[c];
        for (int i = 0; i < COLUMNS; i++)
            known |= columns[i].at == c;
        spare = known ? spare : c;
        spares += !known;
    }
    return spares == 1 ? spare : -1;
}

/* A row of data may have nodes called a and b, but a header has no numbers. */
static bool is_header(const Table *row, Column *columns)
{
    long_columns(columns);
    return !cell_is_number(row->cells.at[row->cells.count - 1]) && table_find_columns(row, columns, COLUMNS);
}

static Fit fit(const Table *row)
{
    Column columns[COLUMNS];
    int count = row->cells.count;
    if (is_header(row, columns)) {
        bool timed = columns[LABEL_TIME].at >= 0 || columns[LABEL_DATE].at >= 0;
        bool has_spare = spare_column(&row->cells, columns) >= 0;
        return columns[VALUE].at >= 0 || (has_spare && timed) ? FIT_HEADER
               : has_spare                                    ? FIT_HEADER_IF_TOLD
                                                              : FIT_NONE;
    }
    if (count < 3 || count > 4 || !cell_is_number(row->cells.at[count - 1]))
        return FIT_NONE;
    bool dated = count == 4 && date_read(row->cells.at[0], ANY_ORDER).kind >= DATE_DOUBTFUL;
    return dated && !cell_is_number(row->cells.at[1]) ? FIT_BARE : FIT_IF_TOLD;
}

typedef struct {
    Draft *draft;
    Table *table;
    Column columns[COLUMNS];
    Labeller labeller;
    Ledger ledger;
    Texts labels; /* NULL for a matrix that is skipped */
    Index matrices;
    Buffer key;
} Reader;

/* Rows with the same label, and the same position and scenario where those are given, make one matrix. */
static bool find_matrix(Reader *reader, int *matrix, Error *error)
{
    const char *label = "";
    bool labelled = labeller_has_column(&reader->labeller);
    if (labelled && !labeller_read(&reader->labeller, reader->draft, reader->table, &label, error))
        return false;
    const char *parts[] = {
        label, table_text(reader->table, reader->columns[LABEL_POSITION].at),
        reader->columns[LABEL_TIME].at < 0 ? "" : table_text(reader->table, reader->columns[LABEL_TEXT].at)};
    buffer_clear(&reader->key);
    for (int i = 0; i < LENGTH(parts); i++)
        buffer_add(&reader->key, parts[i], strlen(parts[i]) + 1);
    *matrix = index_add(&reader->matrices, reader->key.bytes, reader->key.length, reader->labels.count);
    if (*matrix == reader->labels.count)
        PUSH(reader->labels, labelled ? text_copy(label) : draft_file_label(reader->draft));
    return true;
}

static bool read_row(Reader *reader, Error *error)
{
    Draft *draft = reader->draft;
    Table *table = reader->table;
    const Column *columns = reader->columns;
    int matrix, source, target, pair;
    double value;
    if (!find_matrix(reader, &matrix, error) ||
        !draft_node(draft, table_text(table, columns[SOURCE].at), &source, error) ||
        !draft_node(draft, table_text(table, columns[TARGET].at), &target, error) ||
        !draft_pair(draft, source, target, &pair, error) ||
        !draft_cell(draft, table, columns[VALUE].at, pair, &value, error) ||
        !draft_unit(draft, table_text(table, columns[UNIT].at), error))
        return false;
    if (draft->has_gap) {
        draft->import->skipped += reader->labels.at[matrix] != NULL;
        text_replace(&reader->labels.at[matrix], NULL);
        draft->has_gap = false;
    }
    draft->import->self_demands += pair == SELF && value > 0;
    return pair == SELF || ledger_add(&reader->ledger, matrix, pair, value, error);
}

/* Takes the header, or else the current row as data. */
static bool read_first_row(Reader *reader, Error *error)
{
    Table *table = reader->table;
    Column *columns = reader->columns;
    if (!is_header(table, columns)) {
        int count = table->cells.count;
        long_columns(columns);
        columns[LABEL_TIME].at = count - 4;
        for (int i = SOURCE; i <= VALUE; i++)
            columns[i].at = count - 3 + i - SOURCE;
        table_number_columns(table, count);
        return read_row(reader, error);
    }
    if (!table_take_header(table, columns, COLUMNS, error))
        return false;
    if (columns[VALUE].at < 0)
        columns[VALUE].at = spare_column(&table->header, columns);
    label_guess_time(table, columns, COLUMNS, true);
    if (draft_first(reader->draft, "unread"))
        table_note_unused(table, columns, COLUMNS);
    return draft_unit(reader->draft, heading_unit(table->header.at[columns[VALUE].at], NULL), error);
}

static bool read_long(Draft *draft, Table *table, Error *error)
{
    Reader reader = {.draft = draft, .table = table};
    reader.labeller.columns = reader.columns;
    Progress progress = progress_start();
    bool ok = read_first_row(&reader, error);
    while (ok && table_next(table, &ok, error)) {
        bool lacks_end =
            !*table_text(table, reader.columns[SOURCE].at) || !*table_text(table, reader.columns[TARGET].at);
        ok = (lacks_end && row_is_total(draft, table)) || read_row(&reader, error);
        if (table->line % 65536 == 0)
            progress_show(&progress, "reading, %zu rows so far", table->line);
    }
    ok = ok &&
         (reader.labels.count || table_fail(table, error, "there is a header, but no demand below it")) &&
         ledger_write(&reader.ledger, &reader.labels, draft->stream.network.pairs.count,
                      &draft->stream.matrices, error);
    int spare = reader.ledger.repeats && !labeller_has_column(&reader.labeller)
                    ? spare_column(&table->header, reader.columns)
                    : -1;
    if (spare >= 0 && draft_first(draft, "spare"))
        warning("%s: all rows are added up into one matrix: if '%s' tells matrices apart, head it label",
                table->name, table->header.at[spare]);
    draft->import->repeats += reader.ledger.repeats;
    draft->import->by_time |= reader.labels.count > 1 && reader.columns[LABEL_POSITION].at < 0;
    labeller_free(&reader.labeller);
    ledger_free(&reader.ledger);
    texts_free(&reader.labels);
    index_free(&reader.matrices);
    free(reader.key.bytes);
    return ok;
}

const Format format_long = {"long", .fit = fit, .read_table = read_long};
