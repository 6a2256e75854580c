/* Reading numbers. */
#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/decimal.h"
#include "base/limits.h"

#ifdef __SIZEOF_INT128__
/* The quotient keeps over 60 bits and a sticky last one, so converting it rounds just once. */
static bool divide_exactly(Decimal decimal, double *value)
{
    if (decimal.exponent > 0 || decimal.exponent < -MOST_FIVES)
        return false;
    uint64_t divisor = fives[-decimal.exponent];
    int shift = 62 + __builtin_clzll(decimal.digits) - __builtin_clzll(divisor);
    if (shift < 0)
        return false;
    Wide dividend = (Wide)decimal.digits << shift;
    uint64_t quotient = (uint64_t)(dividend / divisor);
    quotient |= (Wide)quotient * divisor != dividend;
    uint64_t scale_bits = (uint64_t)(1023 + decimal.exponent - shift) << 52;
    double scale;
    memcpy(&scale, &scale_bits, sizeof scale);
    *value = (double)(int64_t)quotient * scale;
    return true;
}
#else
#define divide_exactly(decimal, value) false
#endif

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *scan_digits(const char *c, uint64_t *digits)
{
    uint64_t sum = *digits;
    for (; is_digit(*c); c++)
        sum = 10 * sum + (uint64_t)(*c - '0');
    *digits = sum;
    return c;
}

static const char *scan_exponent(const char *at, long *exponent)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const char *c = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*c))
        return at;
    long size = 0;
    for (; is_digit(*c); c++)
        if (size < 100000000)
            size = 10 * size + (*c - '0');
    *exponent += at[1] == '-' ? -size : size;
    return c;
}

const char *number_scan(const char *text, double *value)
{
    const char *first = text + (*text == '-' || *text == '+');
    uint64_t digits = 0;
    const char *c = scan_digits(first, &digits);
    long count = c - first, exponent = 0;
    if (*c == '.') {
        const char *fraction = c + 1;
        c = scan_digits(fraction, &digits);
        exponent = fraction - c;
        count -= exponent;
    }
    if (count == 0)
        return NULL;
    c = scan_exponent(c, &exponent);
    if (count > 19)
        for (const char *lead = first; *lead == '0' || *lead == '.'; lead++)
            count -= *lead == '0';
    double size;
    if (count <= 19 && digits == 0)
        size = 0;
    else if (count <= 19 && digits <= 1ULL << 53 && labs(exponent) <= 22)
        size = exponent < 0 ? (double)digits / tens[-exponent] : (double)digits * tens[exponent];
    else if (count > 19 || labs(exponent) > MOST_FIVES ||
             !divide_exactly(((Decimal){digits, (int)exponent}), &size))
        size = strtod(first, NULL);
    *value = *text == '-' && size != 0 ? -size : size;
    return isfinite(size) ? c : NULL;
}

/* How many of the word's bytes are digits, from the first on. The word has had ZEROS taken out. */
static int count_digits(uint64_t word)
{
    uint64_t others = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
    return others ? __builtin_ctzll(others) / 8 : 8;
}

/* The number that the first `count` digits of the word make, from 1 to 8 of them. */
static uint64_t gather_digits(uint64_t word, int count)
{
    word <<= 64 - 8 * count;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    return (word * 10000 + (word >> 32)) & 0xffffffff;
}

const char *number_scan_padded(const char *text, double *value)
{
    uint64_t head = load_word(text) ^ ZEROS;
    int whole = count_digits(head);
    if (whole == 0 || text[whole] != '.')
        return number_scan(text, value);
    uint64_t tail = load_word(text + whole + 1) ^ ZEROS;
    int places = count_digits(tail);
    const char *end = text + whole + 1 + places;
    if (places == 0 || whole + places > 15 || is_digit(*end) || (*end | ' ') == 'e')
        return number_scan(text, value);
    uint64_t digits = gather_digits(head, whole) * (fives[places] << places) + gather_digits(tail, places);
    *value = (double)(int64_t)digits / tens[places];
    return end;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);
    return end && !*end;
}

bool number_parse_int(const char *text, int *value)
{
    double real;
    if (!number_parse(text, &real) || real != floor(real) || fabs(real) > INT_MAX)
        return false;
    *value = (int)real;
    return true;
}

const char *number_parse_amount(const char *text, double *value)
{
    if (!number_parse(text, value))
        return *text ? "is not a number" : "is empty";
    if (*value < 0)
        return "is negative";
    return *value > MAX_VALUE ? "is above the limit of 1e100" : NULL;
}
