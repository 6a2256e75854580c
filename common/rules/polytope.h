/* A set of traffic matrices: the hull of a series, or bounds on the pairs cut by inequalities. */
#ifndef RULES_POLYTOPE_H
#define RULES_POLYTOPE_H

#include "lp/lp.h"
#include "stream/network.h"
#include "stream/series.h"

typedef enum { POLYTOPE_HULL, POLYTOPE_HOSE, POLYTOPE_GENERAL_HOSE, POLYTOPE_BUDGET } PolytopeKind;

extern const char *const polytope_names[]; /* NULL-terminated, by PolytopeKind */

/* The sum over pairs of coefficient x volume is at most the limit. */
typedef struct {
    char *name;
    Terms terms;
    double limit;
} Inequality;

/* The same, counted from every pair's least value, so that a narrow range loses no digits. */
typedef struct {
    char *name;
    Terms terms;
    double room;
    double size; /* what a tolerance is a share of */
} Facet;

/* Whether it has no negative coefficient, so that less traffic never breaks it. */
bool facet_only_limits(const Facet *facet);

/* Borrows the network and the points, and owns the rest. Volumes are in the stream's unit. */
typedef struct {
    /* As stated. Change these as needed between polytope_of_series and polytope_settle. */
    PolytopeKind kind;
    const Network *network;
    int width;                /* the number of pairs */
    const Series *points;     /* of a hull */
    double *least, *greatest; /* by pair; 0 and INFINITY in a plain hose */
    double *out, *in;         /* by node, of a hose. With undirected demands both limit the node's one sum */
    double budget;
    LIST(Inequality) cuts; /* the user's */

    /* Made by polytope_settle. */
    LIST(Facet) facets; /* a hose's by node, out and then in, or the budget; then the cuts */
    Terms *columns;     /* by pair: its facets, with its coefficients */
    double *low, *high; /* by pair: its true range */
    double *centre;     /* a matrix well inside */
} Polytope;

/* Takes the bounds and the node limits from the series. */
Polytope polytope_of_series(PolytopeKind kind, const Network *network, const Series *series);

/* Adds the cut with these coefficients, one a pair. A `sign` of -1 makes it "at least" the limit. */
void polytope_add_cut(Polytope *polytope, const char *name, const double *coefficients, double limit,
                      double sign);

/* Sets `room`, one value a facet, to what the matrix leaves of it. */
void polytope_room(const Polytope *polytope, const double *matrix, double *room);

/* Whether the matrix meets the bounds and facets, to within TOLERANCE_CHECK. Otherwise STATUS_NO, with what
 * it breaks. */
bool polytope_contains(const Polytope *polytope, const double *matrix, Error *error);

/* Raises the pairs that are not `fixed` evenly, as far as the facets allow. `fixed` may be NULL. */
void polytope_fill(const Polytope *polytope, const bool *fixed, double *matrix);

/* Lowers a matrix within the pairs' ranges until it meets the facets. False where that does not do it. */
bool polytope_pull_in(const Polytope *polytope, double *matrix);

void polytope_free(Polytope *polytope);

static inline bool polytope_has_hoses(const Polytope *polytope)
{
    return polytope->kind == POLYTOPE_HOSE || polytope->kind == POLYTOPE_GENERAL_HOSE;
}

static inline bool polytope_has_bounds(const Polytope *polytope)
{
    return polytope->kind == POLYTOPE_GENERAL_HOSE || polytope->kind == POLYTOPE_BUDGET;
}

#endif
