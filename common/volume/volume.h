/* Routing for a whole polytope of traffic. This is the way in for tools. */
#ifndef VOLUME_VOLUME_H
#define VOLUME_VOLUME_H

#include <stdio.h>

#include "stream/stream.h"
#include "volume/master.h"

/* Zeroed, it asks for the cheapest robust routing of the hull. The paths may be NULL. */
typedef struct {
    Scheme scheme;
    PolytopeKind polytope;
    Objective objective;
    double budget;
    double overflow;    /* 0 for no overflow arcs */
    bool non_dominated; /* svo's thresholds come from the matrices that none exceeds */
    bool force;         /* accept a series whose reduction does not hold here */
    const char *hose_path, *constraints_path, *thresholds_path;
    const char *model_path; /* where to write the compact model */
} VolumeRules;

/* Whether the rules give only a lower bound, with no routing. */
static inline bool volume_is_bound(const VolumeRules *rules)
{
    return rules->scheme == SCHEME_DYNAMIC && rules->polytope != POLYTOPE_HULL;
}

/*
 * Replaces the stream's plan with a volume plan, keeping what it has bought. Fails with STATUS_NO where no
 * routing fits, and with STATUS_STOPPED where none was found in time.
 */
bool volume_plan(Stream *stream, const VolumeRules *rules, const Limits *limits, Error *error);

#endif
