/* What a plan's `install` records cost. */
#ifndef STREAM_PRICE_H
#define STREAM_PRICE_H

#include "stream/plan.h"

/*
 * The least that the link asks for one such install, or INFINITY where it has nothing of the kind. With
 * `linear`, any amount sells at the best price a unit.
 */
double install_price(const Link *link, const Install *install, bool linear);

#endif
