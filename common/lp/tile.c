#include "lp/tile.h"

#include <stdlib.h>

#define UNROLL _Pragma("GCC unroll 8")

/* The same source serves each vector width: a strip's column is PARTS vectors of LANES values. */
/* NOLINTBEGIN(bugprone-macro-parentheses): attributes cannot stand in parentheses */
#define DEFINE_TILES(name, LANES, attributes)                                                                \
    typedef double name##_vector __attribute__((vector_size(8 * (LANES)), aligned(8), may_alias));           \
                                                                                                             \
    attributes static void name##_subtract(const double *strip, const double *other, int width,              \
                                           double *const *to)                                                \
    {                                                                                                        \
        enum { PARTS = TILE / (LANES) };                                                                     \
        for (int first = 0; first < TILE; first += (LANES)) {                                                \
            name##_vector sum[TILE] = {{0}};                                                                 \
            const name##_vector *column = (const name##_vector *)strip;                                      \
            for (int t = 0; t < width; t++, column += PARTS) {                                               \
                UNROLL for (int i = 0; i < TILE; i++) sum[i] +=                                              \
                    column[i % PARTS] * other[t * TILE + first + i / PARTS];                                 \
            }                                                                                                \
            UNROLL for (int i = 0; i < TILE; i++)((name##_vector *)to[first + i / PARTS])[i % PARTS] -=      \
                sum[i];                                                                                      \
        }                                                                                                    \
    }                                                                                                        \
                                                                                                             \
    attributes static void name##_divide(double *strip, const double *triangle, int width)                   \
    {                                                                                                        \
        enum { PARTS = TILE / (LANES) };                                                                     \
        name##_vector *columns = (name##_vector *)strip;                                                     \
        for (int first = 0; first < width; first += TILE) {                                                  \
            int end = first + TILE < width ? first + TILE : width;                                           \
            double *to[TILE];                                                                                \
            for (int c = 0; c < TILE; c++)                                                                   \
                to[c] = strip + (first + c < end ? first + c : width) * TILE;                                \
            if (first)                                                                                       \
                name##_subtract(strip, triangle + first * width, first, to);                                 \
            for (int t = first; t < end; t++)                                                                \
                for (int c = t + 1; c < end; c++) {                                                          \
                    UNROLL for (int part = 0; part < PARTS; part++) columns[c * PARTS + part] -=             \
                        columns[t * PARTS + part] * triangle[first * width + t * TILE + c - first];          \
                }                                                                                            \
        }                                                                                                    \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_TILES(plain, 2, )

#if defined(__x86_64__)
DEFINE_TILES(avx2, 4, __attribute__((target("avx2"))))
DEFINE_TILES(avx512, 8, __attribute__((target("avx512f"))))
#endif

Tiles tiles_for_this_processor(void)
{
#if defined(__x86_64__)
    const char *scalar = getenv("BUSYHOUR_SCALAR");
    if (scalar && *scalar == '1')
        return (Tiles){plain_subtract, plain_divide};
    if (__builtin_cpu_supports("avx512f"))
        return (Tiles){avx512_subtract, avx512_divide};
    if (__builtin_cpu_supports("avx2"))
        return (Tiles){avx2_subtract, avx2_divide};
#endif
    return (Tiles){plain_subtract, plain_divide};
}
