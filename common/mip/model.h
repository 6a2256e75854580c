/*
 * A mixed-integer program:
 *
 *     minimise cost x,   0 <= x <= upper,   some columns whole,   lower <= row x <= upper for each row
 *
 * Constraint handlers (plugin.h) may stand for further rows, too many to list. A finished model never
 * changes, so workers share it.
 */
#ifndef MIP_MODEL_H
#define MIP_MODEL_H

#include "lp/tableau.h"

typedef LIST(Row *) Rows;

/* Empty when zeroed. */
typedef struct {
    int width;
    Reals cost, upper; /* by column; all are finite */
    LIST(bool) integer;
    Rows rows;
    double cost_unit;   /* after mip_model_finish, `cost` and every LP bound count in this unit */
    double granularity; /* every solution's cost is a multiple of this, or it is 0 */
    int checked_width;  /* constraint handlers judge a point as soon as this many first columns are whole */
    bool precise;       /* rows must hold to TOLERANCE_LOAD, since continuous columns make up the cost */
} MipModel;

/* Returns the column's position. */
int mip_add_column(MipModel *model, double cost, double upper, bool integer);

/* Takes a coefficient for each column, scales the row, and clears the coefficients. `lower` is finite. */
void mip_add_row(MipModel *model, double *coefficients, double lower, double upper);

/* The same from terms in rising order of their columns, not all of them 0. */
void mip_add_terms(MipModel *model, const Term *terms, int count, double lower, double upper);

/* Scales the costs. `expected_cost` is that of a good solution, or 0 where none is known. */
void mip_model_finish(MipModel *model, double expected_cost);
void mip_model_free(MipModel *model);

static inline bool mip_is_integer(const MipModel *model, int column)
{
    return model->integer.at[column];
}

/* The distance to the nearest whole number. */
static inline double fraction_of(double value)
{
    return fabs(value - floor(value + 0.5));
}

#endif
