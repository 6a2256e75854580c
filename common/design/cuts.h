/*
 * The inequalities. Each separator looks at the searcher's present solution, and puts the violated cuts that
 * it finds in the pool. Every cut holds for every design that works, wherever in the tree it was found.
 */
#ifndef DESIGN_CUTS_H
#define DESIGN_CUTS_H

#include "design/search.h"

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
} Family;

static inline bool family_is_on(const Search *search, Family family)
{
    return !(search->problem->rules.left_out >> family & 1);
}

/* sum over these links' offers of value x count >= need. Values are not negative, and rise along a link. */
typedef struct {
    Ints links;
    double *value; /* by offer; set only for those links */
    double need;
} Knapsack;

/* ---- cut_rows.c ---- */

/*
 * Takes search->row >= lower, and clears that. It is kept if the solution violates it, and with `always` even
 * if not. Returns whether it was violated.
 */
bool cut_submit(Search *search, double lower, bool always);

/* The same for a row over the counts of these links' offers, with a value for each offer. */
bool cut_submit_counts(Search *search, const Ints *links, const double *value, double lower, bool always);

/* Nonnegative values: takes for each link its set-up column instead, where that asks more. */
bool cut_submit_cover(Search *search, const Knapsack *cover, bool always);

/* At least `least` of these links must have capacity. */
bool cut_submit_open(Search *search, const Ints *links, int least);

/* ---- cut_round.c ---- */

/* The rounding of `value` in a row whose right-hand side has the fractional part `part`. */
static inline double mir(double value, double part)
{
    double whole = floor(value);
    return value - whole >= part ? whole + 1 : whole + (value - whole) / part;
}

/* False where installed capacity meets the metric already. Otherwise free the result with knapsack_free. */
bool knapsack_of_metric(const Search *search, const Metric *metric, Knapsack *knapsack);
void knapsack_free(Knapsack *knapsack);

/*
 * Submits the best mixed-integer rounding, and for explicit capacities the band and GUB cover inequalities.
 */
void cut_knapsack(Search *search, const Knapsack *knapsack);

/*
 * Submits the metric, strengthened, and its roundings. With `always` the metric itself is kept in any case.
 */
void cut_metric(Search *search, const Metric *metric, bool always);

/* ---- cut_band.c, cut_cover.c ---- */

void cut_band(Search *search, const Knapsack *knapsack);
void cut_gub_cover(Search *search, const Knapsack *knapsack);

/* ---- Separators, each a row in separate.c ---- */

void separate_cut_sets(Search *search);
void separate_partitions(Search *search);
void separate_connectivity(Search *search);
void separate_metrics(Search *search);
void separate_kept_metrics(Search *search);
void separate_linking(Search *search);
void separate_gomory(Search *search);

void cut_sets_free(struct CutSets *sets);

/* ---- cut_load.c: for a model with paths ---- */

/* Adds the capacity rows that the paths violate, and their roundings. Returns how many. */
int cut_loads(Search *search);

/* Hands the LP's whole paths to the carrier. */
void suggest_lp_paths(Search *search);

#endif
