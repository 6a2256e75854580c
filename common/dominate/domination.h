/*
 * The domination test. A matrix's factor is the least total weight of candidates that dominates it: at most
 * 1, and it is dominated. Both bounds on it are proven by plain arithmetic, whatever an LP's accuracy.
 */
#ifndef DOMINATE_DOMINATION_H
#define DOMINATE_DOMINATION_H

#include "base/tolerance.h"
#include "dominate/rule.h"
#include "lp/lp.h"
#include "routing/paths.h"
#include "stream/series.h"

#define DOMINATED (1 + TOLERANCE_DOMINATION)

/* The matrices that may dominate another, each in a slot. Threads can share them while nothing is put. */
typedef struct Candidates Candidates;

/* Takes the matrices at these positions, or else the first `count`. Borrows the network and the series. */
Candidates *candidates_new(const Network *network, const Series *series, DominationRule rule,
                           const int *positions, int count);
void candidates_free(Candidates *candidates);

/* Puts a matrix of the series into the slot, or reads it again after a change. */
void candidates_put(Candidates *candidates, int slot, int matrix);

/* The slots that take part in a test: [0, first) and [resume, end), but for `skip`, which may be -1. */
typedef struct {
    int first, resume, end, skip;
} SlotRange;

static inline SlotRange slots_first(int count)
{
    return (SlotRange){count, count, count, -1};
}

/* A test ends once upper <= target, lower > cutoff, the two meet, or the deadline passes. */
typedef struct {
    double target, cutoff;
    Deadline deadline;
} DominationQuery;

/* Is the factor at most this? Single paths can answer nothing else. */
static inline DominationQuery query_whether(double factor, Deadline deadline)
{
    return (DominationQuery){factor, factor, deadline};
}

/* What is the factor? */
static inline DominationQuery query_factor(Deadline deadline)
{
    return (DominationQuery){0, INFINITY, deadline};
}

/* Bounds on the factor. Empty when zeroed. Release with free(mix.at). */
typedef struct {
    double lower; /* by prices on the pairs; INFINITY where no weight would do */
    double upper; /* by the mix; INFINITY where there is none */
    Terms mix;    /* positions in the series, with weights that sum to `upper` */
} DominationProof;

/* Working space for one thread. It borrows the candidates. No run depends on an earlier one. */
typedef struct DominationTest DominationTest;

DominationTest *domination_test_new(const Candidates *candidates);
void domination_test_free(DominationTest *test);

void domination_run(DominationTest *test, const double *matrix, SlotRange among, DominationQuery query,
                    DominationProof *proof);

/* After a convex test, by pair: the prices that prove `lower`. Under them no candidate scores more than 1. */
const double *domination_weights(const DominationTest *test);

/*
 * After a convex dynamic test with a finite `upper`: the routing on the mix, in no particular order, on
 * graph_of_pairs. It is empty where the proof was made without paths.
 */
const Paths *domination_paths(const DominationTest *test);

/* Sets `values` to the sum of the mix's matrices, each times its weight. */
void mix_values(const Terms *mix, const Series *series, double *values);

#endif
