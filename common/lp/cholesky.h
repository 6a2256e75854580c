/*
 * L D L' of a sparse symmetric matrix whose pivots have known signs. The caller gives the order, and the
 * blocks of unknowns that are to be treated as dense.
 */
#ifndef LP_CHOLESKY_H
#define LP_CHOLESKY_H

#include "base/deadline.h"
#include "base/memory.h"

typedef struct Cholesky Cholesky;

/* Sets of unknowns, any two of one set may have an entry: set i is members[starts[i] .. starts[i + 1]). */
typedef struct {
    Ints starts, members;
} Cliques;

/* Unknowns are eliminated from 0 up; neighbours with the same value in `block` go together. */
Cholesky *cholesky_new(int size, const int *block, const Cliques *cliques);
void cholesky_free(Cholesky *cholesky);

/* Where the entry of two unknowns of a clique, or of the diagonal, lies among the values. */
size_t cholesky_place(const Cholesky *cholesky, int one, int other);

/* Returns the values, all 0, for the caller to add the matrix to. */
double *cholesky_clear(Cholesky *cholesky);

/* Pivots are kept from 0, so refine a solution that matters. False where the deadline cut it short. */
bool cholesky_factor(Cholesky *cholesky, const bool *negative, Deadline deadline);

/* Replaces a right-hand side with the solution. */
void cholesky_solve(Cholesky *cholesky, double *values);

#endif
