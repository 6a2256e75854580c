/* Finds quantile cuts for splittable dynamic routing, which hold under every other routing too. */
#ifndef DESIGN_COVERAGE_SEPARATE_H
#define DESIGN_COVERAGE_SEPARATE_H

#include "design/coverage_cuts.h"
#include "routing/oracle.h"

typedef struct {
    QuantileCuts cuts;
    Oracle *oracle;
    bool *usable; /* by link */
} QuantileSeparator;

/* Its first cut has the links' prices for weights. It must stay where it is until it is freed. */
void quantile_separator_make(QuantileSeparator *separator, const DesignProblem *problem, int uncovered,
                             const Limits *limits);
void quantile_separator_free(QuantileSeparator *separator);

/* In operations. */
double quantile_separator_work(const QuantileSeparator *separator);

/* Adds the cuts around single nodes. */
void quantile_separator_add_nodes(QuantileSeparator *separator);

/*
 * Whether the capacities, by link, fail at most k matrices. A no is one that the cuts now show. It gives up
 * once the work has reached `until`.
 */
OracleStatus quantile_separator_check(QuantileSeparator *separator, const double *capacity, double until);

/* Ranks the matrices, having added the cuts that decide which k fail first as these capacities shrink. */
MatrixRanking quantile_separator_rank(QuantileSeparator *separator, const double *capacity, double until);

#endif
