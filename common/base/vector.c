#include "base/vector.h"

#include <math.h>
#include <stdlib.h>

#include "base/simd.h"

#ifdef HAVE_AVX2
static bool use_avx2; /* set once, before main */

__attribute__((constructor)) static void choose_path(void)
{
    const char *scalar = getenv("BUSYHOUR_SCALAR");
    __builtin_cpu_init();
    use_avx2 = __builtin_cpu_supports("avx2") && !(scalar && *scalar == '1');
}

AVX2 static double dot_avx2(const double *a, const double *b, int count)
{
    __m256d low = _mm256_setzero_pd(), high = low;
    int i = 0;
    for (; i + 8 <= count; i += 8) {
        low += _mm256_loadu_pd(a + i) * _mm256_loadu_pd(b + i);
        high += _mm256_loadu_pd(a + i + 4) * _mm256_loadu_pd(b + i + 4);
    }
    low += high;
    double sum = (low[0] + low[2]) + (low[1] + low[3]);
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* These do the whole groups of four, and return how far they came. */
AVX2 static int add_avx2(double *to, double factor, const double *from, int count)
{
    int i = 0;
#pragma GCC unroll 4
    for (; i + 4 <= count; i += 4)
        _mm256_storeu_pd(to + i,
                         _mm256_loadu_pd(to + i) + _mm256_set1_pd(factor) * _mm256_loadu_pd(from + i));
    return i;
}

AVX2 static int raise_avx2(double *to, const double *from, int count)
{
    int i = 0;
    for (; i + 4 <= count; i += 4)
        _mm256_storeu_pd(to + i, _mm256_max_pd(_mm256_loadu_pd(to + i), _mm256_loadu_pd(from + i)));
    return i;
}

AVX2 static int scale_avx2(double *values, double factor, int count)
{
    int i = 0;
    for (; i + 4 <= count; i += 4)
        _mm256_storeu_pd(values + i, _mm256_loadu_pd(values + i) * _mm256_set1_pd(factor));
    return i;
}

/* The greatest value in the whole groups of eight. */
AVX2 static double max_avx2(const double *values, int count)
{
    __m256d low = _mm256_setzero_pd(), high = low;
    for (int i = 0; i + 8 <= count; i += 8) {
        low = _mm256_max_pd(low, _mm256_loadu_pd(values + i));
        high = _mm256_max_pd(high, _mm256_loadu_pd(values + i + 4));
    }
    low = _mm256_max_pd(low, high);
    return greater(greater(low[0], low[1]), greater(low[2], low[3]));
}

/* Sums in the order of dot_avx2, over whole groups of sixteen, until it is above the limit. */
AVX2 static double excess_avx2(const double *a, const double *b, int count, double limit)
{
    __m256d zero = _mm256_setzero_pd(), low = zero, high = zero;
    double sum = 0;
    for (int i = 0; i + 16 <= count && sum <= limit; i += 16) {
        for (int j = i; j < i + 16; j += 8) {
            low += _mm256_max_pd(_mm256_loadu_pd(a + j) - _mm256_loadu_pd(b + j), zero);
            high += _mm256_max_pd(_mm256_loadu_pd(a + j + 4) - _mm256_loadu_pd(b + j + 4), zero);
        }
        __m256d both = low + high;
        sum = (both[0] + both[2]) + (both[1] + both[3]);
    }
    return sum;
}

/* The greatest of a + b over the whole groups of eight. */
AVX2 static double max_sum_avx2(const double *a, const double *b, int count)
{
    __m256d low = _mm256_setzero_pd(), high = low;
    for (int i = 0; i + 8 <= count; i += 8) {
        low = _mm256_max_pd(low, _mm256_loadu_pd(a + i) + _mm256_loadu_pd(b + i));
        high = _mm256_max_pd(high, _mm256_loadu_pd(a + i + 4) + _mm256_loadu_pd(b + i + 4));
    }
    low = _mm256_max_pd(low, high);
    return greater(greater(low[0], low[1]), greater(low[2], low[3]));
}
#endif

bool vector_has_avx2(void)
{
#ifdef HAVE_AVX2
    return use_avx2;
#else
    return false;
#endif
}

double vector_dot(const double *a, const double *b, int count)
{
#ifdef HAVE_AVX2
    if (use_avx2)
        return dot_avx2(a, b, count);
#endif
    double lane[8] = {0};
    int i = 0;
    for (; i + 8 <= count; i += 8)
        for (int j = 0; j < 8; j++)
            lane[j] += a[i + j] * b[i + j];
    double sum = ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

void vector_add(double *to, double factor, const double *from, int count)
{
    int i = 0;
#ifdef HAVE_AVX2
    if (use_avx2)
        i = add_avx2(to, factor, from, count);
#endif
    for (; i < count; i++)
        to[i] += factor * from[i];
}

void vector_raise(double *to, const double *from, int count)
{
    int i = 0;
#ifdef HAVE_AVX2
    if (use_avx2)
        i = raise_avx2(to, from, count);
#endif
    for (; i < count; i++)
        to[i] = greater(to[i], from[i]);
}

void vector_scale(double *values, double factor, int count)
{
    int i = 0;
#ifdef HAVE_AVX2
    if (use_avx2)
        i = scale_avx2(values, factor, count);
#endif
    for (; i < count; i++)
        values[i] *= factor;
}

static double excess_of_groups(const double *a, const double *b, int count, double limit)
{
#ifdef HAVE_AVX2
    if (use_avx2)
        return excess_avx2(a, b, count, limit);
#endif
    double lane[8] = {0}, sum = 0;
    for (int i = 0; i + 16 <= count && sum <= limit; i += 16) {
        for (int j = 0; j < 16; j++)
            lane[j % 8] += greater(a[i + j] - b[i + j], 0);
        sum = ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
    }
    return sum;
}

double vector_excess(const double *a, const double *b, int count, double limit)
{
    double sum = excess_of_groups(a, b, count, limit);
    for (int i = count - count % 16; i < count && sum <= limit; i++)
        sum += greater(a[i] - b[i], 0);
    return sum;
}

void vector_fill(double *values, double value, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = value;
}

double vector_sum(const double *values, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

bool vector_within(const double *values, int count, double most)
{
    bool within = true;
    for (int i = 0; i < count; i++)
        within &= (values[i] >= 0) & (values[i] <= most);
    return within;
}

double vector_max(const double *values, int count)
{
    double most = 0;
    int i = 0;
#ifdef HAVE_AVX2
    if (use_avx2) {
        most = max_avx2(values, count);
        i = count - count % 8;
    }
#endif
    for (; i < count; i++)
        most = greater(most, values[i]);
    return most;
}

double vector_max_sum(const double *a, const double *b, int count)
{
    double most = 0;
    int i = 0;
#ifdef HAVE_AVX2
    if (use_avx2) {
        most = max_sum_avx2(a, b, count);
        i = count - count % 8;
    }
#endif
    for (; i < count; i++)
        most = greater(most, a[i] + b[i]);
    return most;
}
