/* Values that arrive in any order, and leave row by row. They wait in a Store, not in memory. */
#ifndef IMPORT_LEDGER_H
#define IMPORT_LEDGER_H

#include "stream/store.h"

/* Empty when zeroed. */
typedef struct {
    Store blocks;
    Reals block;
    long long count;
} Ledger;

/* `column` is below MAX_PAIRS. */
bool ledger_add(Ledger *ledger, int key, int column, double value, Error *error);

/* What came for one row and column. */
typedef struct {
    double sum;
    int values;
    int keys; /* as often as the key changed from one value to the next */
    int last_key;
} LedgerCell;

typedef bool LedgerVisitor(void *context, int row, const LedgerCell *cells, Error *error);

/* Visits each row in turn. `rows` gives the row of each key, or -1 to leave it out. */
bool ledger_visit(Ledger *ledger, const int *rows, int height, int width, LedgerVisitor *visit, void *context,
                  Error *error);
void ledger_free(Ledger *ledger);

#endif
