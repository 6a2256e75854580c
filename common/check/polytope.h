/*
 * The check's own reading of a volume plan's polytope, and its own proofs of the worst load in it.
 * An LP proposes dual prices; a bound is plain arithmetic on them, and holds whatever they are.
 */
#ifndef CHECK_POLYTOPE_H
#define CHECK_POLYTOPE_H

#include "check/steps.h"
#include "lp/lp.h"

/* The sum over pairs of coefficient x (volume - the pair's least) is at most `room`. */
typedef struct {
    char *name;
    Terms terms;
    double room;
    double size; /* what a tolerance is a share of */
} TrafficLimit;

/* The hull of `points`, or else bounds on the pairs cut by limits. Borrows the network, and owns the rest. */
typedef struct {
    const Network *network;
    int width;
    bool is_hull, is_plain_hose;
    Series points;
    Index point_index;
    double *least, *greatest; /* by pair, as stated */
    LIST(TrafficLimit) limits;
    Terms *columns;     /* by pair: its limits, with its coefficients */
    bool has_negative;  /* some coefficient is */
    bool has_own_limit; /* of the user's */
    double *low, *high; /* by pair: a proven range, no wider than the stated one */
} StatedPolytope;

/* ---- polytope.c ---- */

/* Fails where the records make no sense, or the polytope is empty. Free it in every case. */
bool stated_polytope_read(StatedPolytope *polytope, const Stream *stream, Error *error);
void stated_polytope_free(StatedPolytope *polytope);

/* The pair that a record's fields name, from `first` on. Fails where no pair record declares it. */
bool pair_of_record(const Network *network, const Record *record, int first, int *pair, Error *error);

/* To within TOLERANCE_CHECK. Otherwise STATUS_NO, with what the matrix breaks. */
bool stated_polytope_holds(const StatedPolytope *polytope, const double *matrix, Error *error);

/* Narrows the pair's range by two LPs. Without negative coefficients it is exact already. */
void stated_polytope_narrow(StatedPolytope *polytope, int pair);

/*
 * Raises `low` to each pair's least value among the matrices that no other exceeds in every entry. A load
 * that never falls as traffic grows has its maximum there.
 */
void stated_polytope_drop_dominated(StatedPolytope *polytope);

/* ---- The worst load ---- */

enum { MOST_CORNERS = 4 };

/* What one pair puts on a lane: straight lines between corners, from the pair's `low` to its `high`. */
typedef struct {
    int pair, count;
    double volume[MOST_CORNERS], load[MOST_CORNERS]; /* the volumes rise */
} LoadCurve;

/* At most one for each pair. */
typedef LIST(LoadCurve) LoadCurves;

double curve_load(const LoadCurve *curve, double volume);

/*
 * An upper bound on the sum of the curves over the polytope. It stops narrowing once that is at most
 * `enough`, or once it has a matrix that gives more. `worst`, if given, gets the worst matrix found, by pair:
 * only a candidate, which may lie outside. worst_limits.c has it for limits, and worst_hull.c for a hull.
 */
double worst_within_limits(const StatedPolytope *polytope, const LoadCurves *curves, double enough,
                           double *worst);
double worst_within_hull(const StatedPolytope *polytope, const LoadCurves *curves, double enough,
                         double *worst);

/* worst_hull.c: whether some mix of the points is the matrix. */
bool hull_holds(const StatedPolytope *polytope, const double *matrix);

#endif
