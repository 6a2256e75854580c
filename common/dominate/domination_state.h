/* Private to the domination test: what its methods share. */
#ifndef DOMINATE_DOMINATION_STATE_H
#define DOMINATE_DOMINATION_STATE_H

#include "dominate/balance.h"
#include "dominate/domination.h"
#include "graph/shortest.h"
#include "lp/packing.h"
#include "routing/greedy.h"
#include "routing/pricer.h"
#include "routing/single.h"

struct DominationTest {
    const Candidates *candidates;
    const double *matrix;
    double *features; /* of that matrix */
    double *weights;  /* by pair */

    /* The test on features. Its mix names slots. */
    Packing packing;
    Ints active;         /* the features that the matrix has: the LP's columns */
    double *row;         /* by column: a candidate's coefficients */
    double *per_feature; /* by column: what turns a feature into its coefficient */
    double *covered;
    double *feature_weights;
    ScoreWeights score_weights;
    DominationProof on_features;

    /* Dynamic routing. */
    Greedy *greedy;
    Balance *balance;
    Pricer *pricer;
    Single *single;
    Shortest shortest; /* for exact distances: the pricer's favour few hops, which shows over nine orders */
    double *arc_lengths;
    double *capacity, *load, *prices; /* by pair */
    Paths paths, trial, start;
};

bool query_is_answered(DominationQuery query, const DominationProof *proof);

/* Sets the proof's mix from one that names slots, scaled to weigh `upper`. */
void proof_set_mix(DominationProof *proof, const Candidates *candidates, const Terms *slots, double upper);

/* ---- The methods, each in the file of its name. Each narrows the proof down. A mix here names slots. ----
 */

/* Fills in on_features. Under static routing that is the whole test. */
void domination_features(DominationTest *test, SlotRange among, DominationQuery query);

void domination_dynamic(DominationTest *test, SlotRange among, DominationQuery query, DominationProof *proof);
void domination_pairwise(DominationTest *test, SlotRange among, DominationQuery query,
                         DominationProof *proof);

/* A dense LP for small networks, whose proofs have no paths. It starts from a mix, after balancing. */
enum { TRIANGLES_MOST_PAIRS = 400 };
void domination_triangles(DominationTest *test, SlotRange among, const Terms *mix, DominationQuery query,
                          DominationProof *proof);

/* A slower LP that sees every pair, however small. It starts from a mix. */
bool domination_range_is_wide(const DominationTest *test);
void domination_scaled(DominationTest *test, SlotRange among, const Terms *mix, DominationQuery query,
                       DominationProof *proof);

/* ---- Proofs under dynamic routing, in domination_dynamic.c ---- */

/* Routes greedily on a mix, scaled to that weight. True where that proved it. */
bool domination_try_mix(DominationTest *test, const Terms *slots, double weight, const Paths *start,
                        DominationProof *proof);

/*
 * Takes the factor that a mix proves, where test->load is the matrix plus the detours over each pair, and
 * `moved` is what the detours take off each pair.
 */
void domination_take_detours(DominationTest *test, const Terms *slots, const double *moved,
                             DominationProof *proof);

/* Sets `prices` to the distances under these lengths. Returns the matrix's score. */
double domination_set_metric(DominationTest *test, const double *lengths);

/* Finds the candidates that score more than `least` under `prices`, and takes the bound that they prove. */
TopCandidates domination_price(DominationTest *test, SlotRange among, double own, double least,
                               DominationQuery query, DominationProof *proof);

/* The greatest load / capacity, of `count` each. */
double worst_ratio(const double *load, const double *capacity, int count);

#endif
