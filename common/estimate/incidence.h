/* The matrix A that turns a traffic matrix into the counters' readings, and linear systems in A W A'. */
#ifndef ESTIMATE_INCIDENCE_H
#define ESTIMATE_INCIDENCE_H

#include "estimate/counters.h"
#include "igp/shares.h"
#include "lp/cholesky.h"

/*
 * Pair k has terms[start[k] .. start[k + 1]), each a counter and the share of the pair that it sees, by
 * rising counter. A pair that can have no traffic has none. Owns its arrays.
 */
typedef struct {
    int pair_count, counter_count;
    int *start;
    Terms terms;
} Incidence;

Incidence incidence_new(const Network *network, const Graph *graph, const RoutingMatrix *routing,
                        const Counters *counters);
void incidence_free(Incidence *incidence);

/* readings = A values */
void incidence_apply(const Incidence *incidence, const double *values, double *readings);

/* The pair's entry of A' multipliers. */
static inline double incidence_sum(const Incidence *incidence, int pair, const double *multipliers)
{
    double sum = 0;
    for (int i = incidence->start[pair]; i < incidence->start[pair + 1]; i++)
        sum += incidence->terms.at[i].value * multipliers[incidence->terms.at[i].index];
    return sum;
}

/* The normal equations of one thread. */
typedef struct {
    const Incidence *incidence;
    Cholesky *cholesky;
    size_t *diagonal_places; /* by counter; the rest of its column follows */
    bool *negative;
} NormalEquations;

NormalEquations normal_equations_new(const Incidence *incidence);
void normal_equations_free(NormalEquations *equations);

/*
 * Factors A diag(weights) A' + diag(variances), for cholesky_solve. A counter whose variance is INFINITY
 * takes no part: its entry of a solution is 0.
 */
void normal_equations_factor(NormalEquations *equations, const double *weights, const double *variances);

#endif
