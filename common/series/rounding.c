#include "series/rounding.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"

double round_to_digits(double value, int digits)
{
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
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
