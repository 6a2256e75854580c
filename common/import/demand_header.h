/* Which columns of a long table hold the pair and the traffic, where the headings alone do not tell. */
#ifndef IMPORT_DEMAND_HEADER_H
#define IMPORT_DEMAND_HEADER_H

#include "import/roles.h"

/* How well a heading names traffic, from the best to the worst. */
typedef enum { VALUE_USUAL, VALUE_SYNONYM, VALUE_MEASURE, VALUE_FLOW, VALUE_UNKNOWN, VALUE_NEVER } ValueRank;

ValueRank value_rank(const char *heading);

/* What the first rows show of a column. */
typedef struct {
    bool has_text; /* that is no amount */
    bool counts_rows;
} ColumnTraits;

/* One for each of `width` columns, from the rows that follow. The caller frees it. */
ColumnTraits *column_traits(const Table *table, int width);

/*
 * For a header without a source and a target: places DEMAND_PAIR at a column whose cells are pairs, as in A>B
 * or src=A,dst=B, and sets their separator. False if there is none.
 */
bool find_pair_column(const Table *table, int width, Column *columns, int *separator);

/* Places DEMAND_VALUE in a table that has its header. Fails where two columns could be it. */
bool choose_value_column(Table *table, const ColumnTraits *traits, Column *columns, Error *error);

#endif
