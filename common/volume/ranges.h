/* Settles a polytope: its facets, whether it is empty, and each pair's true range. */
#ifndef VOLUME_RANGES_H
#define VOLUME_RANGES_H

#include "rules/polytope.h"

/* Fails where the polytope is empty. */
bool polytope_settle(Polytope *polytope, Error *error);

/* The same, but fails with STATUS_STOPPED at the deadline. Only inequalities with a negative coefficient take
 * long. */
bool polytope_settle_by(Polytope *polytope, Deadline deadline, Error *error);

/*
 * Raises `low` to each pair's least value over the matrices that no other exceeds in every entry. A load that
 * never falls as traffic grows has the same maximum as before. Not for a hull. Where a cut has a negative
 * coefficient, `low` may stay below that value.
 */
void polytope_drop_dominated(Polytope *polytope);

#endif
