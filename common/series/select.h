/* Choosing some of the matrices. */
#ifndef SERIES_SELECT_H
#define SERIES_SELECT_H

#include "stream/stream.h"

typedef struct {
    /* Each a time, a label or a position from 1, and inclusive; NULL leaves that end open. */
    const char *from, *to;

    /* Drops a matrix whose total is more than this many times the median of that range. 0 drops none. */
    double outlier_factor;

    /* Drops the spikes and dips beside gaps, as series/survey.h finds them. */
    bool drop_spikes;
} Selection;

/*
 * Keeps the chosen matrices in their order, as a new baseline, and closes gaps in the cluster numbers.
 * Changes nothing where all are chosen, and fails where none is.
 */
bool select_matrices(Stream *stream, Selection selection, Error *error);

#endif
