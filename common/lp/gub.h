/*
 * The LP behind every routing problem, and a simplex made for its shape:
 *
 *     minimise    sum of cost(j) x(j) + sum of penalty(r) excess(r)
 *     subject to  sum of a(r, j) x(j) - excess(r) <= limit(r),   for each row r
 *                 the columns of each group sum to 1
 *                 0 <= x(j) <= upper(j)
 *
 * The groups are the many rows of a routing LP, and here they cost nothing: each has one basic column, its
 * key, that takes up the rest. Only the rows that bind enter the inverse. Where this simplex gets into
 * numerical trouble, GLPK solves the same problem. Keep values near 1.
 */
#ifndef LP_GUB_H
#define LP_GUB_H

#include "lp/lp.h"

enum { NO_GROUP = -1 };

typedef enum { AT_ZERO, AT_UPPER, BASIC, KEY } ColumnState;

typedef struct {
    int group;         /* a column in a group has no cost and no upper bound */
    int first, count;  /* its place in GubLp.terms, which names each row at most once */
    ColumnState state; /* in and out. Each group needs exactly one KEY */
    double cost, upper;
    double value; /* out */
} GubColumn;

typedef struct {
    double limit, penalty;
    bool binding;         /* in and out: neither its slack nor its excess is basic */
    double price, excess; /* out: the dual value, from 0 to the penalty; and the excess, or minus the slack */
} GubRow;

/* Empty when zeroed. The caller fills in the first five members. */
typedef struct {
    int group_count;
    LIST(GubColumn) columns;
    LIST(GubRow) rows;
    Terms terms;
    bool same_basis; /* since the last solve, nothing has changed but for new columns AT_ZERO */

    double work; /* arithmetic done so far, in operations */
    struct GubBasis *basis;
} GubLp;

/* LP_OPTIMAL, LP_STOPPED with a feasible point, or LP_FAILED. States that make no basis are repaired. */
LpStatus gub_solve(GubLp *lp, Deadline deadline);

/* The same on GLPK alone (gub_glpk.c). After LP_STOPPED the values are as they were. */
LpStatus gub_solve_on_glpk(GubLp *gub, Deadline deadline);

void gub_free(GubLp *lp);

#endif
