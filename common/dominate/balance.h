/*
 * A quick, inexact search for a mix that carries a matrix. It lowers the sum of the squared overloads on the
 * graph of pairs, one variable at a time: an amount moved from a pair onto a detour of two, or weight moved
 * between two candidates. Either the overloads vanish, which suggests a routing, or they settle, and then
 * they are lengths that separate the matrix from those candidates. The caller checks both.
 */
#ifndef DOMINATE_BALANCE_H
#define DOMINATE_BALANCE_H

#include "dominate/candidates.h"
#include "lp/lp.h"
#include "routing/paths.h"

/* Working space for one thread. Only the first two members are for callers. */
typedef struct {
    Terms mix;      /* slots, whose weights keep their sum */
    double *length; /* by pair: its overload, as a share of its size */

    const Candidates *candidates;
    const double *matrix;
    int nodes, pairs;
    int *from, *to; /* by node and node: the pair that leaves the first, or enters it; `pairs` if none does */
    double *detours;  /* by pair and middle node */
    double *moved;    /* by pair: the sum of its detours */
    double *over;     /* by pair: load less capacity */
    double *per_size; /* by pair */
    double *change;

    /* Momentum: each sweep starts by going on the way that the last one went, until that raises the sum. */
    double *earlier_detours;
    Reals earlier_weights;
    double squares;
    int streak;
} Balance;

/* NULL where the network has too many nodes for it. Borrows the candidates. */
Balance *balance_new(const Candidates *candidates);
void balance_free(Balance *balance);

/* Starts with no detours, from a mix of slots that it scales to this weight. Borrows the matrix. */
void balance_start(Balance *balance, const double *matrix, const Terms *mix, double weight);

/* Scales the mix to a new weight. */
void balance_reweigh(Balance *balance, double weight);

/* Lets a candidate join the mix, with no weight yet. */
void balance_offer(Balance *balance, int slot);

/* Visits every variable once. */
void balance_sweep(Balance *balance);

/*
 * Whether a bound on the mix's factor, taken from the lengths, is near all that they can give at this weight.
 */
bool balance_has_settled(const Balance *balance, double weight, double bound);

/* The greatest score of a candidate in the mix, under these lengths. */
double balance_best_score(const Balance *balance, const double *lengths);

/* The routing so far, in the order of the pairs. */
void balance_paths(const Balance *balance, Paths *paths);

#endif
