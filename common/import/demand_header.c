#include "import/demand_header.h"

#include "base/message.h"
#include "base/number.h"

enum { SAMPLE_ROWS = 100 };

ValueRank value_rank(const char *heading)
{
    HeadingKey key = heading_key(heading);
    int rank = heading_rank(&key, VALUE_HEADINGS);
    if (rank >= 0)
        return rank == 0 ? VALUE_USUAL : VALUE_SYNONYM;
    UnitKind unit = heading_find_unit(heading).kind;
    if (heading_rank(&key, "bandwidth|bw|mean|average|avg|max|maximum|peak|p95|95th percentile|ibyt") >= 0 ||
        ((unit == UNIT_RATE || unit == UNIT_VOLUME || heading_mentions(heading, "traffic")) &&
         !heading_mentions(heading, "capacit|speed|installed|class|level|type")))
        return VALUE_MEASURE;
    if (heading_rank(&key, "flow") >= 0)
        return VALUE_FLOW;
    return *heading && heading_rank(&key, PART_HEADINGS) < 0 ? VALUE_UNKNOWN : VALUE_NEVER;
}

ColumnTraits *column_traits(const Table *table, int width)
{
    ColumnTraits *traits = NEW(ColumnTraits, width);
    int *firsts = NEW(int, width);
    Preview preview = table_preview(table);
    for (int row = 0; row < SAMPLE_ROWS && table_preview_data(&preview) && preview.table.cells.count > 1;
         row++)
        for (int c = 0, number = 0; c < width; c++) {
            const char *cell = table_text(&preview.table, c);
            bool is_whole = number_parse_int(cell, &number);
            traits[c].has_text |= !is_whole && !cell_is_missing(cell) && !cell_is_amount(cell);
            firsts[c] = row ? firsts[c] : is_whole && number >= 0 && number <= 1 ? number : -2 * SAMPLE_ROWS;
            traits[c].counts_rows = row && (row == 1 || traits[c].counts_rows) && firsts[c] >= 0 &&
                                    is_whole && number == firsts[c] + row;
        }
    table_preview_end(&preview);
    free(firsts);
    return traits;
}

static bool holds_pairs(const Table *table, int column, int separator)
{
    PairHeading pair = {0};
    Preview preview = table_preview(table);
    int rows = 0, pairs = 0;
    for (; rows < SAMPLE_ROWS && rows - pairs < 3 && table_preview_data(&preview); rows++)
        pairs += pair_heading_read(table_text(&preview.table, column), separator, &pair);
    table_preview_end(&preview);
    pair_heading_free(&pair);
    return pairs && rows - pairs < 3 && 2 * pairs >= rows;
}

bool find_pair_column(const Table *table, int width, Column *columns, int *separator)
{
    int *at = &columns[DEMAND_PAIR].at;
    *separator = PAIR_ARROWS;
    if (*at >= 0) {
        while (!holds_pairs(table, *at, *separator))
            if (!pair_separators[++*separator])
                return false;
        return true;
    }
    for (int c = 0; c < width && width <= SAMPLE_ROWS && *at < 0; c++) {
        int role = column_of(columns, DEMAND_COLUMNS, c);
        if ((role < 0 || role == LABEL_TEXT) && holds_pairs(table, c, PAIR_ARROWS))
            *at = c;
    }
    if (columns[LABEL_TEXT].at == *at)
        columns[LABEL_TEXT].at = -1;
    return *at >= 0;
}

/* Text and row numbers are the value only for want of anything else. */
static int standing(const Table *table, const ColumnTraits *traits, const Column *columns, int column)
{
    ValueRank rank = value_rank(table->header.at[column]);
    if (rank == VALUE_NEVER || column_of(columns, DEMAND_COLUMNS, column) >= 0)
        return 3 * VALUE_NEVER;
    rank = rank == VALUE_FLOW ? VALUE_UNKNOWN : rank;
    return (int)rank + (traits[column].has_text ? 2 : traits[column].counts_rows) * VALUE_NEVER;
}

bool choose_value_column(Table *table, const ColumnTraits *traits, Column *columns, Error *error)
{
    int best = columns[DEMAND_VALUE].at, rival = -1, least = best < 0 ? 3 * VALUE_NEVER : -1;
    for (int c = 0; c < table->header.count; c++) {
        int own = standing(table, traits, columns, c);
        rival = own < least ? -1 : own == least && rival < 0 && best >= 0 ? c : rival;
        best = own < least ? c : best;
        least = own < least ? own : least;
    }
    for (int c = 0; c < table->header.count && least >= VALUE_UNKNOWN && rival < 0; c++)
        if (c != best && standing(table, traits, columns, c) % VALUE_NEVER == VALUE_SYNONYM)
            rival = c; /* a column headed traffic does not yield to an unknown one */
    if (best < 0)
        return table_fail(table, error, "no column holds the traffic: name it with --columns value=HEADING");
    if (rival >= 0)
        return table_fail(
            table, error,
            "both '%.60s' and '%.60s' could be the value column: say which with --columns 'value=HEADING'",
            table->header.at[best < rival ? best : rival], table->header.at[best < rival ? rival : best]);
    columns[DEMAND_VALUE].at = best;
    if (table->units.at[best].kind == UNIT_NONE)
        table->units.at[best] = heading_find_unit(
            heading_is(table->header.at[best], "ibyt|obyt") ? "bytes" : table->header.at[best]);
    return true;
}
