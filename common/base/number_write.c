/* Writing numbers. */
#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/decimal.h"

/* A double never needs more digits. LEAST_DIGITS is the least number that has them all. */
enum { DIGITS = 17, BATCH = 32 };
#define LEAST_DIGITS 10000000000000000U

#ifdef __SIZEOF_INT128__
enum { MOST_FRACTION_BITS = 88 }; /* more would need a power beyond MOST_FIVES */

/* For a shift from 1 to 63, and a result that fits. */
static uint64_t shift_down(Wide wide, int shift)
{
    return (uint64_t)(wide >> 64) << (64 - shift) | (uint64_t)wide >> shift;
}

/*
 * Scales the interval of reals that round to `value` until it is between 1 and 10 wide. A multiple of ten in
 * it is then the only one, and the shortest decimal; without one, the nearest whole number is.
 */
static inline bool shorten_exactly(double value, Decimal *decimal)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int fraction_bits = 1075 - (int)(bits >> 52);
    if (fraction_bits < 1 || fraction_bits > MOST_FRACTION_BITS)
        return false;
    int places = (fraction_bits * 78913 >> 18) + 1; /* 78913 / 2^18 is log10(2) */
    int shift = fraction_bits + 2 - places;
    uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | 1ULL << 52;
    uint64_t five = fives[places], odd = mantissa & 1;
    Wide centre = (Wide)(4 * mantissa) * five;
    Wide below = centre - (mantissa == 1ULL << 52 ? five : 2 * five);
    uint64_t under = shift_down(below + odd - 1, shift); /* the greatest whole number below the interval */
    uint64_t top = shift_down(centre + (2 * five - odd), shift);
    uint64_t nearest = (shift_down(centre, shift - 1) + 1) / 2, ten = top / 10 * 10;
    nearest += nearest <= under;
    uint64_t has_ten = -(uint64_t)(ten > under); /* a branch here would be a coin toss */
    *decimal = (Decimal){(ten & has_ten) | (nearest & ~has_ten), -places};
    return top > under;
}
#else
#define shorten_exactly(value, decimal) false
#endif

static Decimal round_to_places(double value, int places)
{
    char text[NUMBER_ROOM];
    snprintf(text, sizeof text, "%.*e", places, value);
    Decimal decimal = {0, 0};
    const char *c = text;
    for (; *c != 'e'; c++)
        if (*c != '.')
            decimal.digits = 10 * decimal.digits + (uint64_t)(*c - '0');
    decimal.exponent = (int)strtol(c + 1, NULL, 10) - places;
    return decimal;
}

static bool reads_back(Decimal decimal, double value)
{
    char text[NUMBER_ROOM];
    snprintf(text, sizeof text, "%llue%d", (unsigned long long)decimal.digits, decimal.exponent);
    return strtod(text, NULL) == value;
}

/* Up to 15 digits, a shorter form of a normal number only has zeros added. */
static Decimal shorten_by_trial(double value)
{
    Decimal decimal;
    int binary;
    for (int places = isnormal(value) ? 14 : 0;; places++) {
        decimal = round_to_places(value, places);
        if (places == DIGITS - 1 || reads_back(decimal, value))
            break;
        decimal.digits++; /* above a power of two, the reals that round to it reach twice as far */
        if (frexp(value, &binary) == 0.5 && reads_back(decimal, value))
            break;
    }
    for (; decimal.digits < LEAST_DIGITS; decimal.exponent--)
        decimal.digits *= 10;
    return decimal;
}

/* The eight digits of a number below 10^8, one a byte, the first in the lowest. */
static inline uint64_t spread_digits(uint64_t number)
{
    uint64_t fours = number / 10000 | number % 10000 << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t leading = (twos * 103 >> 10) & 0x000f000f000f000f;
    return leading | (twos - 10 * leading) << 8;
}

/* Fills DIGITS bytes, and returns how many are left without the zeros that end them. The first is no zero. */
static inline int write_digits(uint64_t digits, char *out)
{
    uint64_t nine = digits / 100000000;
    uint64_t middle = spread_digits(nine % 100000000), last = spread_digits(digits % 100000000);
    out[0] = (char)('0' + nine / 100000000);
    store_word(out + 1, middle + ZEROS);
    store_word(out + 9, last + ZEROS);
    uint64_t ending = last ? last : middle;
    return (last ? 17 : 9) - __builtin_clzll(ending | 1) / 8 - !ending;
}

