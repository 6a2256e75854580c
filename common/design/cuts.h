/*
 * The inequalities that separators and constraint handlers share. Each function looks at the worker's present
 * point, and puts the violated cuts that it finds in the pool. Every cut holds for every feasible design,
 * wherever in the tree it was found.
 */
#ifndef DESIGN_CUTS_H
#define DESIGN_CUTS_H

#include "design/worker.h"

/* Bits of DesignRules.left_out, in the order of design_cut_families. */
typedef enum {
    FAMILY_METRIC,
    FAMILY_STRENGTHENED,
    FAMILY_CUT_SET,
    FAMILY_PARTITION,
    FAMILY_BAND,
    FAMILY_GUB_COVER,
    FAMILY_MIR,
    FAMILY_GOMORY
} CutFamily;

static inline bool family_is_on(const DesignWorker *worker, CutFamily family)
{
    return !(worker->problem->rules.left_out >> family & 1);
}

/* sum over these links' offers of value x count >= need. Values are not negative, and rise along a link. */
typedef struct {
    Ints links;
    double *value; /* by offer; set only for those links */
    double need;
    const Terms *weights; /* if set: the metric's, by which a link's load column may stand for its offers */
} Knapsack;

/* ---- cut_rows.c ---- */

/* As mip_submit_cut, for a row over the counts of these links' offers, with a value for each offer. */
bool cut_submit_counts(DesignWorker *worker, const Ints *links, const double *value, double lower,
                       bool always);

/* Nonnegative values: takes for each link its set-up column instead, where that asks more. */
bool cut_submit_cover(DesignWorker *worker, const Knapsack *cover, bool always);

/* At least `least` of these links must have capacity. */
bool cut_submit_open(DesignWorker *worker, const Ints *links, int least);

/* A metric inequality of the normal state, on the load columns. */
void cut_submit_loads(DesignWorker *worker, const MetricInequality *metric, bool always);

/* ---- cut_round.c ---- */

/* The rounding of `value` in a row whose right-hand side has the fractional part `part`. */
static inline double mir(double value, double part)
{
    double whole = floor(value);
    return value - whole >= part ? whole + 1 : whole + (value - whole) / part;
}

/* False where installed capacity meets the metric already. Otherwise free the result with knapsack_free. */
bool knapsack_of_metric(const DesignWorker *worker, const MetricInequality *metric, Knapsack *knapsack);
void knapsack_free(Knapsack *knapsack);

/*
 * Submits the best mixed-integer rounding, and for explicit capacities the band and GUB cover inequalities.
 */
void cut_knapsack(DesignWorker *worker, const Knapsack *knapsack);

/*
 * Submits the metric, strengthened, and its roundings. With `always` the metric itself is kept in any case.
 */
void cut_metric(DesignWorker *worker, const MetricInequality *metric, bool always);

/* ---- cut_lengths.c ---- */

/* After a no from the oracle, and before its cuts are taken. */
void cut_rounded_lengths(DesignWorker *worker);

/* ---- cut_band.c, cut_cover.c ---- */

void cut_band(DesignWorker *worker, const Knapsack *knapsack);
void cut_gub_cover(DesignWorker *worker, const Knapsack *knapsack);

#endif
