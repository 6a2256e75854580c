#include "lp/tile.h"

#include <stdlib.h>
#include <string.h>

/* The same source serves each vector width: a strip's column is PARTS vectors of LANES values. */
#define DEFINE_TILES(name, LANES, attributes)                                                                \
    typedef double name##_vector __attribute__((vector_size(8 * (LANES)), aligned(8), may_alias));           \
                                                                                                             \
    attributes static void name##_subtract(const double *strip, const double *other, int width,              \
                                           double *const *to)                                                \
    {                                                                                                        \
        enum { PARTS = TILE_ROWS / (LANES) };                                                                \
        name##_vector sum[TILE_COLUMNS * PARTS] = {{0}};                                                     \
        const name##_vector *column = (const name##_vector *)strip;                                          \
        for (int t = 0; t < width; t++, column += PARTS, other += TILE_ROWS) {                               \
            _Pragma("GCC unroll 16") for (int i = 0; i < TILE_COLUMNS * PARTS; i++) sum[i] +=                \
                column[i % PARTS] * other[i / PARTS];                                                        \
        }                                                                                                    \
        _Pragma("GCC unroll 16") for (int i = 0; i < TILE_COLUMNS * PARTS;                                   \
                                      i++)((name##_vector *)to[i / PARTS])[i % PARTS] -= sum[i];             \
    }                                                                                                        \
                                                                                                             \
    attributes static void name##_divide(double *strip, const double *triangle, int width)                   \
    {                                                                                                        \
        enum { PARTS = TILE_ROWS / (LANES) };                                                                \
        name##_vector *columns = (name##_vector *)strip;                                                     \
        for (int t = 0; t < width; t++)                                                                      \
            for (int part = 0; part < PARTS; part++) {                                                       \
                name##_vector done = columns[t * PARTS + part];                                              \
                for (int c = t + 1; c < width; c++)                                                          \
                    columns[c * PARTS + part] -= done * triangle[c * width + t];                             \
            }                                                                                                \
    }

DEFINE_TILES(plain, 2, )

#if defined(__x86_64__)
DEFINE_TILES(avx2, 4, __attribute__((target("avx2"))))
DEFINE_TILES(avx512, 8, __attribute__((target("avx512f"))))
#endif

Tiles tiles_for_this_processor(void)
{
#if defined(__x86_64__)
    const char *scalar = getenv("BUSYHOUR_SCALAR");
    if (scalar && strcmp(scalar, "1") == 0)
        return (Tiles){plain_subtract, plain_divide};
    if (__builtin_cpu_supports("avx512f"))
        return (Tiles){avx512_subtract, avx512_divide};
    if (__builtin_cpu_supports("avx2"))
        return (Tiles){avx2_subtract, avx2_divide};
#endif
    return (Tiles){plain_subtract, plain_divide};
}
