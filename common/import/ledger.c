#include "import/ledger.h"

#include <limits.h>

#include "base/limits.h"

/* A block holds a place and a value for each entry. Places count from 1, so that 0 is padding. */
enum { BLOCK_WIDTH = 1024, WINDOW_CELLS = 1 << 18, MOST_PASSES = 128 };

static bool flush_block(Ledger *ledger, Error *error)
{
    Matrix block = {"", NO_CLUSTER, ledger->block.count, ledger->block.at};
    ledger->block.count = 0;
    return store_add(&ledger->blocks, &block, error);
}

bool ledger_add(Ledger *ledger, int key, int column, double value, Error *error)
{
    if (!ledger->block.room)
        RESERVE(ledger->block, BLOCK_WIDTH);
    ledger->block.at[ledger->block.count++] = (double)((int64_t)key * MAX_PAIRS + column + 1);
    ledger->block.at[ledger->block.count++] = value;
    ledger->count++;
    return ledger->block.count < BLOCK_WIDTH || flush_block(ledger, error);
}

/* Where a block lies, and the rows that it has values for. The first pass finds out. */
typedef struct {
    size_t offset;
    int first, last;
} BlockSpan;

typedef struct {
    const int *rows;
    int first, height, width;
    LedgerCell *cells;
    BlockSpan *spans;
} Window;

static void add_block(Window *window, const double *entry, BlockSpan *span)
{
    span->first = INT_MAX;
    span->last = -1;
    for (const double *end = entry + BLOCK_WIDTH; entry < end && entry[0] > 0; entry += 2) {
        int64_t place = (int64_t)entry[0] - 1;
        int key = (int)(place / MAX_PAIRS), row = window->rows[key];
        span->first = row < span->first ? row : span->first;
        span->last = row > span->last ? row : span->last;
        if (row < window->first || row >= window->first + window->height)
            continue;
        LedgerCell *cell = &window->cells[(int64_t)(row - window->first) * window->width + place % MAX_PAIRS];
        cell->sum += entry[1];
        cell->keys += !cell->values++ || cell->last_key != key;
        cell->last_key = key;
    }
}

static bool fill_window(Ledger *ledger, Window *window, Error *error)
{
    CLEAR(window->cells, (size_t)window->height * (size_t)window->width);
    Cursor cursor = cursor_open(&ledger->blocks, BLOCK_WIDTH);
    for (int b = 0; b < ledger->blocks.count; b++) {
        BlockSpan *span = &window->spans[b];
        if (!window->first)
            span->offset = cursor_tell(&cursor);
        else if (span->last < window->first || span->first >= window->first + window->height)
            continue;
        cursor_seek(&cursor, b, span->offset);
        if (!cursor_next(&cursor))
            break;
        add_block(window, cursor.matrix.values, span);
    }
    return cursor_close(&cursor, error);
}

bool ledger_visit(Ledger *ledger, const int *rows, int height, int width, LedgerVisitor *visit, void *context,
                  Error *error)
{
    bool ok = flush_block(ledger, error);
    Window window = {rows, .height = 1 + WINDOW_CELLS / (width + 1), .width = width,
                     .spans = NEW(BlockSpan, ledger->blocks.count)};
    window.height = window.height > height / MOST_PASSES ? window.height : height / MOST_PASSES;
    window.height = window.height < height ? window.height : height;
    window.cells = NEW(LedgerCell, (size_t)window.height * (size_t)width);
    for (int row = 0; ok && row < height; row++) {
        if (row % window.height == 0) {
            window.first = row;
            ok = fill_window(ledger, &window, error);
        }
        ok = ok && visit(context, row, window.cells + (size_t)(row - window.first) * (size_t)width, error);
    }
    free(window.cells);
    free(window.spans);
    return ok;
}

void ledger_free(Ledger *ledger)
{
    store_free(&ledger->blocks);
    free(ledger->block.at);
    *ledger = (Ledger){0};
}
