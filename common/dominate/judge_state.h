/* Inside a judge: what its tests share. */
#ifndef DOMINATE_JUDGE_STATE_H
#define DOMINATE_JUDGE_STATE_H

#include "dominate/balance.h"
#include "dominate/judge.h"
#include "graph/shortest.h"
#include "lp/packing.h"
#include "routing/greedy.h"
#include "routing/pricer.h"
#include "routing/single.h"

enum { LEADERS = 4, SCAN_BLOCK = 512 };

/* The rivals worth most under some weights, best first. */
typedef struct {
    Term at[LEADERS];
    int count;
    double most;   /* of all that were seen */
    bool complete; /* all were seen */
} Leaders;

struct Judge {
    const Rivals *rivals;
    const double *matrix;
    double *features; /* of that matrix */
    double *weights;  /* by pair */

    /* The test on features. Its mix names slots. */
    Packing packing;
    Ints active; /* the features that the matrix has: the LP's columns */
    double *row, *covered;
    Terms feature_weights;
    Proof on_features;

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

/* Takes in the slots from `first` on, whose worths are given. Leaders are worth more than `least`. */
void leaders_add(Leaders *leaders, const double *worths, int first, int count, double least);

/* Where a block of at most `size` slots that starts at this one ends. It holds none that stays out. */
int among_block_end(Among among, int slot, int size);

bool question_is_answered(Question question, const Proof *proof);

/* Sets the proof's mix from one that names slots, scaled to weigh `upper`. */
void proof_set_mix(Proof *proof, const Rivals *rivals, const Terms *slots, double upper);

/* judge_features.c: fills in on_features. Under static routing that is the whole test. */
void judge_features(Judge *judge, Among among, Question question);

/* judge_carry.c and judge_pairwise.c: each narrows the proof down. */
void judge_carry(Judge *judge, Among among, Question question, Proof *proof);
void judge_pairwise(Judge *judge, Among among, Question question, Proof *proof);

/* judge_carry.c: routes greedily on a mix of slots, scaled to that weight. True where that proved it. */
bool judge_try_mix(Judge *judge, const Terms *slots, double weight, const Paths *start, Proof *proof);

/* judge_carry.c: makes a metric of the lengths, in `prices`. Returns what the matrix is worth under it. */
double judge_set_metric(Judge *judge, const double *lengths);

/*
 * judge_carry.c: finds the rivals worth more than `least` under that metric, and takes the bound it proves.
 */
Leaders judge_weigh(Judge *judge, Among among, double own, double least, Question question, Proof *proof);

/* judge_scaled.c: a slower LP that sees every pair, however small. It starts from a mix of slots. */
bool judge_range_is_wide(const Judge *judge);
void judge_scaled(Judge *judge, Among among, const Terms *mix, Question question, Proof *proof);

/* The greatest load / capacity, of `count` each. */
double worst_ratio(const double *load, const double *capacity, int count);

#endif
