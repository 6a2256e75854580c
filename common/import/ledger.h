/* Demands that arrive in any order, and leave as whole matrices. They wait in a Store, not in memory. */
#ifndef IMPORT_LEDGER_H
#define IMPORT_LEDGER_H

#include "stream/store.h"

/* Empty when zeroed. */
typedef struct {
    Store blocks;
    Reals block;
    long long repeats; /* set by ledger_write: demands that were added to an earlier one */
} Ledger;

bool ledger_add(Ledger *ledger, int matrix, int pair, double value, Error *error);

/* Adds a matrix to the store for each label that is not NULL. */
bool ledger_write(Ledger *ledger, const Texts *labels, int width, Store *store, Error *error);
void ledger_free(Ledger *ledger);

#endif
