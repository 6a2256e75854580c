/* Rates of growth by node or pair, from the CSV file that tm-grow(1) describes. */
#ifndef YEARS_RATES_H
#define YEARS_RATES_H

#include "stream/network.h"

/* Reads "0.35" or "35%". Fails on a rate of -1 or less. */
bool rate_parse(const char *text, double *rate, Error *error);

/* Fills in a rate for each pair, and NAN for a pair that no row applies to. */
bool rates_read(const char *path, const Network *network, double *rates, Error *error);

#endif
