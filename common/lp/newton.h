/*
 * The linear algebra of lp/interior.h. With A the program's matrix and a slack column for each inequality, it
 * solves    A dx = primal,   A' dy - dx / weight = dual.
 */
#ifndef LP_NEWTON_H
#define LP_NEWTON_H

#include "lp/cholesky.h"
#include "lp/lp.h"
#include "lp/program.h"

/*
 * The order of elimination, which decides the speed. Rows and columns go by rising stage, and those of one
 * stage are treated as dense. Stages below 0 go first, each on its own. Give every column EARLY but those
 * that would join too many rows.
 */
typedef struct {
    int (*stage)(const void *context, Tag tag);
    const void *context;
} Staging;

enum { STAGE_EARLY = -1 };

/* Owns its arrays. Only the first group of members is for callers. */
typedef struct {
    int rows, columns; /* the program's columns come first, then the slacks */
    int *start;        /* column j is terms[start[j] .. start[j + 1]) */
    Term *terms;

    int *row_unknown, *column_unknown; /* their places in the factor; -1 for an early column */
    bool *negative;
    size_t *places; /* of all the matrix's entries, in the order in which they are added */
    Cholesky *cholesky;
    int size;
    const double *weight;
    double *right, *residual;
} Newton;

Newton newton_new(const Program *program, Staging staging);
void newton_free(Newton *newton);

/*
 * Borrows the weights, one a column, until the next call. `damping` goes on each row's diagonal, so that no
 * order of pivots can fail. False where the deadline cut it short.
 */
bool newton_factor(Newton *newton, const double *weight, double damping, Deadline deadline);

/* Refines the solution a few times, while A dx is further than `accuracy` from `primal`. */
void newton_solve(Newton *newton, const double *primal, const double *dual, double accuracy, double *dx,
                  double *dy);

/* to += factor x A x */
void newton_multiply(const Newton *newton, const double *x, double factor, double *to);

static inline double newton_column_dot(const Newton *newton, int column, const double *y)
{
    double sum = 0;
    for (int i = newton->start[column]; i < newton->start[column + 1]; i++)
        sum += newton->terms[i].value * y[newton->terms[i].index];
    return sum;
}

#endif