/* Copies of a fixed size are the fast ones. Zeros on both sides pad fractions and whole numbers. */
enum { LEAD = 8, SPAN = 24, MOST_WHOLE = 20 };

/* A finite number as `count` digits from padded[LEAD] on, with the point after `whole` of them. */
typedef struct {
    char padded[LEAD + 2 * SPAN];
    int count, whole;
} DigitString;

static inline void spell(double size, DigitString *spelling)
{
    memset(spelling->padded, '0', sizeof spelling->padded);
    spelling->count = spelling->whole = 1;
    if (size == 0)
        return;
    Decimal decimal;
    if (!shorten_exactly(size, &decimal))
        decimal = shorten_by_trial(size);
    bool short_by_one = decimal.digits < LEAST_DIGITS;
    spelling->count =
        write_digits(decimal.digits * (1 + 9 * (uint64_t)short_by_one), spelling->padded + LEAD);
    spelling->whole = DIGITS - short_by_one + decimal.exponent;
}

/* Returns the end of the text, which has no NUL. */
static inline char *lay_out(const DigitString *spelling, char *at)
{
    const char *digits = spelling->padded + LEAD;
    int count = spelling->count, whole = spelling->whole;
    if (whole > MOST_WHOLE || whole < -5)
        return at + snprintf(at, NUMBER_ROOM - 1, "%c%s%.*se%d", *digits, count > 1 ? "." : "", count - 1,
                             digits + 1, whole - 1);
    int before = whole > 1 ? whole : 1, after = count - whole;
    memcpy(at, digits + whole - before, SPAN);
    at[before] = '.';
    memcpy(at + before + 1, digits + whole, SPAN);
    return at + before + (after > 0 ? after + 1 : 0);
}

size_t number_write(double value, char *out)
{
    if (!isfinite(value))
        return (size_t)snprintf(out, NUMBER_ROOM, "%g", value);
    DigitString spelling;
    spell(fabs(value), &spelling);
    *out = '-';
    char *end = lay_out(&spelling, out + (value < 0));
    *end = '\0';
    return (size_t)(end - out);
}

/*
 * The quick way for a value from 0.000001 to below 10^8 with at most seven decimals, as measured traffic
 * mostly is. Two decimals of at most 15 digits never round to the same double, so one that reads back is the
 * shortest. Returns the end of the text, or NULL.
 */
static inline char *write_short(double value, char *at)
{
    const uint64_t unit = 10000000;
    if (!(value >= 1e-6 && value < 1e8))
        return NULL;
    uint64_t scaled = (uint64_t)(int64_t)(value * 1e7 + 0.5), whole = scaled / unit;
    if ((double)(int64_t)scaled / 1e7 != value)
        return NULL;
    uint64_t head = spread_digits(whole), tail = spread_digits(scaled - whole * unit);
    int leading = __builtin_ctzll(head | 1ULL << 56) / 8;
    store_word(at, (head + ZEROS) >> 8 * leading);
    at += 8 - leading;
    store_word(at, tail + ZEROS - ('0' - '.'));
    return at + (tail ? 8 - __builtin_clzll(tail) / 8 : 0);
}

/* Spelling a batch before laying it out lets the processor work on several numbers at once. */
static char *write_batch(const double *values, int count, char *at)
{
    DigitString spellings[BATCH];
    for (int i = 0; i < count; i++)
        spell(values[i], &spellings[i]);
    for (int i = 0; i < count; i++) {
        *at = '\t';
        at = lay_out(&spellings[i], at + 1);
    }
    return at;
}

size_t number_write_fields(const double *values, int count, char *out)
{
    char *at = out;
    for (int done = 0, misses = 0; done < count;) {
        *at = '\t';
        char *end = write_short(values[done], at + 1);
        misses = end || values[done] == 0 ? 0 : misses + 1;
        int size = misses < BATCH / 2 ? 1 : count - done < BATCH ? count - done : BATCH;
        at = end ? end : write_batch(values + done, size, at);
        done += size;
    }
    return (size_t)(at - out);
}

NumberText number_exact(double value)
{
    NumberText number;
    number_write(value, number.text);
    return number;
}

NumberText number_brief(double value)
{
    NumberText number;
    if (fabs(value) >= 1e6 && fabs(value) < 1e15)
        snprintf(number.text, sizeof number.text, "%.0f", value);
    else
        snprintf(number.text, sizeof number.text, "%.7g", value);
    return number;
}
