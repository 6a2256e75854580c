/*
 * A code is five bits of exponent and eleven of mantissa. Shifted left by CODE_SHIFT it is a float from
 * 2^-126 to 2^-95, which stands for 2^-30 to 2 units. In each group of sixteen rows, the first eight lie in
 * the lower halves of eight words and the others in the upper halves, so two shifts decode them in order.
 */
#include "base/score_table.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/vector.h"

enum { CODE_SHIFT = 12, LEAST_CODE = 1 << 11, PREFETCH = 3 * SCORE_BLOCK };
#define CODE_UNIT 0x1p-96
#define LEAST_FACTOR 0x1p-40 /* smaller weights are raised to it, so that no product underflows */
#define CODE_ERROR 0x1p-10   /* the most that rounding up adds to a value, as a share of it */
#define LEAST_SHARE 0x1p-30  /* smaller values are raised to this share of the unit */
#define HEADROOM 2

static size_t place_of(int row)
{
    return (size_t)((row & ~15) + 2 * (row & 7) + (row >> 3 & 1));
}

static float decode(uint16_t code)
{
    uint32_t bits = (uint32_t)code << CODE_SHIFT;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static uint16_t encode(double share)
{
    float value = (float)(greater(share, LEAST_SHARE) * CODE_UNIT);
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (uint16_t)((bits + 1 + (1U << CODE_SHIFT)) >> CODE_SHIFT);
}

ScoreTable score_table_new(int count, int width, const double *peaks)
{
    /* An odd number of blocks keeps the columns from falling on the same cache sets. */
    size_t stride = (size_t)((count / SCORE_BLOCK + 1) | 1) * SCORE_BLOCK, cells = stride * (size_t)width;
    ScoreTable table = {width, stride, NEW(uint16_t, cells + PREFETCH), NEW(double, width)};
    for (int column = 0; column < width; column++)
        table.unit[column] = lesser(HEADROOM * peaks[column], DBL_MAX);
    return table;
}

void score_table_free(ScoreTable *table)
{
    free(table->codes);
    free(table->unit);
    *table = (ScoreTable){0};
}

bool score_table_put(ScoreTable *table, int row, const double *values)
{
    uint16_t *code = table->codes + place_of(row);
    for (int column = 0; column < table->width; column++, code += table->stride) {
        if (values[column] > table->unit[column])
            return false;
        *code = values[column] > 0 ? encode(values[column] / table->unit[column]) : LEAST_CODE;
    }
    return true;
}

double score_table_at_most(const ScoreTable *table, int row, int column)
{
    return decode(table->codes[(size_t)column * table->stride + place_of(row)]) / CODE_UNIT *
           table->unit[column];
}

void score_weights_set(ScoreWeights *weights, const ScoreTable *table, const double *dense)
{
    if (weights->room < table->width) {
        weights->room = table->width;
        RESIZE(weights->columns, table->width);
        RESIZE(weights->factors, table->width);
    }
    weights->scale = DBL_MIN;
    weights->count = 0;
    for (int column = 0; column < table->width; column++)
        if (table->unit[column] > 0)
            weights->scale = greater(weights->scale, dense[column] * table->unit[column]);
    for (int column = 0; column < table->width && weights->scale < INFINITY; column++) {
        if (!(dense[column] > 0 && table->unit[column] > 0))
            continue;
        double factor = greater(dense[column] * table->unit[column] / weights->scale, LEAST_FACTOR);
        weights->columns[weights->count] = table->codes + (size_t)column * table->stride;
        weights->factors[weights->count++] = (float)(factor / CODE_UNIT);
    }
}

void score_weights_free(ScoreWeights *weights)
{
    free((void *)weights->columns);
    free(weights->factors);
    *weights = (ScoreWeights){0};
}

static uint64_t search_block(ScoreWeights *weights, float threshold, int row)
{
    float sums[SCORE_BLOCK] = {0};
    for (int i = 0; i < weights->count; i++)
        for (int j = 0; j < SCORE_BLOCK; j++)
            sums[j] += weights->factors[i] * decode(weights->columns[i][row + j]);
    uint64_t found = 0;
    for (int j = 0; j < SCORE_BLOCK; j++) {
        weights->sums[j] = sums[place_of(j)];
        found |= (uint64_t)(weights->sums[j] >= threshold) << j;
    }
    return found;
}

#ifdef HAVE_AVX2
AVX2 static inline void add_group(__m256 *sums, __m256 factor, const uint16_t *codes)
{
    __m256i words = _mm256_loadu_si256((const void *)codes);
    __m256i mask = _mm256_set1_epi32(0xffff << CODE_SHIFT);
    sums[0] += factor * _mm256_castsi256_ps(_mm256_slli_epi32(words, CODE_SHIFT) & mask);
    sums[1] += factor * _mm256_castsi256_ps(_mm256_srli_epi32(words, 16 - CODE_SHIFT) & mask);
}

AVX2 static uint64_t search_block_avx2(ScoreWeights *weights, float threshold, int row)
{
    __m256 sums[SCORE_BLOCK / 8] = {0};
    for (int i = 0; i < weights->count; i++) {
        const uint16_t *codes = weights->columns[i] + row;
        __builtin_prefetch(codes + PREFETCH);
        __builtin_prefetch(codes + PREFETCH + SCORE_BLOCK / 2);
        __m256 factor = _mm256_set1_ps(weights->factors[i]);
        add_group(sums, factor, codes);
        add_group(sums + 2, factor, codes + 16);
        add_group(sums + 4, factor, codes + 32);
        add_group(sums + 6, factor, codes + 48);
    }
    uint64_t found = 0;
#pragma GCC unroll 8
    for (int j = 0; j < SCORE_BLOCK / 8; j++) {
        __m256 reached = _mm256_cmp_ps(sums[j], _mm256_set1_ps(threshold), _CMP_GE_OQ);
        found |= (uint64_t)_mm256_movemask_ps(reached) << 8 * j;
        _mm256_storeu_ps(weights->sums + 8 * j, sums[j]);
    }
    return found;
}
#endif

/* What adding up in single precision can lose or gain, as a share. */
static double rounding(const ScoreWeights *weights)
{
    return (weights->count + 4.0) * FLT_EPSILON;
}

uint64_t score_search(ScoreWeights *weights, double threshold, int *row, int end)
{
    uint64_t (*search)(ScoreWeights *, float, int) = search_block;
#ifdef HAVE_AVX2
    search = vector_has_avx2() ? search_block_avx2 : search;
#endif
    double share = weights->scale < INFINITY ? threshold / weights->scale / (1 + rounding(weights)) : 0;
    for (float least = (float)lesser(share, FLT_MAX); *row < end; *row += SCORE_BLOCK) {
        uint64_t found = search(weights, least, *row);
        if (found)
            return found;
    }
    return 0;
}

double score_at_least(const ScoreWeights *weights, int row)
{
    double sum = weights->sums[row % SCORE_BLOCK] * (1 - rounding(weights) - CODE_ERROR);
    return weights->scale < INFINITY ? (sum - 2 * LEAST_SHARE * weights->count) * weights->scale : 0;
}

double score_at_most(const ScoreWeights *weights, int row)
{
    return weights->sums[row % SCORE_BLOCK] * (1 + rounding(weights)) * weights->scale;
}
