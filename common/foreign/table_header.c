/* Finding the header, the columns in it, and their units. */
#include "foreign/table.h"

#include "base/message.h"
#include "base/number.h"

int column_of(const Column *columns, int count, int position)
{
    for (int i = 0; i < count; i++)
        if (columns[i].at == position)
            return i;
    return -1;
}

int column_name_length(const Column *column)
{
    return (int)strcspn(column->names, "|");
}

/* The cell that has the heading, or whose position from 1 it is; or -1. */
static int find_heading(const Table *table, const char *heading)
{
    int found = -1, position;
    char *wanted = name_folded(heading);
    for (int c = 0; c < table->cells.count; c++) {
        char *folded = name_folded(table->cells.at[c]);
        if (strcmp(table->cells.at[c], heading) == 0 || (found < 0 && strcmp(folded, wanted) == 0))
            found = c;
        free(folded);
    }
    free(wanted);
    for (int c = 0; found < 0 && c < table->cells.count; c++)
        if (heading_brackets(table->cells.at[c]) == strlen(heading) &&
            strncmp(table->cells.at[c], heading, strlen(heading)) == 0)
            found = c;
    bool is_position =
        number_parse_int(heading, &position) && position >= 1 && position <= table->cells.count;
    return found < 0 && is_position && table->counts_columns ? position - 1 : found;
}

static int column_for_role(const Column *columns, int count, const char *role)
{
    HeadingKey key = heading_key(role);
    for (int i = 0; i < count; i++)
        if (heading_rank(&key, columns[i].names) >= 0)
            return i;
    return -1;
}

/* Marks in `settled` the columns that the user has named, or ruled out. False if a role is none of them. */
static bool place_named(const Table *table, Column *columns, int count, bool *settled, bool for_good)
{
    bool fits = true;
    for (int n = 0; table->named && n < table->named->count; n++) {
        NamedColumn *named = &table->named->at[n];
        int i = column_for_role(columns, count, named->role);
        int at = *named->heading ? find_heading(table, named->heading) : -1;
        fits = fits && (at < 0 || i >= 0);
        if (i < 0 || (at < 0 && *named->heading))
            continue;
        columns[i].at = at;
        settled[i] = true;
        named->used |= for_good;
    }
    return fits;
}

/* A cell of the header that could be one of the columns. */
typedef struct {
    int column, at, rank;
} ColumnMatch;

typedef LIST(ColumnMatch) ColumnMatches;

static bool place_columns(const Table *table, Column *columns, int count, ColumnMatches *rivals)
{
    bool *settled = NEW(bool, count);
    for (int i = 0; i < count; i++)
        columns[i].at = -1;
    bool complete = place_named(table, columns, count, settled, rivals != NULL);
    ColumnMatches candidates = {0};
    for (int c = 0; c < table->cells.count; c++) {
        HeadingKey key = heading_key(table->cells.at[c]);
        for (int i = 0, rank; i < count && *key.letters; i++)
            if (!settled[i] && (rank = heading_rank(&key, columns[i].names)) >= 0)
                PUSH(candidates, (ColumnMatch){i, c, rank});
    }
    for (int most = LOOSE_RANK - 1; most < 2 * LOOSE_RANK; most += LOOSE_RANK) /* the loose names go last */
        for (int i = 0; i < count; i++)
            for (int k = 0, best = columns[i].at < 0 ? most + 1 : 0; k < candidates.count; k++) {
                ColumnMatch next = candidates.at[k];
                if (next.column == i && next.rank < best && column_of(columns, count, next.at) < 0) {
                    best = next.rank;
                    columns[i].at = next.at;
                }
            }
    for (int i = 0; i < count; i++)
        complete = complete && (columns[i].at >= 0 || !columns[i].required);
    if (rivals)
        *rivals = candidates;
    else
        free(candidates.at);
    free(settled);
    return complete;
}

bool table_find_columns(const Table *table, Column *columns, int count)
{
    return place_columns(table, columns, count, NULL);
}

bool table_is_named(const Table *table, const Column *column)
{
    for (int n = 0; table->named && n < table->named->count; n++) {
        const NamedColumn *named = &table->named->at[n];
        if (named->used && heading_is(named->role, column->names))
            return true;
    }
    return false;
}

