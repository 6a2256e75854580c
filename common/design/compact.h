/*
 * The compact arc-flow model, for other solvers. It keeps every module, and none of the search's reductions,
 * so it is a check on those too.
 *
 *     x<link>_<module>   modules bought          y<link>   capacity           s<link>   set up
 *     n<node>_<design>   node design             c<node>_<card>   cards       g<link>   greatest load
 *     f<block>_<commodity>_<arc>_<hop>   flow                                 z<matrix>   left out
 *
 * Solvers have absolute tolerances, so traffic and capacity are written in a unit near the smallest module,
 * whatever the stream's own. Costs are as given. This header is for the files that write the model.
 */
#ifndef DESIGN_COMPACT_H
#define DESIGN_COMPACT_H

#include "base/vector.h"
#include "design/problem.h"
#include "lp/lpfile.h"

typedef struct {
    const DesignProblem *problem;
    LpFile lp;
    double unit;   /* of the model, in the stream's unit */
    int uncovered; /* how many matrices may be left out */
} CompactModel;

/* In the model's unit. More than DesignProblem.ample is of no use, and would only strain the tolerances. */
static inline double compact_capacity(const CompactModel *model, double capacity)
{
    return lesser(capacity, model->problem->ample) / model->unit;
}

/* compact_flows.c: the routing of every matrix in every failure state. */
void compact_put_flows(CompactModel *model);

#endif
