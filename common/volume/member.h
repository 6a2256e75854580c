/* Whether a matrix lies in a polytope. */
#ifndef VOLUME_MEMBER_H
#define VOLUME_MEMBER_H

#include "rules/polytope.h"

/* Borrows the polytope. Release with membership_free. */
typedef struct {
    const Polytope *polytope;
    Index points; /* of a hull */
} Membership;

Membership membership_new(const Polytope *polytope);
void membership_free(Membership *membership);

/* To within TOLERANCE_CHECK. Otherwise STATUS_NO, with what the matrix breaks. */
bool membership_test(const Membership *membership, const double *matrix, Error *error);

#endif
