/*
 * What a link's fields mean, whether they are the cells of a row or the attributes of an edge. A capacity
 * with a price is a module that can be bought, and one without is installed.
 */
#ifndef IMPORT_LINK_TABLE_H
#define IMPORT_LINK_TABLE_H

#include "import/draft.h"
#include "import/roles.h"

typedef struct {
    Draft *draft;
    Table *table;
    bool metric_is_cost; /* the metric is the routing cost too, where the file has no other */
    Column columns[LINK_COLUMNS];
} LinkTable;

/* Call once the table has its header, and the columns their places. */
bool link_table_start(LinkTable *links, Error *error);

/* Makes a link of the current row, unless it is down. An id that comes again adds a module. It may be NULL.
 */
bool link_table_row(LinkTable *links, const char *id, int a, int b, Error *error);

#endif
