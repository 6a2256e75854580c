/*
 * Sets of nodes, for the separators that search over them. A Walker is one set with running totals of what
 * crosses its border, so that the effect of moving any node is known at once. Those totals only guide the
 * search: the inequality of a set is always worked out afresh.
 */
#ifndef DESIGN_CUT_SETS_H
#define DESIGN_CUT_SETS_H

#include "design/cuts.h"

enum { MOST_SIZES = 5 };

/* What has failed, and the share of the other traffic that must still get through. */
typedef struct {
    int node; /* or -1 */
    const int *links;
    int link_count;
    double share;
} Damage;

#define NO_DAMAGE ((Damage){-1, NULL, 0, 1})

/*
 * The features of a border:
 * traffic in some working matrices, then modules by size, installed capacity, links in use.
 */
typedef struct CutSets {
    int nodes, matrices, sizes, features;
    int known_working;
    double size[MOST_SIZES];
    double whole[MOST_SIZES][MOST_SIZES], part[MOST_SIZES][MOST_SIZES]; /* of size[m] / size[c], as [c][m] */
    int *size_of;                                                       /* by offer */
    double *between; /* by node, node and feature: both directions together */
    double *outward; /* by node and feature: out less in */
    double spread;   /* the greatest share of a demand that one link or node may carry */
    Damage damage;
    LIST(bool *) tight; /* sets whose inequalities were nearly violated last time */
} CutSets;

typedef struct {
    double *side;            /* by node: 1 inside, -1 outside, 0 where it has failed */
    double *field;           /* by node and feature: `between`, weighted by side */
    double *border, *excess; /* by feature: what crosses, and out less in */
    int size;
    uint64_t hash;
} Walker;

/* How the rounded inequalities of a set stand, for each size of module as the divisor. */
typedef struct {
    double violation[MOST_SIZES];
    int need[MOST_SIZES];
    double best;
} Standing;

bool damage_hits(const Damage *damage, const Graph *graph, int link);

/* Made on first use, and brought up to date with the solution. NULL where the network is too large for it. */
CutSets *cut_sets_of(Search *search, Damage damage);

/* A failure, at random, that the rules make designs survive; or none if there is no such rule. */
Damage random_damage(Search *search, int *own);

Walker walker_new(const CutSets *sets);
void walker_free(Walker *walker);
void walker_start(Search *search, Walker *walker, const bool *inside);
void walker_move(Search *search, Walker *walker, int v);

/* With node v moved to the other side, unless that is -1. */
Standing walker_standing(Search *search, const Walker *walker, int v);

/* The cut-set inequality of what leaves the set. The caller frees its links. */
Metric cut_set_metric(Search *search, const bool *inside, Damage damage);

#endif
