/*
 * On undirected links, traffic from A to B and from B to A can be routed as one demand at no loss, provided
 * that routes may split and may follow each matrix. That halves the routing work.
 */
#ifndef DESIGN_FOLD_H
#define DESIGN_FOLD_H

#include "design/design.h"

typedef struct {
    Network network; /* borrows all but its pairs from the original */
    Series series;   /* borrows the labels */
    const Series *original;
    Ints forward, backward; /* by folded pair: the original ones; `backward` may be -1 */
} Fold;

/* False, with nothing to free, where folding would lose something or gain nothing. */
bool fold_make(Fold *fold, const Network *network, const Series *series, const DesignRules *rules);
void fold_free(Fold *fold);

/* Turns routes of the folded pairs into routes of the original ones. */
void fold_restore_routes(const Fold *fold, Plan *plan);

#endif