/* A synonym yields to the usual name, and a loose name to a synonym. Equals are an error. */
static bool refuse_rival(const Table *table, const Column *columns, int count, ColumnMatch rival,
                         Error *error)
{
    const Column *column = &columns[rival.column];
    HeadingKey key = heading_key(table_text(table, column->at));
    int rank = heading_rank(&key, column->names), length = column_name_length(column);
    if (column_of(columns, count, rival.at) >= 0 || rank < 0 || (rank == 0 && rival.rank > 0) ||
        (rank < LOOSE_RANK && rival.rank >= LOOSE_RANK))
        return true;
    return table_fail(table, error, "both '%.60s' and '%.60s' could be the %.*s column: %s%.*s%s",
                      table_text(table, column->at), table_text(table, rival.at), length, column->names,
                      table->named ? "say which with --columns '" : "give that name to just one",
                      table->named ? length : 0, column->names, table->named ? "=HEADING'" : "");
}

/* Words without a number: known units, or others where the row has gaps and the next has numbers below them.
 */
static size_t find_units_row(const Table *table)
{
    Preview preview = table_preview(table);
    const Table *row = &preview.table;
    bool has_amount = !table_preview_data(&preview), has_unit = false;
    Ints words = {0};
    for (int c = 0; c < row->cells.count && !has_amount; c++)
        has_amount = cell_is_amount(row->cells.at[c]);
    for (int c = 0; c < row->cells.count && !has_amount; c++) {
        const char *cell = row->cells.at[c];
        UnitKind kind = unit_read(cell).kind;
        has_unit |=
            c != table->unit_column && (kind == UNIT_RATE || (kind == UNIT_VOLUME && strlen(cell) > 2));
        if (!cell_is_missing(cell))
            PUSH(words, c);
    }
    size_t line = row->line;
    bool heads_numbers = words.count && words.at[0] > 0 && table_preview_data(&preview);
    for (int i = 0; heads_numbers && i < words.count; i++)
        heads_numbers = cell_is_number(table_text(row, words.at[i]));
    heads_numbers = heads_numbers && !cell_is_missing(table_text(row, 0));
    table_preview_end(&preview);
    free(words.at);
    return has_unit || heads_numbers ? line : 0;
}

static bool take_units_row(Table *table, Error *error)
{
    size_t line = find_units_row(table);
    bool ok = true;
    if (!line || !table_next(table, &ok, error))
        return ok;
    note("%s:%zu: the row is taken as the units of the columns", table->name, line);
    for (int c = 0; c < table->cells.count; c++)
        if (*table->cells.at[c] &&
            (table->units.at[c].kind == UNIT_NONE || table->units.at[c].kind == UNIT_OTHER))
            table->units.at[c] = unit_read(table->cells.at[c]);
    return true;
}

static void add_heading(Table *table, const char *heading)
{
    PUSH(table->header, text_copy(heading));
    PUSH(table->units, (Unit){0});
}

bool table_take_header(Table *table, Column *columns, int count, Error *error)
{
    ColumnMatches rivals;
    place_columns(table, columns, count, &rivals);
    bool ok = true;
    for (int k = 0; ok && k < rivals.count; k++)
        ok = refuse_rival(table, columns, count, rivals.at[k], error);
    free(rivals.at);
    for (int c = 0; c < table->cells.count; c++) {
        add_heading(table, table->cells.at[c]);
        if (column_of(columns, count, c) >= 0)
            table->units.at[table->units.count - 1] = heading_find_unit(table->cells.at[c]);
        if (count && heading_is(table->cells.at[c], UNIT_HEADINGS))
            table->unit_column = c;
    }
    return ok && (!table->input || take_units_row(table, error));
}

void table_number_columns(Table *table, int count)
{
    while (table->header.count < count)
        add_heading(table, "");
}

void table_read_title(Table *table)
{
    for (int c = 0; c < table->cells.count; c++) {
        const char *text = table->cells.at[c];
        size_t start, end;
        Unit unit = unit_find(text, &start, &end);
        if (unit.kind != UNIT_RATE || unit.times != 1)
            continue;
        while (start && text[start - 1] == ' ')
            start--;
        const char *before = start                          ? text + start - 1
                             : c && table->delimiter == ' ' ? table->cells.at[c - 1]
                                                            : "";
        if (*before >= '0' && *before <= '9') /* "our 100 Gbit/s backbone" */
            continue;
        table->unit = unit;
        table->unit_line = table->line;
    }
}

