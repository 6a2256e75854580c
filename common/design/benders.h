/* Solves a design problem by branch-and-Benders-cut: master.h on the search of mip/, with plugins.h. */
#ifndef DESIGN_BENDERS_H
#define DESIGN_BENDERS_H

#include "design/master.h"

typedef struct {
    Design design; /* the best one found */
    double bound;  /* no design costs less, sunk cost aside */
    DesignReport report;
} BendersResult;

/* Fails as design_solve does. Free the result's design either way. */
bool benders_solve(const DesignProblem *problem, const Limits *limits, const Plan *start,
                   BendersResult *result, Error *error);

#endif
