/* Inside the relaxation: what relaxation.c (the LP) shares with relaxation_cuts.c (its separation). */
#ifndef LIGHTPATH_RELAXATION_STATE_H
#define LIGHTPATH_RELAXATION_STATE_H

#include "graph/shortest.h"
#include "lightpath/cuts.h"
#include "lightpath/relaxation.h"
#include "lp/gub.h"

/* sum over pairs of weight x share - sum over its lanes of y <= limit. Owns its arrays. */
typedef struct {
    Ints lanes;
    double *weight; /* by pair, on its one lane; NULL in a cut-set */
    double limit;
    double price;
    bool binding;
    int idle; /* rounds since it last had a price */
} RelaxationRow;

typedef struct {
    ColumnState state;
    int idle; /* rounds since it was last basic */
} PathState;

struct StaticRelaxation {
    const Mesh *mesh;
    Deadline deadline;
    double work, most_work; /* in operations */
    double *by_pair;        /* a row of all the matrices' values for each pair */
    WeightedCuts cut_sets;

    LIST(RelaxationRow) rows;
    Ints *lane_rows; /* by lane */
    Paths paths;     /* the columns, after one for each lane; a fraction is a value */
    LIST(PathState) path_states;
    double *y, *least, *most; /* by lane */
    ColumnState *y_state;
    GubLp lp;
    double objective, bound;
    bool is_limited;
    double *share; /* of the last solution: a row of all the pairs for each lane */
    Shortest shortest;
};

/* Each adds rows that the last solution violates, and returns how many. */
int separate_loads(StaticRelaxation *relaxation, double least);
int separate_cut_sets(StaticRelaxation *relaxation);
int separate_residual_capacity(StaticRelaxation *relaxation);

#endif
