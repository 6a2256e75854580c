/* The whole problem of volume/master.h as one LP. It knows no hop limits and no diversification. */
#ifndef VOLUME_COMPACT_H
#define VOLUME_COMPACT_H

#include "volume/flows.h"
#include "volume/master.h"

enum {
    TAG_RESERVED = 'r',   /* column (0, lane) */
    TAG_CONGESTION = 'z', /* column (0, 0) */
    TAG_DUAL = 'd',       /* column (facet, lane) */
    TAG_PEAK = 'p',       /* column (pair, lane) */
    TAG_CAPACITY = 'c',   /* row (0, lane) */
    TAG_LOAD = 'l',       /* row (matrix, lane); the matrix is 0 but in a hull */
    TAG_TO_KNEE = 'k',    /* row (pair, lane) */
    TAG_TO_HIGH = 'h'     /* likewise */
};

/* The most arithmetic that one step of the interior-point method may take: some seconds. */
#define MOST_STEP_WORK 1e11

/* What counts as 1 in a model, and what it takes for a solver's sake. */
typedef struct {
    double volume, price, capacity;
    double least_price; /* as a share of `price`: keeps traffic from circling on lanes that cost nothing */
} ModelUnits;

/* Units for a file that other solvers read, whose tolerances are absolute. The objective keeps its own unit.
 */
ModelUnits file_units(const double *volumes, int count);

/* Units for a solver, for traffic of this mean volume. `congestion` is one that some routing reaches. */
ModelUnits solver_units(const Lanes *lanes, Objective objective, double volume, double congestion);

/*
 * Adds a column for each lane's reservation, at the lane's position, with the objective and the capacities.
 */
void add_reservations(Program *model, const Lanes *lanes, Objective objective, ModelUnits units);

/* Owns its members. */
typedef struct {
    Program model;
    ArcFlows flows;
    Ints path_columns; /* by path of a support; -1 where its commodity has no volume */
} VolumeModel;

/* How many flows the model will have. */
int compact_flow_count(const RobustProblem *problem);

/*
 * Exact where no knee lies inside a pair's range. Otherwise it holds only the points of a hull, or more than
 * any other polytope asks for. `points`, for a hull, lists those that each lane must hold; NULL means all.
 * `rank` is for flow_add. The paths of a `support`, in order of commodity, take the place of the flows on
 * arcs.
 */
VolumeModel volume_model_build(const RobustProblem *problem, ModelUnits units, const Ints *points,
                               const int *rank, const Paths *support);

void volume_model_free(VolumeModel *compact);

#endif
