#include "series/rounding.h"

#include <float.h>
#include <math.h>

#include "base/decimal.h"
#include "base/memory.h"

double round_to_digits(double value, int digits)
{
    if (!(value > 1e-22 && value < 1e22))
        return value;
    int binary;
    frexp(value, &binary);
    int places = digits - 1 - (((binary - 1) * 30103 + 10000000) / 100000 - 100); /* may be one too many */
    if (places >= LENGTH(tens) || -places + 1 >= LENGTH(tens))
        return value;
    if ((places < 0 ? value / tens[-places] : value * tens[places]) >= tens[digits])
        places--;
    return places < 0 ? rint(value / tens[-places]) * tens[-places]
                      : rint(value * tens[places]) / tens[places];
}

double round_off_noise(double value)
{
    double rounded = round_to_digits(value, 13);
    return fabs(rounded - value) <= DBL_EPSILON * value ? rounded : value;
}
