/*
 * For loops that are compiled twice, the second time for AVX2, and chosen between at run time. They must work
 * entry by entry, so that both give the same bits.
 */
#ifndef LP_WIDE_H
#define LP_WIDE_H

#include <stdbool.h>

#define ALWAYS_INLINE inline __attribute__((always_inline))

#if defined(__x86_64__) && defined(__GNUC__)
#define WIDE_VECTORS __attribute__((target("avx2")))
#define has_wide_vectors() __builtin_cpu_supports("avx2")
#else
#define WIDE_VECTORS
#define has_wide_vectors() false
#endif

#endif
