/*
 * Test cases by the recipe of Zotkiewicz and Ben-Ameur, "Volume-oriented routing and its modifications",
 * section 7. The matrices lie in the polytope and reach all its limits, so route-vo derives that very
 * polytope from them.
 */
#ifndef VOLUME_INSTANCE_H
#define VOLUME_INSTANCE_H

#include "rules/polytope.h"
#include "stream/stream.h"

typedef struct {
    PolytopeKind polytope; /* not a plain hose */
    int active;            /* nodes that have traffic */
    int points;            /* of a hull */
    int budget;            /* of a budget set */
    double congestion;     /* the least under robust routing; the traffic is scaled to it */
    double capacity;       /* of each link, where the network has none installed */
} InstanceRecipe;

/* Replaces the stream's pairs and matrices. Fails with STATUS_NO where two active nodes have no path. */
bool instance_generate(Stream *stream, const InstanceRecipe *recipe, const Limits *limits, Error *error);

#endif
