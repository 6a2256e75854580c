#include "reduce/sketch.h"

#include <float.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/vector.h"

enum {
    SHARED = 8,   /* entries of a sketch that hold the sums of the rest */
    STAGE = 8,    /* entries between two looks at whether any place is still near */
    COARSER = 16, /* the step of a sum, in those of an entry */
    LANES = 16
};

Sketches sketches_new(int count, int width, double usual_sum)
{
    int size = width < SKETCH_SIZE ? (width + STAGE - 1) / STAGE * STAGE : SKETCH_SIZE;
    size_t cells = (size_t)(count / SKETCH_BLOCK + 1) * SKETCH_BLOCK * (size_t)size;
    return (Sketches){width, size, greater(usual_sum / UINT16_MAX, DBL_MIN), NEW(uint16_t, cells),
                      NEW(uint16_t, count + SKETCH_BLOCK)};
}

void sketches_free(Sketches *sketches)
{
    free(sketches->codes);
    free(sketches->sums);
    *sketches = (Sketches){0};
}

static uint16_t *codes_at(const Sketches *sketches, int place)
{
    return sketches->codes + (size_t)(place - place % SKETCH_BLOCK) * (size_t)sketches->size +
           place % SKETCH_BLOCK;
}

void sketches_put(Sketches *sketches, int place, const double *matrix, double sum)
{
    enum { ALONE = SKETCH_SIZE - SHARED };
    double sums[SKETCH_SIZE] = {0};
    for (int d = 0; d < sketches->width; d++)
        sums[d < ALONE ? d : ALONE + d % SHARED] += matrix[d];
    sketches->sums[place] = (uint16_t)lesser(sum / sketches->step / COARSER, UINT16_MAX);
    uint16_t *codes = codes_at(sketches, place);
    for (int i = 0; i < sketches->size; i++)
        codes[i * SKETCH_BLOCK] = (uint16_t)lesser(sums[i] / sketches->step, UINT16_MAX);
}

Sketch sketches_get(const Sketches *sketches, int place)
{
    Sketch sketch = {.sum = sketches->sums[place]};
    for (int i = 0; i < sketches->size; i++) {
        uint32_t code = codes_at(sketches, place)[i * SKETCH_BLOCK];
        sketch.up[i] = (code + (code < UINT16_MAX)) * 0x10001;
        sketch.down[i] = (code - (code > 0)) * 0x10001;
    }
    return sketch;
}

/* Where the sums tell which matrix is the smaller, the other direction starts above any limit. */
static uint64_t near_scalar(const Sketches *sketches, const Sketch *own, int first, int limit)
{
    const uint16_t *codes = codes_at(sketches, first);
    int above[SKETCH_BLOCK], below[SKETCH_BLOCK];
    for (int j = 0; j < SKETCH_BLOCK; j++) {
        above[j] = sketches->sums[first + j] > own->sum ? UINT16_MAX : 0;
        below[j] = sketches->sums[first + j] < own->sum ? UINT16_MAX : 0;
    }
    uint64_t near = UINT64_MAX;
    for (int i = 0; i < sketches->size && near;) {
        for (int end = i + STAGE; i < end; i++) {
            int up = (uint16_t)own->up[i], down = (uint16_t)own->down[i];
            for (int j = 0; j < SKETCH_BLOCK; j++) {
                int code = codes[i * SKETCH_BLOCK + j];
                above[j] += code > up ? code - up : 0;
                below[j] += code < down ? down - code : 0;
            }
        }
        near = 0;
        for (int j = 0; j < SKETCH_BLOCK; j++)
            near |= (uint64_t)(above[j] <= limit || below[j] <= limit) << j;
    }
    return near;
}

#ifdef HAVE_AVX2
/* The same for half a block. */
AVX2 static uint32_t near_avx2(const Sketches *sketches, const Sketch *own, int first, int limit)
{
    const uint16_t *codes = codes_at(sketches, first);
    __m256i above[2], below[2], near[2], zero = _mm256_setzero_si256();
    __m256i most = _mm256_set1_epi16((short)limit), sum = _mm256_set1_epi16((short)own->sum);
#pragma GCC unroll 2
    for (int j = 0; j < 2; j++) {
        __m256i sums = _mm256_loadu_si256((const void *)(sketches->sums + first + j * LANES));
        above[j] = ~_mm256_cmpeq_epi16(_mm256_subs_epu16(sums, sum), zero);
        below[j] = ~_mm256_cmpeq_epi16(_mm256_subs_epu16(sum, sums), zero);
    }
    uint32_t bits = UINT32_MAX;
    for (int i = 0; i < sketches->size && bits;) {
#pragma GCC unroll 8
        for (int k = 0; k < STAGE; k++, i++) {
            __m256i up = _mm256_set1_epi32((int)own->up[i]), down = _mm256_set1_epi32((int)own->down[i]);
#pragma GCC unroll 2
            for (int j = 0; j < 2; j++) {
                __m256i theirs = _mm256_loadu_si256((const void *)(codes + i * SKETCH_BLOCK + j * LANES));
                above[j] = _mm256_adds_epu16(above[j], _mm256_subs_epu16(theirs, up));
                below[j] = _mm256_adds_epu16(below[j], _mm256_subs_epu16(down, theirs));
            }
        }
#pragma GCC unroll 2
        for (int j = 0; j < 2; j++)
            near[j] = _mm256_cmpeq_epi16(_mm256_subs_epu16(_mm256_min_epu16(above[j], below[j]), most), zero);
        bits = (uint32_t)_mm256_movemask_epi8(
            _mm256_permute4x64_epi64(_mm256_packs_epi16(near[0], near[1]), 0xd8));
    }
    return bits;
}
#endif

uint64_t sketches_near(const Sketches *sketches, const Sketch *own, int first, double limit)
{
    double steps = limit / sketches->step + 1e-6; /* for the rounding of the division */
    if (!(steps < UINT16_MAX))
        return UINT64_MAX;
#ifdef HAVE_AVX2
    if (vector_has_avx2())
        return near_avx2(sketches, own, first, (int)steps) |
               (uint64_t)near_avx2(sketches, own, first + 2 * LANES, (int)steps) << 2 * LANES;
#endif
    return near_scalar(sketches, own, first, (int)steps);
}
