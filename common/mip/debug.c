/*
 * The debug solution, as in SCIP and HiGHS: a known feasible point, best an optimal one, against which every
 * cut, bound, fixing, branching and pruning is checked.
 */
#include "mip/search.h"

#include <stdio.h>

#include "base/tolerance.h"
#include "base/vector.h"

static void note_fault(MipWorker *worker, const char *what, const char *where)
{
    DebugSolution *debug = &worker->search->debug;
    if (!debug->fault[0])
        snprintf(debug->fault, sizeof debug->fault, "%s %s", what, where);
}

/* A value that is not known is never within bounds tighter than the model's. */
static bool is_within_bounds(const MipWorker *worker)
{
    const double *x = worker->search->debug.x;
    for (int j = 0; x && j < worker->model->width; j++) {
        const Variable *column = tableau_column(&worker->lp, j);
        double slack = TOLERANCE_ROUNDING * greater(1, column->upper);
        if (isnan(x[j]) ? column->lower > 0 || column->upper < worker->model->upper.at[j]
                        : x[j] < column->lower - slack || x[j] > column->upper + slack)
            return false;
    }
    return x != NULL;
}

/* In the model's unit, and raised by all that rounding may have taken off it. */
static double debug_cost(const MipWorker *worker)
{
    double cost = worker->search->debug.cost / worker->model->cost_unit;
    return cost + TOLERANCE_CHECK * greater(1, fabs(cost));
}

bool debug_is_inside(const MipWorker *worker)
{
    return worker->search->debug.x && debug_cost(worker) < worker->cutoff && is_within_bounds(worker);
}

void debug_check_kept(MipWorker *worker, bool was_inside, const char *step)
{
    const double *x = worker->search->debug.x;
    for (int j = 0; was_inside && j < worker->model->width; j++) {
        const Variable *column = tableau_column(&worker->lp, j);
        if (mip_is_integer(worker->model, j) && (x[j] < column->lower || x[j] > column->upper))
            note_fault(worker, "the debug solution is excluded by", step);
    }
}

void debug_check_bound(MipWorker *worker, double bound, const char *step)
{
    if (worker->search->debug.x && bound > debug_cost(worker) && is_within_bounds(worker))
        note_fault(worker, "the debug solution costs less than the bound of", step);
}

void debug_check_branching(MipWorker *worker, const Branching *branching)
{
    if (!debug_is_inside(worker))
        return;
    if (!branching) {
        note_fault(worker, "the debug solution is excluded by", "the pruning of a node");
        return;
    }
    double value = worker->search->debug.x[branching->column], slack = TOLERANCE_CHECK * branching->up;
    if (value > branching->down + slack && value < branching->up - slack)
        note_fault(worker, "the debug solution is excluded by", "a branching");
}

/* False also where the row has a column whose value is not known. */
static bool violates(const double *x, const Row *row)
{
    double activity = row_activity(row, x), slack = TOLERANCE_INTEGER * greater(1, fabs(row->lower));
    return activity < row->lower - slack || activity > row->upper + slack;
}

static const char *origin_of(const MipWorker *worker, const Row *row)
{
    return row->origin ? worker->search->plugins.at[row->origin - 1].plugin->name : "the application";
}

void debug_check_row(MipWorker *worker, const Row *row)
{
    if (!worker->search->debug.x)
        return;
    if (violates(worker->search->debug.x, row))
        note_fault(worker, "the debug solution violates a cut of", origin_of(worker, row));
    if (worker->incumbent.cost < INFINITY && violates(worker->incumbent.x, row))
        note_fault(worker, "the incumbent violates a cut of", origin_of(worker, row));
}

void debug_check_incumbent(MipWorker *worker)
{
    const CutPool *pool = &worker->pool;
    for (int i = worker->model->rows.count; worker->search->debug.x && i < pool->cuts.count; i++)
        if (pool->cuts.at[i].row)
            debug_check_row(worker, pool->cuts.at[i].row);
}

void debug_check_model(MipWorker *worker)
{
    if (!worker->search->debug.x)
        return;
    if (!is_within_bounds(worker))
        note_fault(worker, "the debug solution violates", "a bound of the model");
    for (int i = 0; i < worker->model->rows.count; i++)
        if (violates(worker->search->debug.x, worker->model->rows.at[i]))
            note_fault(worker, "the debug solution violates", "a row of the model");
}
