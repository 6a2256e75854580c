#include "base/number.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"

/* The powers of five that fit 63 bits. With them 128-bit integers convert everyday numbers exactly. */
enum { MOST_FIVES = 27 };
#define FIVES(k) (k), (k)*5, (k)*25, (k)*125, (k)*625, (k)*3125, (k)*15625
static const uint64_t fives[] = {FIVES(1ULL), FIVES(78125ULL), FIVES(6103515625ULL),
                                 FIVES(476837158203125ULL)};

static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                              1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* digits x 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 Wide;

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

/* Scales the interval of reals that round to `value` to whole numbers, and drops digits while one is left. */
static bool shorten_exactly(double value, Decimal *decimal)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int binary = (int)(bits >> 52) - 1023;
    int places = 16 - (int)floor(binary * 0.30102999566398120);
    int shift = 54 - binary - places;
    if (places < 0 || places > MOST_FIVES || shift < 1)
        return false;
    uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | 1ULL << 52;
    uint64_t five = fives[places], odd = mantissa & 1;
    Wide centre = (Wide)(4 * mantissa) * five;
    Wide below = centre - (Wide)five * (mantissa == 1ULL << 52 ? 1 : 2);
    uint64_t under =
        (uint64_t)((below + odd - 1) >> shift); /* the greatest whole number below the interval */
    uint64_t top = (uint64_t)((centre + 2 * (Wide)five - odd) >> shift);
    uint64_t twice = (uint64_t)(centre >> (shift - 1));
    decimal->exponent = -places;
#define DROP(count, power)                                                                                   \
    if (top / (power) > under / (power)) {                                                                   \
        top /= (power), under /= (power), twice /= (power);                                                  \
        decimal->exponent += (count);                                                                        \
    }
    DROP(16, 10000000000000000U)
    DROP(8, 100000000U)
    DROP(4, 10000U)
    DROP(2, 100U) DROP(1, 10U)
#undef DROP
        uint64_t nearest = (twice + 1) / 2;
    decimal->digits = nearest <= under ? under + 1 : nearest > top ? top : nearest;
    return true;
}
#else
#define divide_exactly(decimal, value) false
#define shorten_exactly(value, decimal) false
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

static Decimal shorten_by_trial(double value)
{
    char text[NUMBER_ROOM];
    int places = 0;
    for (;; places++) {
        snprintf(text, sizeof text, "%.*e", places, value);
        if (places == 16 || strtod(text, NULL) == value)
            break;
    }
    Decimal decimal = {0, 0};
    const char *c = scan_digits(text, &decimal.digits);
    if (*c == '.')
        c = scan_digits(c + 1, &decimal.digits);
    decimal.exponent = (int)strtol(c + 1, NULL, 10) - places;
    return decimal;
}

/* Writes the digits so that they end just before `end`, and returns where they start. */
static char *write_digits(uint64_t digits, char *end)
{
#define PAIRS(a) a "0" a "1" a "2" a "3" a "4" a "5" a "6" a "7" a "8" a "9"
    static const char pairs[] = PAIRS("0") PAIRS("1") PAIRS("2") PAIRS("3") PAIRS("4") PAIRS("5") PAIRS("6")
        PAIRS("7") PAIRS("8") PAIRS("9");
#undef PAIRS
    for (; digits >= 100; digits /= 100)
        memcpy(end -= 2, pairs + 2 * (digits % 100), 2);
    memcpy(end - 2, pairs + 2 * digits, 2);
    return end - (digits < 10 ? 1 : 2);
}

size_t number_write(double value, char *out)
{
    if (value == 0) {
        memcpy(out, "0", 2);
        return 1;
    }
    if (!isfinite(value))
        return (size_t)snprintf(out, NUMBER_ROOM, "%g", value);
    char *at = out;
    if (value < 0)
        *at++ = '-';
    Decimal decimal;
    if (!shorten_exactly(fabs(value), &decimal))
        decimal = shorten_by_trial(fabs(value));
    /* Copies of a fixed size are the fast ones. The zeros after the digits also pad whole numbers. */
    enum { SPAN = 20 };
    char padded[3 * SPAN];
    memset(padded, '0', sizeof padded);
    const char *digits = write_digits(decimal.digits, padded + SPAN);
    int count = (int)(padded + SPAN - digits), whole = count + decimal.exponent;
    if (whole > SPAN || whole < -5) {
        at += snprintf(at, NUMBER_ROOM - 1, "%c%s%.*se%d", *digits, count > 1 ? "." : "", count - 1,
                       digits + 1, whole - 1);
    } else if (whole <= 0) {
        memcpy(at, "0.00000", 8);
        memcpy(at + 2 - whole, digits, SPAN);
        at += 2 - whole + count;
    } else {
        memcpy(at, digits, SPAN);
        at += whole;
        if (count > whole) {
            *at++ = '.';
            memcpy(at, digits + whole, SPAN);
            at += count - whole;
        }
    }
    *at = '\0';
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
