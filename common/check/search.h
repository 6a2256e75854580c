/*
 * Routings for traffic that has none. A pass rests on a routing that inspect.c and plain arithmetic accept,
 * and a failure on a lower bound. What has neither is undecided.
 */
#ifndef CHECK_SEARCH_H
#define CHECK_SEARCH_H

#include "check/routes.h"
#include "routing/single.h"

/* A routing for each matrix (search_dynamic.c). The plan's routes, if it has any, serve as guesses. */
bool search_dynamic(Check *check, const RouteBook *book, Error *error);

/* One routing for all matrices (search_static.c). */
bool search_static(Check *check, Error *error);

/* ---- What both share (situation.c) ---- */

/* The network as one failure, or none, leaves it. Borrows the check, and must not move once it is filled. */
typedef struct {
    const Check *check;
    int failure;
    bool unsplittable; /* as the plan says; a search may relax it for a while */
    Demands demands;   /* with the rules that hold then */
    double *capacity;  /* by lane */
    Paths spare;       /* some routing of every commodity that has one, in order */
    Ints stranded;     /* the other commodities */
} Situation;

/* False for a failure of links without capacity, which changes nothing. */
bool failure_matters(const Check *check, int failure);

void situation_init(Situation *situation, const Check *check, int failure);
void situation_free(Situation *situation);

/* A commodity that has volume and no routing, or -1. */
int situation_stranded(const Situation *situation, const double *volumes);

/*
 * Sets `whole` to the paths in `found`, which are in order, and the spare ones of the other commodities.
 * False where that breaks a rule.
 */
bool situation_complete(const Situation *situation, const Paths *found, Paths *whole);

/* Sets `load`, by lane, and returns the greatest utilisation. */
double situation_load(const Situation *situation, const Paths *routing, const double *volumes, double *load);

/* By lane: the load that a search may put on it. The caller frees it. */
double *situation_allowed(const Situation *situation);

/* Single paths that serve all matrices, in `paths` where the answer is yes (search_unsplit.c). */
bool search_unsplit(const Situation *situation, SingleAnswer *answer, Paths *paths, Error *error);

/* The utilisation that a search aims for: inside the check's tolerance, with room for the solver's own. */
double search_target(const Check *check);

/* Until then, a search also narrows down how full the fullest lane must be. */
Deadline search_polish(const Check *check);

/* Why some traffic cannot be carried. */
typedef struct {
    double least; /* no routing has a lower utilisation; INFINITY for a stranded commodity */
    int matrix;   /* SCOPE_EVERY where it takes several together */
    int failure;
    int stranded; /* the commodity, or -1 */
    bool unsplit; /* split traffic might fit, but single paths do not */
    Ints narrow;  /* the lanes that prove it, if known */
    char *label;  /* of the matrix; may be NULL */
} Refutation;

/* Sets `narrow` to the lanes that have a length. */
void refutation_set_lanes(Refutation *refutation, const Check *check, const double *lengths);
void refutation_report(const Refutation *refutation, Check *check);
void refutation_free(Refutation *refutation);

#endif
