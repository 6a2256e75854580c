#include "import/ledger.h"

#include "base/limits.h"

/* A block holds a place and a value for each demand. Places count from 1, so that 0 is padding. */
enum { BLOCK_WIDTH = 1024, WINDOW_VALUES = 1 << 19, MOST_PASSES = 64 };

static bool flush_block(Ledger *ledger, Error *error)
{
    Matrix block = {"", NO_CLUSTER, ledger->block.count, ledger->block.at};
    ledger->block.count = 0;
    return store_add(&ledger->blocks, &block, error);
}

bool ledger_add(Ledger *ledger, int matrix, int pair, double value, Error *error)
{
    PUSH(ledger->block, (double)((int64_t)matrix * MAX_PAIRS + pair + 1));
    PUSH(ledger->block, value);
    return ledger->block.count < BLOCK_WIDTH || flush_block(ledger, error);
}

/* One pass over the ledger, for the matrices from `first` on. A demand that never came is left negative. */
static bool fill_window(Ledger *ledger, int first, int count, int width, double *window, Error *error)
{
    for (size_t i = 0; i < (size_t)count * (size_t)width; i++)
        window[i] = -1;
    Cursor cursor = cursor_open(&ledger->blocks, BLOCK_WIDTH);
    while (cursor_next(&cursor)) {
        const double *entry = cursor.matrix.values, *end = entry + BLOCK_WIDTH;
        for (; entry < end && entry[0] > 0; entry += 2) {
            int64_t place = (int64_t)entry[0] - 1, row = place / MAX_PAIRS - first;
            if (row < 0 || row >= count)
                continue;
            double *value = &window[row * width + place % MAX_PAIRS];
            ledger->repeats += *value >= 0;
            *value = *value < 0 ? entry[1] : *value + entry[1];
        }
    }
    return cursor_close(&cursor, error);
}

bool ledger_write(Ledger *ledger, const Texts *labels, int width, Store *store, Error *error)
{
    int rows = 1 + WINDOW_VALUES / (width + 1);
    rows = rows > labels->count / MOST_PASSES ? rows : labels->count / MOST_PASSES;
    rows = rows < labels->count ? rows : labels->count;
    double *window = NEW(double, (size_t)rows *(size_t)width);
    bool ok = flush_block(ledger, error);
    for (int t = 0; ok && t < labels->count; t++) {
        if (t % rows == 0 && !fill_window(ledger, t, rows, width, window, error))
            ok = false;
        double *values = window + (size_t)(t % rows) * (size_t)width;
        for (int d = 0; d < width; d++)
            values[d] = values[d] < 0 ? 0 : values[d];
        ok = ok &&
             (!labels->at[t] || store_add(store, &(Matrix){labels->at[t], NO_CLUSTER, width, values}, error));
    }
    free(window);
    return ok;
}

void ledger_free(Ledger *ledger)
{
    store_free(&ledger->blocks);
    free(ledger->block.at);
    *ledger = (Ledger){0};
}
