/* The dominant set: the matrices of a series that the others do not dominate. */
#ifndef DOMINATE_DOMINANT_H
#define DOMINATE_DOMINANT_H

#include "dominate/domination.h"

/* The order of the tests. It changes the time, and not the result. */
typedef enum { FILTER_BY_SIZE, FILTER_AT_RANDOM } FilterOrder;

typedef struct {
    DominationRule rule;
    double tolerance; /* also drop what the kept matrices dominate once they are scaled by 1 + this */
    int most_kept;    /* if positive: give up once more are kept, as at the deadline */
    FilterOrder order;
} FilterRules;

/* Owns its arrays. */
typedef struct {
    Ints kept;        /* positions in the series, ascending. Of equal matrices it has the first */
    int undecided;    /* how many of those stayed without a proof, for lack of time or effort */
    bool stopped;     /* by the deadline or by most_kept */
    double shortfall; /* scaled by this, the kept matrices dominate all. It is 1 without a tolerance */
    int count;
    DominationProof *proofs; /* by matrix. That of a dropped one names only kept ones */
} DominantSet;

/* It cannot fail: at worst it keeps what it could have dropped. */
DominantSet dominant_set(const Network *network, const Series *series, FilterRules rules,
                         const Limits *limits);
void dominant_set_free(DominantSet *set);

/* The kept matrices, in their order. */
Series dominant_series(const Network *network, const Series *series, FilterRules rules, const Limits *limits);

#endif
