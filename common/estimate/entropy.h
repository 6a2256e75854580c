/*
 * The traffic matrix that fits one interval's counters and is otherwise nearest to a prior p, in relative
 * entropy. With a volatility w for each pair and a tiny variance v for each reading b:
 *
 *     minimise  sum over pairs (x log(x / p) - x + p) / w  +  sum over counters (A x - b)^2 / 2 v
 *
 * Newton's method solves the dual, in which x = p exp(w A' y). Where every w is 1 and the counters agree,
 * this is the maximum-entropy matrix, to which iterative proportional fitting tends.
 */
#ifndef ESTIMATE_ENTROPY_H
#define ESTIMATE_ENTROPY_H

#include "estimate/incidence.h"

/* The working space of one thread. */
typedef struct EntropyFit EntropyFit;

EntropyFit *entropy_fit_new(const Incidence *incidence);
void entropy_fit_free(EntropyFit *fit);

/*
 * A reading of NAN is missing. Only the prior's proportions count, and it is positive for each pair that a
 * counter sees. `volatility` may be NULL. A counter that contradicts the others gets less weight.
 */
void entropy_fit_solve(EntropyFit *fit, const double *readings, const double *prior, const double *volatility,
                       double *values);

#endif
