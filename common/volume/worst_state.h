/* Inside the search for the worst matrix: what worst.c shares with the method for each kind of polytope. */
#ifndef VOLUME_WORST_STATE_H
#define VOLUME_WORST_STATE_H

#include "volume/worst.h"

/* A stretch of a pair's range over which the load grows evenly. A pair has at most two, the steeper first. */
typedef struct {
    int pair;
    double width, slope;
} Stretch;

struct WorstSearch {
    const Polytope *polytope;
    Worst worst;
    double *best; /* the worst matrix, but for a hull, which has its own */
    int point;

    /* What a method is asked: to go up the stretches from `from`, to the greatest load within the facets. */
    double *from, *to; /* by pair; `to` binds the pairs that have no stretch */
    LIST(Stretch) stretches;
    double *room; /* by facet, at `from` */

    /* Its answer: `matrix` starts as `from`, and each facet's dual value as 0. */
    double *matrix, *duals;

    /* Without inequalities, `from`, `to` and both matrices differ from the ranges' ends only at these pairs.
     */
    Ints touched;
    double *room_at_low; /* by facet */

    struct Transport *transport;
    Lp *lp;
    double *facet_scale;
    double *by_pair; /* of a hull: a row of all the points' values for each pair */
};

/* Each returns false where no matrix lies within the facets. */
bool worst_by_sort(WorstSearch *search);
bool worst_by_transport(WorstSearch *search);
bool worst_by_lp(WorstSearch *search);

void transport_free(struct Transport *transport);

/* Fills in search->worst and search->point. */
void worst_in_hull(WorstSearch *search, const Ramps *ramps);

#endif
