/*
 * Settles one matrix after another in one situation.
 * It remembers what settled the last few, and tries that first.
 */
#ifndef CHECK_FITTER_H
#define CHECK_FITTER_H

#include "check/search.h"

typedef enum { FIT_CARRIED, FIT_UNDECIDED, FIT_REFUTED } FitVerdict;

typedef struct {
    FitVerdict verdict;
    double utilisation; /* of the routing in Fitter.load; 0 where there is none */
} Fit;

/*
 * Unit prices under some lengths, divided by the sum of length x capacity: price . volumes is a lower bound.
 */
typedef double *Metric;

/* Works for one thread at a time. Borrows the situation and the book. */
typedef struct {
    const Situation *situation;
    const RouteBook *book;
    double least;     /* the greatest lower bound so far; the caller may raise it to what others have found */
    WorstLoad *worst; /* by lane */
    Refutation refuted; /* of the worst matrix that does not fit; `least` is 0 while there is none */

    LIST(Paths) routings; /* the most recently useful first */
    LIST(Metric) metrics; /* likewise */
    double *load, *trial;
} Fitter;

Fitter fitter_new(const Situation *situation, const RouteBook *book);
void fitter_free(Fitter *fitter);

/*
 * Until `polish` passes, it looks for a routing that is no fuller than `least`, and raises that where there
 * is none. Afterwards any routing that fits will do.
 */
Fit fitter_settle(Fitter *fitter, int matrix, const double *volumes, Deadline polish);

#endif
