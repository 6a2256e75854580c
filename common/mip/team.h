/* The inside of a MipSolver, for solver.c and statistics.c. */
#ifndef MIP_TEAM_H
#define MIP_TEAM_H

#include "mip/search.h"
#include "mip/solver.h"

typedef struct {
    MipWorker worker;
    SearchTree tree;      /* its share of the open nodes, in this round */
    bool runs_heuristics; /* in this round, in place of that */
} TeamMember;

struct MipSolver {
    const MipModel *model;
    MipOptions options;
    TeamMember *members; /* after a synchronisation each knows the incumbent */
    int count;
    TreeSettings settings;
    NodeQueue queue;
    int restarts;
    long earlier_nodes;
    double earlier_bound;   /* the best of the trees that were given up, in the cost unit */
    double clock;           /* the work that each worker has been given */
    double heuristic_clock; /* the part of it in which some ran heuristics */
    double improved_at;     /* the clock at the last better incumbent */
};

#endif
