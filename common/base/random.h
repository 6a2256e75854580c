/* Seeded random numbers (SplitMix64), the same on every machine. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

/* Start one as `Random random = {seed};`. */
typedef struct {
    uint64_t state;
} Random;

uint64_t random_bits(Random *random);

/* In [0, 1). */
double random_real(Random *random);

/* In [0, count), for a positive count. */
int random_below(Random *random, int count);
void random_shuffle(Random *random, int *items, int count);

#endif
