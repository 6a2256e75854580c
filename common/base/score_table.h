/*
 * Finds the rows of a table whose weighted sum may be above a threshold. It holds each value rounded up to
 * sixteen bits, column by column, so a search reads a quarter of the bytes and only the columns that have a
 * weight. It never misses a row, and may name one that is up to about 0.1% below: the caller works out the
 * exact sums. No value or weight is negative.
 */
#ifndef BASE_SCORE_TABLE_H
#define BASE_SCORE_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SCORE_BLOCK = 64 }; /* rows that are searched at once */

/* Owns its arrays. Threads can share it while nothing is put. */
typedef struct {
    int width;
    size_t stride;   /* of a column in `codes` */
    uint16_t *codes; /* floating-point shares of the column's unit */
    double *unit;    /* by column: no value is greater */
} ScoreTable;

/* For `count` rows, whose values are at most about `peaks`, by column. */
ScoreTable score_table_new(int count, int width, const double *peaks);
void score_table_free(ScoreTable *table);

/* False where a value is far above its column's peak: make a new table then. */
bool score_table_put(ScoreTable *table, int row, const double *values);

/* No less than the value that was put. */
double score_table_at_most(const ScoreTable *table, int row, int column);

/* Working space for one thread. Empty when zeroed. */
typedef struct {
    int count, room;
    const uint16_t **columns;
    float *factors;
    double scale;            /* what a sum of 1 stands for */
    float sums[SCORE_BLOCK]; /* of the block that was found last */
} ScoreWeights;

/* Takes a weight for each column. */
void score_weights_set(ScoreWeights *weights, const ScoreTable *table, const double *dense);
void score_weights_free(ScoreWeights *weights);

/*
 * The first block of rows, from the one that starts at *row and before row `end`, in which some sum may be
 * above the threshold. Moves *row to its start, and returns a bit for each such row; 0 if there is none.
 */
uint64_t score_search(ScoreWeights *weights, double threshold, int *row, int end);

/* Bounds on the sum of a row that the last search named. */
double score_at_least(const ScoreWeights *weights, int row);
double score_at_most(const ScoreWeights *weights, int row);

#endif
