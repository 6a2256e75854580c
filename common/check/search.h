/*
 * Routings for traffic that has none. routing/oracle.h proposes them. A pass rests on a routing that
 * inspect.c and plain arithmetic accept, and a failure on check/certificate.h. What has neither is undecided.
 */
#ifndef CHECK_SEARCH_H
#define CHECK_SEARCH_H

#include "base/tolerance.h"
#include "check/certificate.h"
#include "check/loads.h"

/* A routing for each matrix (search_dynamic.c). The plan's routes, if it has any, serve as guesses. */
bool search_dynamic(Check *check, const RouteBook *book, Error *error);

/* One routing for all matrices (search_static.c). */
bool search_static(Check *check, Error *error);

/*
 * Single paths that serve the whole series in the certifier's state (search_unsplit.c): MATRIX_CARRIED with
 * `paths`, or MATRIX_OVERLOADED once all have been tried.
 */
MatrixOutcome search_unsplit(const Certifier *network, const Series *series, Paths *paths);

/* The utilisation that a search aims for: inside the check's tolerance, with room for the solver's own. */
static inline double search_target(const Check *check, int state)
{
    return check_limit(check, state) * (1 + TOLERANCE_CHECK / 2);
}

/*
 * For the first quarter of its time, a search also narrows down how full the fullest lane must be. That takes
 * LPs in every state, so it is not tried on more commodities x states than this.
 */
#define MOST_TO_NARROW 1e6

static inline Deadline search_narrowing_ends(const Check *check)
{
    bool narrows =
        !check->settings.quick && (double)check->demands.count * check->states.count <= MOST_TO_NARROW;
    return narrows ? deadline_share(check->settings.limits.deadline, 0.25) : (Deadline){0};
}

/* ---- One matrix at a time (search_matrix.c) ---- */

/* Works for one thread at a time. It remembers what settled the last few matrices, and tries that first. */
typedef struct MatrixSearch MatrixSearch;

/* Borrows its arguments. Capacities are by lane, and `book` may be NULL. */
MatrixSearch *matrix_search_new(const Check *check, const Graph *graph, const double *capacity,
                                const RouteBook *book);
void matrix_search_free(MatrixSearch *search);

/* Valid until the search's next call. */
typedef struct {
    MatrixOutcome outcome; /* of the commodities that are not stranded */
    const double *load;    /* by lane, of the best routing found; all 0 where there is none */
    const Ints *stranded;  /* commodities without any routing */
    double least;          /* no routing has a lower utilisation */
    bool unsplit;          /* it is overloaded only for want of splitting */
    const Ints *bottleneck;
} MatrixVerdict;

/*
 * Until `narrowing` passes it looks for a routing that is no fuller than `enough`, or than the least possible
 * if that is more. Afterwards any routing that fits will do.
 */
MatrixVerdict matrix_search_settle(MatrixSearch *search, int matrix, const double *volumes, int state,
                                   double enough, Deadline narrowing);

#endif
