/*
 * Dense arithmetic. The vector path is chosen at run time; BUSYHOUR_SCALAR=1 turns it off. Both paths add in
 * the same order, so they give the same bits.
 */
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <stdbool.h>

double vector_dot(const double *a, const double *b, int count);

/* to += factor x from */
void vector_add(double *to, double factor, const double *from, int count);

/* to = max(to, from), entry by entry */
void vector_raise(double *to, const double *from, int count);

void vector_scale(double *values, double factor, int count);
void vector_fill(double *values, double value, int count);
double vector_sum(const double *values, int count);

/* The sum of max(a - b, 0). Once that is above `limit` it may stop, with what it has. */
double vector_excess(const double *a, const double *b, int count, double limit);

/* Whether every value is from 0 to `most`, and so none is NaN. */
bool vector_within(const double *values, int count, double most);

/* The greatest value, and 0 if none is positive. */
double vector_max(const double *values, int count);

/* The same of a + b. */
double vector_max_sum(const double *a, const double *b, int count);

/* Asks for the values to be brought into the cache. */
static inline void vector_prefetch(const double *values, int count)
{
    for (int i = 0; i < count; i += 8)
        __builtin_prefetch(values + i);
}

/* Unlike fmin and fmax, these compile to one instruction. Neither argument may be NaN. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

#endif
