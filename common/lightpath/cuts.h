/*
 * What a search has learnt about topologies: cut-set and metric inequalities on the lightpaths, and how the
 * present topology stands to each. Each has a weight, which grows while it stays violated.
 */
#ifndef LIGHTPATH_CUTS_H
#define LIGHTPATH_CUTS_H

#include "lightpath/mesh.h"

typedef struct {
    double *lengths; /* by lane; the greatest is 1 */
    double need, slack, weight;
    bool proven;
    long used; /* when it was last violated */
} WeightedCut;

/* Owns its arrays. */
typedef struct {
    int lanes;
    double *lightpaths; /* the present topology; change it through the functions below */
    LIST(WeightedCut) list;
    int fixed; /* the cut-sets come first, and stay */
    long clock;
    double work; /* in about nanoseconds, but counted, not measured */
} WeightedCuts;

/* With every cut-set of a small mesh, or those around single nodes of a large one. */
WeightedCuts cuts_new(const Mesh *mesh);
void cuts_free(WeightedCuts *cuts);

void cuts_set(WeightedCuts *cuts, const double *lightpaths);
void cuts_change(WeightedCuts *cuts, int lane, double by);

/* Adds sum of length x lightpaths >= need. One that is `proven`, and no mere guess, is strengthened by
 * rounding. */
void cuts_add(WeightedCuts *cuts, const double *lengths, double need, bool proven);

/* Drops the unproven ones, and resets the weights. */
void cuts_relax(WeightedCuts *cuts);

/* Whether no proven one forbids a lightpath less on the lane. */
bool cuts_allow_removal(WeightedCuts *cuts, int lane);

/* Raises the weights of the violated ones, and returns how many there are. */
int cuts_press(WeightedCuts *cuts);

/* Sets, for each lane, how much the weighted violation grows if its lightpaths change `by` 1 or -1. */
void cuts_effects(WeightedCuts *cuts, double by, double *effects);

#endif
