/* The neighbourhood of a design routed by the IGP. */
#ifndef DESIGN_IGP_MOVES_H
#define DESIGN_IGP_MOVES_H

#include "base/random.h"
#include "design/igp_search.h"

/* It borrows the design that it is to change: its metrics, and their loads. */
typedef struct {
    const IgpSearch *search;
    bool chooses_metrics;
    Random *random;
    const double *metric;
    const TrackedSet *tracked;
    Ints candidates, optional; /* links */

    MetricChange move[MOST_METRIC_CHANGES]; /* the last proposal */
    int move_size;
} DesignMover;

DesignMover design_mover_new(const IgpSearch *search, bool chooses_metrics, Random *random,
                             const double *metric, const TrackedSet *tracked);
void design_mover_free(DesignMover *mover);

/* One link opens, closes or changes its metric, and often one or two beside it do too. */
void design_mover_propose(DesignMover *mover);

#endif
