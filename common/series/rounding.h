/* Rounding to decimal digits, so that made-up and converted values are short in the stream. */
#ifndef SERIES_ROUNDING_H
#define SERIES_ROUNDING_H

/* To at most 15 significant digits. A value too large or small for exact powers of ten stays as it is. */
double round_to_digits(double value, int digits);

/* The short decimal that one inexact product or quotient missed, if there is one; else the value itself. */
double round_off_noise(double value);

#endif
