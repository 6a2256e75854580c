/*
 * Row generation for static routing. One routing must hold every matrix on every lane, but few of those rows
 * bind, so a restricted master gets the row of a lane's worst matrix only once its solution violates it.
 */
#ifndef ROUTING_LOAD_ROWS_H
#define ROUTING_LOAD_ROWS_H

#include "routing/rmp.h"
#include "routing/scenarios.h"

/* A matrix is named by its column in the block. Owns its arrays, and borrows the rest. */
typedef struct {
    const Demands *demands;
    VolumeBlock volumes;
    int *scenario; /* by column: the restricted master's, or -1 */
    double *loads; /* by column */
    double *limit; /* by lane */
    double work;   /* in operations */
} LoadRows;

/* For one problem of a restricted master: from one rmp_reset to the next. */
LoadRows load_rows_new(const Demands *demands, VolumeBlock volumes);
void load_rows_free(LoadRows *rows);

/* Adds the row, which may be dropped again once it is slack. False where it is there already. */
bool load_rows_add(LoadRows *rows, RestrictedMaster *rmp, int lane, int column);

/* For RmpGoal.extend, with the LoadRows as its context. */
int load_rows_separate(void *context, RestrictedMaster *rmp, bool *stop);

/* Sets `binding` to the rows that the solution meets most tightly, each a lane with a column as its value. */
void load_rows_binding(LoadRows *rows, RestrictedMaster *rmp, Terms *binding);

/* The column of one of the restricted master's scenarios, or -1. */
int load_rows_column(const LoadRows *rows, int scenario);

#endif
