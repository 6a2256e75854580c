/*
 * Proofs that traffic cannot be carried: metric inequalities (Iri; Onaga and Kakusho). Give each lane any
 * length that is not negative. Every routing then has a utilisation of at least
 *
 *     sum over commodities of volume x cheapest route / sum over lanes of length x capacity
 *
 * The lengths come from a solver, and the routes from check/distances.h. The one exception is a diversified
 * commodity, whose cheapest routing is an LP of its own: that price is routing/pricer.h's.
 */
#ifndef CHECK_CERTIFICATE_H
#define CHECK_CERTIFICATE_H

#include "check/distances.h"
#include "check/steps.h"
#include "routing/oracle.h"

/* The network as one state leaves it. Working space for one thread; it borrows what it is given. */
typedef struct {
    const Check *check;
    Demands demands;       /* the check's, on this graph */
    const double *nominal; /* by lane */
    int state;
    double *capacity; /* by lane; 0 where it is down */

    Distances distances;
    Ints *by_target;
    double *length; /* by arc */
} Certifier;

Certifier certifier_new(const Check *check, const Graph *graph, const double *nominal);
void certifier_free(Certifier *certifier);
void certifier_set_state(Certifier *certifier, int state);

/* The capacities of the check's links, by lane. The caller frees them. */
double *lane_capacities(const Check *check);

/* The commodities that have traffic in some matrix, are not excused, and have no routing. The caller frees.
 */
Ints certifier_stranded(Certifier *certifier, bool unsplittable);

/* Sets `prices`, by commodity, so that prices . volumes is the bound for any matrix. Lengths are by lane. */
void certifier_prices(Certifier *certifier, const double *lengths, double *prices);

/* The bound for one routing of several matrices, where a lane has a length in each. */
double certifier_static_bound(Certifier *certifier, const LaneLengths *lengths, const Series *series);

/* Why some traffic cannot be carried. Empty when zeroed. */
typedef struct {
    double least; /* no routing has a lower utilisation */
    int matrix;   /* SCOPE_EVERY where it takes several together */
    int state;
    bool unsplit;    /* split traffic might fit, but single paths do not */
    Ints bottleneck; /* the lanes that have a length */
} Refutation;

/* The lanes that have a length. The caller frees them. */
Ints lanes_with_length(const Graph *graph, const double *lengths);

void refutation_report(const Refutation *refutation, Check *check);

/* What a stranded commodity lacks, for LostTraffic. */
const char *stranded_cause(const Check *check, int commodity, int state);

#endif
