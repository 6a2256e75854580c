/* Whether one set of matrices dominates another, and by what factor. */
#ifndef DOMINATE_COVERS_H
#define DOMINATE_COVERS_H

#include "dominate/domination.h"

/*
 * The set dominates the series once it is scaled by `upper`, and does not when scaled by less than `lower`.
 */
typedef struct {
    double lower, upper;
    int worst; /* the matrix behind `lower` */
} CoverFactor;

/*
 * Finds the factor, but only down to `target`: pass DOMINATED where a yes needs no figure. On single paths it
 * finds out only on which side of DOMINATED the factor lies. Both series have the network's pairs.
 */
CoverFactor covers(const Network *network, const Series *set, const Series *series, DominationRule rule,
                   double target, const Limits *limits);

#endif
