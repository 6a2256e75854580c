/*
 * The working basis of the simplex in gub.c. Each column in a group stands in it less its key. The
 * inverse is explicit, but only a binding row has a column in it: for any other row that column is a unit
 * vector, since the row's own slack or excess is basic.
 */
#ifndef LP_GUB_BASIS_H
#define LP_GUB_BASIS_H

#include "lp/gub.h"

#define FEASIBLE 1e-11 /* how far a step may take a basic value past its bound */

/* What stops the entering variable: a position, the key of a group, or else its own bound. */
typedef struct {
    int position, group;
    double length, size; /* of the move, and of the pivot */
} GubBlocker;

/* A variable is a column j >= 0, or the slack or excess of row r, written ~r. */
typedef struct GubBasis {
    int size, group_room; /* positions, one a row; and the groups that the arrays have room for */
    int *variable;        /* by position */
    double *value, *step; /* by position: the basic values, and their change as the entering one grows by 1 */
    int *group;           /* by position; NO_GROUP for a supply, slack or excess */
    double *upper;        /* by position */
    int *position;        /* by row: of its basic slack or excess, or -1 where it binds */
    double *sign;         /* by row: 1 for the slack, -1 for the excess */
    double *price, *work; /* by row */
    double **inverse;     /* by row, where it binds */
    LIST(double *) spare;
    Ints binding;
    int *moving,
        moving_count;     /* the positions of the basic columns that change, or are of the entering group */
    GubBlocker *blockers; /* the candidates of the ratio test */
    int blocker_count;
    Ints shortlist; /* columns to price first, for as long as they gain more than `standard` */
    double standard;
    int *key;                     /* by group */
    double *key_value, *key_step; /* by group */
    double *key_price;            /* by group, valid where key_stamp equals stamp */
    unsigned *key_stamp, stamp;
    int next_column, pivots; /* where pricing goes on; and pivots since the inverse was rebuilt */
} GubBasis;

typedef struct {
    int variable;
    double direction; /* 1, or -1 for an excess or a column that leaves its upper bound */
    double gain;      /* the objective's fall for a unit of that move */
} GubEntering;

GubBasis *basis_new(int rows, int groups);
void basis_free(GubBasis *basis);

/* Sets `step` to how fast each basic value falls as the variable moves in this direction. */
void basis_find_step(const GubLp *lp, int variable, double direction);

/* Puts the entering variable, whose `step` is known, at the position. Updates the inverse and the prices. */
void basis_exchange(GubLp *lp, int position, GubEntering entering);

/* Lets the group's basic column at the position be its key, and the old key take that position. */
void basis_swap_key(GubLp *lp, int position, int g);

/* Computes the basic values afresh. False where a column's lies outside its bounds. */
bool basis_find_values(GubLp *lp);
void basis_find_prices(GubLp *lp);

/* Notes in the rows which of them bind. */
void basis_save_rows(GubLp *lp);

/*
 * Rebuilds all from the states. False where those made no feasible basis, so that it started from the keys.
 */
bool basis_refresh(GubLp *lp);

#endif
