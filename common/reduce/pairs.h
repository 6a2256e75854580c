/*
 * A matrix that carries others may be smaller if it can use pairs that the series does not have, as a hub
 * does. This offers such pairs, and afterwards declares those that were used.
 */
#ifndef REDUCE_PAIRS_H
#define REDUCE_PAIRS_H

#include "stream/network.h"
#include "stream/series.h"

/*
 * The network with more pairs at the end: all that join nodes with traffic, and that its links, if it has
 * any, connect. It adds none where those would be over ten thousand. It borrows all but the pairs.
 */
Network pairs_widen(const Network *network, const Series *series);
void pairs_free(Network *widened);

/* Declares in `network` the new pairs on which the series has traffic, and takes the others out of it. */
void pairs_adopt(Network *network, const Network *widened, Series *series);

/* Gives each matrix this many pairs: it loses those at the end, or gains some without traffic. */
void series_set_width(Series *series, int width);

#endif
