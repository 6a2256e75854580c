/* Decimal numbers that survive a write and a read exactly. No tool sets a locale, so the point is ".". */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { NUMBER_ROOM = 48, NUMBER_PADDING = 8 };

/*
 * Reads a finite decimal number at `text`, correctly rounded. Returns the first byte after it, or NULL where
 * there is none: "nan", "inf" and an overflow are not numbers, and "0x1" ends after its zero.
 */
const char *number_scan(const char *text, double *value);

/* The same, and faster, where NUMBER_PADDING bytes may be read past the end of the text. */
const char *number_scan_padded(const char *text, double *value);

/* Like number_scan, for a whole string. */
bool number_parse(const char *text, double *value);
bool number_parse_int(const char *text, int *value);

/* Why `text` is no traffic value, capacity or price ("is negative", ...), or NULL with *value set. */
const char *number_parse_amount(const char *text, double *value);

/*
 * Writes the fewest digits that read back as `value`, and a NUL, into NUMBER_ROOM bytes. Returns the length.
 */
size_t number_write(double value, char *out);

/* A tab and a number for each value, which is finite and not negative. Needs NUMBER_ROOM bytes for each. */
size_t number_write_fields(const double *values, int count, char *out);

/* For use within one expression: printf("%s", number_exact(x).text). */
typedef struct {
    char text[NUMBER_ROOM];
} NumberText;

NumberText number_exact(double value);

/* For people: about seven significant digits, and whole numbers in full. */
NumberText number_brief(double value);

#endif
