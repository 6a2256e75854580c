/* Whether one set of matrices dominates another, and by what factor. */
#ifndef DOMINATE_COVERS_H
#define DOMINATE_COVERS_H

#include "dominate/judge.h"

/*
 * The set dominates the series once it is scaled by `upper`, and does not when scaled by less than `lower`.
 */
typedef struct {
    double lower, upper;
    int worst; /* the matrix behind `lower` */
} Coverage;

/*
 * Finds the factor, but only down to `enough`: pass DOMINATED where a yes needs no figure. On single paths it
 * finds out only on which side of DOMINATED the factor lies. Both series have the network's pairs.
 */
Coverage covers(const Network *network, const Series *set, const Series *series, DominationRule rule,
                double enough, const Limits *limits);

#endif
