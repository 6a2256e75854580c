/* Inside grooming: what groom_load.c (loads and cheapest paths) and groom.c (the search) share. */
#ifndef ROUTING_GROOM_STATE_H
#define ROUTING_GROOM_STATE_H

#include "base/random.h"
#include "graph/shortest.h"
#include "routing/groom.h"

typedef struct {
    double need;
    Purchase now, next; /* what the need takes, and the step above that */
    double limit;       /* the greatest need that can be met; beyond it the search pays a fine */
    double slope;       /* a small charge on each unit of need, which keeps capacity spare */
    double bias;        /* in the present move, a factor on what the link's growth costs */
    Ints users;         /* commodities */
} GroomLink;

/* Loads are kept only for the matrices that have set a link's need at some time. */
typedef struct {
    const Demands *demands;
    const Graph *graph;
    const Series *series;
    const GroomGoal *goal;

    Ints matrices;
    int width;       /* of a row below: the matrices, padded with zeros */
    double *volumes; /* a row for each commodity */
    double *loads;   /* a row for each lane */
    double *zeros;   /* one row */
    double *peak;    /* by commodity */
    int *peak_at;    /* by commodity: where its row has the peak */
    double *lane_peak;

    GroomLink *links;
    Ints *path;                   /* by commodity: arcs */
    int overloaded;               /* links beyond their limit */
    double cost, energy;          /* with fines; the energy has the slopes too */
    double step, mean_peak, fine; /* the usual price of a step up; the usual commodity; an overload's price */

    Shortest shortest;
    double *length; /* by arc */
    int *trace;     /* room for a path */
    Random random;
    double work; /* in about nanoseconds, but counted, not measured */
} Groomer;

Groomer groomer_new(const Demands *demands, const Series *series, const GroomGoal *goal);
void groomer_free(Groomer *groomer);

/* Computes every load and cost afresh from `matrices` and `path`. */
void groomer_rebuild(Groomer *groomer);

/* Puts the commodity's traffic on its path, and takes it off. */
void groomer_place(Groomer *groomer, int commodity);
void groomer_lift(Groomer *groomer, int commodity);

/* Sets the path of a lifted commodity to one that adds little energy. False where it has none at all. */
bool groomer_find_path(Groomer *groomer, int commodity, double noise);

/* The cost on the whole series, without fines. Takes in the matrices that the present loads overlook. */
double groomer_audit(Groomer *groomer, const Paths *paths);

#endif
