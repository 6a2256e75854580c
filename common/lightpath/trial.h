/*
 * Do these lightpaths carry the series? A trial keeps the hard matrices, those that have mattered so far,
 * each with its last routing. It tries that routing, then a repair, and only then an LP. The other matrices
 * are looked at only when a topology is about to be accepted. Not for unsplittable static routing.
 */
#ifndef LIGHTPATH_TRIAL_H
#define LIGHTPATH_TRIAL_H

#include "lightpath/repair.h"
#include "lightpath/topology.h"
#include "routing/rmp.h"
#include "stream/claim.h"

/* Why a topology failed: one that works has a sum of length x lightpaths of at least `need`. */
typedef struct {
    double *lengths; /* by lane */
    double need;
    bool proven; /* otherwise it is a guess, from where the repair was stuck */
} Objection;

/* Owns its arrays, and borrows the mesh. */
typedef struct {
    const Mesh *mesh;
    RoutingModel model;
    Deadline deadline;
    int patience; /* of a repair */
    bool use_lp;
    bool thorough; /* the caller may set it where a routing is known to exist, and worth any search */

    Ints hard;       /* the one that failed last comes first */
    bool *is_hard;   /* by matrix */
    Paths *routings; /* by matrix, for the hard ones; with static routing only the first */
    Reals columns;   /* with static routing: the hard matrices, as RepairJob.volumes */
    Repair *repair;
    RestrictedMaster *rmp;
    Paths attempt;

    Objection objection; /* after a "no" */
    double *usage;       /* after a "yes", by lane: between its mean and its greatest load */
    double work;         /* in about nanoseconds, but counted, not measured */
} Trial;

/* The routings of `start` are the first to be tried. */
Trial trial_new(const Mesh *mesh, RoutingModel model, const Topology *start, uint64_t seed,
                Deadline deadline);
void trial_free(Trial *trial);

/* Whether the lightpaths were shown to carry the hard matrices. */
bool trial_passes(Trial *trial, const double *lightpaths);

/*
 * After trial_passes: routes the whole series, starting from the routings of `near`, and fills in `result`.
 * A matrix that does not fit becomes hard, and then the solution is false, unless `grow` lets it add
 * lightpaths. It is false too where the deadline passes long before the end.
 */
bool trial_complete(Trial *trial, const double *lightpaths, const Topology *near, bool grow,
                    Topology *result);

/* Goes back to the routings of this topology. */
void trial_restore(Trial *trial, const Topology *topology);

#endif
