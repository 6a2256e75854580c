/*
 * The master problem: the columns that the tree branches on, and the rows that hold from the start. Flows are
 * not in it; inequalities stand in for them.
 *
 * Column j, for each offer j, counts the link's modules of that size or larger. So the first says whether
 * the link is used at all, and branching on a later one splits its choices into smaller and larger.
 * After those come the set-up columns, the hardware, and the paths of a small unsplittable problem.
 */
#ifndef DESIGN_MODEL_H
#define DESIGN_MODEL_H

#include "design/problem.h"
#include "lp/tableau.h"

typedef LIST(Row *) Rows;

typedef struct {
    const DesignProblem *problem;
    int width;
    Reals cost, upper; /* by column; costs are in cost_unit */
    double cost_unit;
    int *open; /* by link: a whole-number column that is at least 1 where anything is bought, or -1 */
    int first_hardware; /* each node has a column for each node design, then for each card */
    int first_tally;    /* sums of the links' columns, which are there only to branch on */
    int first_path;     /* each routed matrix, or the one routing, has a column for each pair and arc */
    Ints routed; /* those matrices; under static routing just one entry, or none where it is too large */
    Rows rows;
} Model;

void model_make(Model *model, const DesignProblem *problem);
void model_free(Model *model);

/* Between a design's counts and the first columns. */
void model_counts(const Model *model, const double *x, double *counts);
void model_columns(const Model *model, const double *counts, double *x);

/* Adds `value` times the count of an offer to a row that has a coefficient for each column. */
void model_add_count(const Model *model, double *row, int offer, double value);

static inline bool model_is_integer(const Model *model, int column)
{
    return !model->problem->linear || column >= model->problem->offers.count;
}

/* ---- For the files that build it ---- */

int model_add_column(Model *model, double cost, double upper);

/* Scales the row, adds it, and clears the coefficients. */
void model_add_row(Model *model, double *row, double lower, double upper);

/* model_hardware.c */
void model_add_hardware_columns(Model *model);
void model_add_hardware_rows(Model *model, double *row);
int model_hardware_column(const Model *model, int node, ItemKind kind, int item);

/* model_tally.c */
void model_add_tally_columns(Model *model);
void model_add_tally_rows(Model *model, double *row);

/* model_paths.c */
void model_add_path_columns(Model *model);
void model_add_path_rows(Model *model, double *row);

static inline int model_path_column(const Model *model, int block, int pair, int arc)
{
    const DesignProblem *problem = model->problem;
    return model->first_path + (block * problem->demands.count + pair) * problem->graph.arc_count + arc;
}

#endif
