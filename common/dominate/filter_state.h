/* What the exact filter (dominant.c) and the further thinning under a tolerance (thin.c) share. */
#ifndef DOMINATE_FILTER_STATE_H
#define DOMINATE_FILTER_STATE_H

#include "base/message.h"
#include "dominate/candidates.h"
#include "dominate/dominant.h"
#include "dominate/workers.h"

typedef struct {
    const Series *series;
    Deadline deadline;
    Candidates *candidates; /* the kept matrices fill its first slots */
    int kept;
    TestWorkers workers;
    Progress progress;

    DominationProof *proofs; /* by matrix */
    bool *dropped;           /* by matrix */
    Ints drops; /* in order. The proof of each names only matrices that are kept or dropped later */
} DominantFilter;

void filter_drop(DominantFilter *filter, int matrix);

/* Drops kept matrices while the rest, times `factor`, dominate them all. False if the deadline stopped it. */
bool filter_thin(DominantFilter *filter, double factor);

#endif
