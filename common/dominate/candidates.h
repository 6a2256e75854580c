/*
 * The matrices that may dominate another, each in a slot, with their features: the sums that a dominating
 * mix must match. Under static routing those are the entries; under dynamic routing, each node's traffic out
 * and in. Score tables find the few candidates that weigh most under some prices.
 */
#ifndef DOMINATE_CANDIDATES_H
#define DOMINATE_CANDIDATES_H

#include "base/score_table.h"
#include "dominate/domination.h"
#include "routing/demands.h"

struct Candidates {
    const Network *network;
    const Series *series;
    DominationRule rule;
    Graph
        graph; /* of pairs. One that is not declared has no capacity in any candidate, so it needs no link */
    Demands demands;

    int count, feature_count;
    int *matrix;       /* by slot: its position in the series */
    double *total;     /* by slot */
    double *node_sums; /* by slot and feature; NULL under static routing */
    double *peak;      /* by feature: no less than any candidate's */
    ScoreTable by_feature;
    ScoreTable by_pair; /* only for mixes under dynamic routing */
};

/* The features of any matrix. */
void candidates_describe(const Candidates *candidates, const double *values, double *features);

static inline const double *candidates_row(const Candidates *candidates, int slot)
{
    return series_row(candidates->series, candidates->matrix[slot]);
}

static inline const double *candidates_features(const Candidates *candidates, int slot)
{
    return candidates->node_sums ? candidates->node_sums + (size_t)slot * (size_t)candidates->feature_count
                                 : candidates_row(candidates, slot);
}

/* The first slot from this one on that takes part, or among.end. */
static inline int slots_from(SlotRange among, int slot)
{
    for (;; slot++) {
        if (slot >= among.first && slot < among.resume)
            slot = among.resume;
        if (slot != among.skip || slot >= among.end)
            return slot;
    }
}

/* ---- Pricing: a candidate's score is the sum of its values, each times a weight ---- */

enum { TOP_COUNT = 4 };

/* The candidates with the greatest scores, best first. */
typedef struct {
    Term at[TOP_COUNT];
    int count;
    double most;   /* no candidate that was seen scores more */
    bool complete; /* all were seen */
} TopCandidates;

typedef struct {
    const double *weights;
    bool on_pairs; /* the weights are by pair, and not by feature */
    SlotRange among;
    double least;    /* only greater scores are listed */
    double decisive; /* once some are listed, a score of this much ends the search early */
    bool exact;      /* otherwise the scores that are listed, and `most`, may be 0.1% too high */
} PricingQuery;

/* With a `least` of INFINITY it asks for the greatest score, exactly. */
static inline PricingQuery pricing_query(const double *weights, SlotRange among, double least,
                                         double decisive)
{
    bool exact = isinf(least);
    return (PricingQuery){weights, false, among, exact ? 0 : least, exact ? INFINITY : decisive, exact};
}

/* `room` is working space. */
TopCandidates candidates_price(const Candidates *candidates, PricingQuery query, ScoreWeights *room);

#endif
