/* What reading, writing and rounding numbers share. */
#ifndef BASE_DECIMAL_H
#define BASE_DECIMAL_H

#include <stdint.h>

/* The powers of five that fit 63 bits. With them 128-bit integers convert everyday numbers exactly. */
enum { MOST_FIVES = 27 };
#define FIVES(k) (k), (k)*5, (k)*25, (k)*125, (k)*625, (k)*3125, (k)*15625
static const uint64_t fives[] = {FIVES(1ULL), FIVES(78125ULL), FIVES(6103515625ULL),
                                 FIVES(476837158203125ULL)};

/* The powers of ten that are doubles. */
static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                              1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Eight zeros as text. */
#define ZEROS 0x3030303030303030U

/* digits x 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 Wide;
#endif

#endif
