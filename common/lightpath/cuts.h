/*
 * What a search has learnt about topologies: cut-set and metric inequalities on the lightpaths, and how the
 * present topology stands to each. Each has a weight, which grows while it stays violated.
 */
#ifndef LIGHTPATH_CUTS_H
#define LIGHTPATH_CUTS_H

#include "lightpath/trial.h"

typedef struct {
    double *lengths; /* by lane; the greatest is 1 */
    double need, slack, weight;
    bool proven;
    long used; /* when it was last violated */
} Cut;

/* Owns its arrays. */
typedef struct {
    int lanes;
    double *lightpaths; /* the present topology; change it through the functions below */
    LIST(Cut) list;
    int fixed; /* the cut-sets come first, and stay */
    long clock;
    double work; /* in about nanoseconds, but counted, not measured */
} Cuts;

/* With every cut-set of a small mesh, or those around single nodes of a large one. */
Cuts cuts_new(const Mesh *mesh);
void cuts_free(Cuts *cuts);

void cuts_set(Cuts *cuts, const double *lightpaths);
void cuts_change(Cuts *cuts, int lane, double by);

/* Adds the objection to the present topology, strengthened by rounding. */
void cuts_add(Cuts *cuts, const Objection *objection);

/* Drops the unproven ones, and resets the weights. */
void cuts_relax(Cuts *cuts);

/* Whether no proven one forbids a lightpath less on the lane. */
bool cuts_allow_removal(Cuts *cuts, int lane);

/* Raises the weights of the violated ones, and returns how many there are. */
int cuts_press(Cuts *cuts);

/* Sets, for each lane, how much the weighted violation grows if its lightpaths change `by` 1 or -1. */
void cuts_effects(Cuts *cuts, double by, double *effects);

#endif
