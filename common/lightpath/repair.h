/*
 * Mends a routing that overloads some lightpaths, without an LP. Traffic moves off overloaded lanes, and a
 * lane that stays overloaded gets dearer, until the pairs with a way round it give way. It proves only "yes".
 */
#ifndef LIGHTPATH_REPAIR_H
#define LIGHTPATH_REPAIR_H

#include "lightpath/mesh.h"
#include "routing/paths.h"

typedef struct Repair Repair;

/* Working space for one thread. Borrows the mesh. */
Repair *repair_new(const Mesh *mesh, bool unsplittable, uint64_t seed);
void repair_free(Repair *repair);

typedef struct {
    const double *lightpaths; /* by lane */
    const double *volumes; /* a row for each pair, with its traffic in each matrix that shares the routing */
    int width;             /* of such a row */
    const Paths *start;    /* pairs that it lacks get a path */
    int patience;          /* path searches without progress before giving up */
} RepairJob;

typedef enum { REPAIR_NEEDLESS, REPAIR_DONE, REPAIR_STUCK } RepairOutcome;

/* Adds about the nanoseconds that it takes to *work. */
RepairOutcome repair_run(Repair *repair, const RepairJob *job, double *work);

/* Sets `routing`, which may be the start, to where the last run ended: overloads and all, if it was stuck. */
void repair_routing(const Repair *repair, Paths *routing);

/* By lane, after a run: the greatest load, and how often the lane was found overloaded. */
const double *repair_peaks(const Repair *repair);
const double *repair_pressures(const Repair *repair);

#endif
