/* For files that have a vector path of their own. Mark its functions AVX2, and choose it at run time. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include <stdbool.h>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define HAVE_AVX2 1
#define AVX2 __attribute__((target("avx2")))
#endif

/* False where the processor lacks it, or BUSYHOUR_SCALAR is 1. */
bool vector_has_avx2(void);

#endif
