/* What the exact filter (dominant.c) and the further thinning under a tolerance (thin.c) share. */
#ifndef DOMINATE_FILTER_STATE_H
#define DOMINATE_FILTER_STATE_H

#include "base/message.h"
#include "dominate/dominant.h"
#include "dominate/panel.h"

typedef struct {
    const Series *series;
    Deadline deadline;
    Rivals rivals; /* the kept matrices fill its first slots */
    int kept;
    Panel panel;
    Progress progress;

    Proof *proofs; /* by matrix */
    bool *dropped; /* by matrix */
    Ints drops;    /* in order. The proof of each names only matrices that are kept or dropped later */
} Filter;

void filter_drop(Filter *filter, int matrix);

/* Drops kept matrices while the rest, times `factor`, dominate them all. False if the deadline stopped it. */
bool filter_thin(Filter *filter, double factor);

#endif