bool heading_matters(const char *heading)
{
    Unit unit = heading_find_unit(heading);
    return unit.kind == UNIT_RATE ||
           heading_mentions(heading, "capacit|bandwidth|speed|status|direct|reverse|backward|duplex|enabled|"
                                     "disabled|multipl|sampling|scale|factor") ||
           heading_is(heading, "bw|dir|count|quantity|qty|members|lag members|circuits|links");
}

void table_note_unused(const Table *table, const Column *columns, int count)
{
    for (int matters = 0; matters < 2; matters++) {
        Buffer unused = {0};
        for (int c = 0; c < table->header.count && unused.length < 200; c++)
            if (*table->header.at[c] && column_of(columns, count, c) < 0 && c != table->unit_column &&
                heading_matters(table->header.at[c]) == matters)
                buffer_format(&unused, "%s'%.60s'", unused.length ? ", " : "", table->header.at[c]);
        const char *kind = table->input ? "columns" : "attributes";
        if (unused.length && matters)
            warning("%s: %s left unread, though they may bear on the numbers: %s%s", table->name, kind,
                    unused.bytes, table->named ? " (see --columns)" : "");
        else if (unused.length)
            note("%s: %s left unread: %s", table->name, kind, unused.bytes);
        free(unused.bytes);
    }
}

/* What the first rows tell about the header. */
typedef struct {
    size_t line; /* of the header, or of the row most like one */
    int found;   /* columns named on that line */
    int missing; /* a required column that it lacks, or -1 */
    int width;   /* of the first row that is no comment */
} HeaderSearch;

static HeaderSearch search_header(const Table *table, Column *columns, int count)
{
    HeaderSearch search = {0};
    Preview preview = table_preview(table);
    for (int row = 0; row <= TITLE_ROWS && table_preview_next(&preview); row++) {
        const Table *ahead = &preview.table;
        bool complete = table_find_columns(ahead, columns, count);
        int found = 0, missing = -1;
        for (int i = count - 1; i >= 0; i--) {
            found += columns[i].at >= 0;
            missing = columns[i].required && columns[i].at < 0 ? i : missing;
        }
        if (!search.width && !ahead->commented)
            search.width = ahead->cells.count;
        if (found > search.found || (complete && found))
            search = (HeaderSearch){ahead->line, found, missing, search.width};
        if (complete && found)
            break;
    }
    table_preview_end(&preview);
    return search;
}

static bool fail_without_header(const Table *table, const Column *columns, int count, Error *error)
{
    Buffer wanted = {0};
    for (int i = 0; i < count; i++)
        buffer_format(&wanted, "%s%.*s", i ? ", " : "", column_name_length(&columns[i]), columns[i].names);
    error_set(error, STATUS_BAD, table->name, 0, "no header row names the columns: %s", wanted.bytes);
    free(wanted.bytes);
    return false;
}

static bool assume_header(Table *table, Column *columns, int count, int width, Error *error)
{
    for (int i = 0; i < count; i++)
        if (width > count || !width || (columns[i].required && i >= width))
            return fail_without_header(table, columns, count, error);
    for (int i = 0; i < count; i++) {
        char *usual = text_format("%.*s", column_name_length(&columns[i]), columns[i].names);
        columns[i].at = i;
        add_heading(table, usual);
        free(usual);
    }
    return true;
}

bool table_header(Table *table, Column *columns, int count, Error *error)
{
    HeaderSearch search = search_header(table, columns, count);
    if (!search.found)
        return assume_header(table, columns, count, search.width, error);
    if (search.missing >= 0) {
        const Column *column = &columns[search.missing];
        const char *loose = strstr(column->names, "|~");
        return fail_at(error, table->name, search.line, "the header has no %.*s column (its names are %.*s)",
                       column_name_length(column), column->names,
                       loose ? (int)(loose - column->names) : (int)strlen(column->names), column->names);
    }
    bool ok = true;
    while (table_next(table, &ok, error) && table->line < search.line)
        table_read_title(table);
    return ok && table_take_header(table, columns, count, error);
}
