/*
 * One test of domination. A matrix's factor is the least total weight of rivals that dominates it: at most 1,
 * and it is dominated. Both ends of the answer are proven by plain arithmetic, whatever an LP's accuracy.
 */
#ifndef DOMINATE_JUDGE_H
#define DOMINATE_JUDGE_H

#include "base/tolerance.h"
#include "dominate/rivals.h"
#include "lp/lp.h"
#include "routing/paths.h"

#define DOMINATED (1 + TOLERANCE_DOMINATION)

/* A test ends once upper <= enough, lower > hopeless, the two meet, or the deadline passes. */
typedef struct {
    double enough, hopeless;
    Deadline deadline;
} Question;

/* Is the factor at most this? Single paths can answer nothing else. */
static inline Question question_whether(double factor, Deadline deadline)
{
    return (Question){factor, factor, deadline};
}

/* What is the factor? */
static inline Question question_how_much(Deadline deadline)
{
    return (Question){0, INFINITY, deadline};
}

/* Empty when zeroed. Release with free(mix.at). */
typedef struct {
    double lower; /* by weights on the pairs, or a metric; INFINITY where no weight would do */
    double upper; /* by the mix; INFINITY where there is none */
    Terms mix;    /* positions in the series, with weights that sum to `upper` */
} Proof;

typedef struct Judge Judge;

/* Working space for one thread. Borrows the rivals. No test depends on an earlier one. */
Judge *judge_new(const Rivals *rivals);
void judge_free(Judge *judge);

void judge_matrix(Judge *judge, const double *matrix, Among among, Question question, Proof *proof);

/* After a convex test, by pair: what proves `lower`. Under them no rival is worth more than 1. */
const double *judge_weights(const Judge *judge);

/*
 * After a convex dynamic test with a finite `upper`: the routing on the mix, in no particular order. It is
 * empty where the proof was made without paths.
 */
const Paths *judge_paths(const Judge *judge);

/* Sets `values` to the sum of the mix's matrices, each times its weight. */
void mix_values(const Terms *mix, const Series *series, double *values);

#endif
