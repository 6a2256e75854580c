/* Every tolerance that decides an answer. All are relative. */
#ifndef BASE_TOLERANCE_H
#define BASE_TOLERANCE_H

/* Two results of plain arithmetic that differ by less are equal. */
#define TOLERANCE_ROUNDING 1e-12

/* A matrix that a mix of weight 1 + this covers or carries is dominated. */
#define TOLERANCE_DOMINATION 1e-9

/* A solver lets a load exceed its capacity by this much. */
#define TOLERANCE_LOAD 1e-9

/*
 * A reservation may exceed its capacity by this much: a worst load is the bound of an LP that met the above.
 */
#define TOLERANCE_RESERVATION 2e-8

/* A check lets a load, a share or a cost be off by this much. Wider than the solvers', so they pass it. */
#define TOLERANCE_CHECK 1e-7

/* Where a check searches for routings, its fullest lane is within this of the least possible. */
#define TOLERANCE_HEADROOM 1e-3

/* A cost within this of its bound is optimal. */
#define TOLERANCE_OPTIMAL 1e-7

/* A path or a column that improves an LP by less is not worth adding. */
#define TOLERANCE_PRICING 1e-9

/* An LP value this near a whole number is whole. The rounded point is always verified. */
#define TOLERANCE_INTEGER 1e-6

/* An inequality violated by less is not worth adding to a fractional point. */
#define TOLERANCE_CUT 1e-5

#endif
