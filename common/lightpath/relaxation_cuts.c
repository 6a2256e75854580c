/* The rows of lightpath/relaxation.h that a solution violates. */
#include "lightpath/relaxation_state.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum { CUT_SETS_A_ROUND = 20 };

/* In lightpaths. */
#define LEAST_VIOLATION 1e-3

/* A smaller fractional part makes a steep and weak inequality. */
#define LEAST_FRACTION 0.01

static const double *volumes_of(const StaticRelaxation *relaxation, int pair)
{
    return relaxation->by_pair + (size_t)pair * (size_t)relaxation->mesh->series.count;
}

static const double *shares_of(const StaticRelaxation *relaxation, int lane)
{
    return relaxation->share + (size_t)lane * (size_t)relaxation->mesh->series.width;
}

static void add_row(StaticRelaxation *relaxation, const int *lanes, int count, double *weight, double limit)
{
    PUSH(relaxation->rows,
         (RelaxationRow){.lanes = {CLONE(lanes, count), count, count}, .weight = weight, .limit = limit});
}

int separate_loads(StaticRelaxation *relaxation, double least)
{
    const Series *series = &relaxation->mesh->series;
    double *load = NEW(double, series->count);
    int had = relaxation->rows.count;
    for (int lane = 0; lane < relaxation->mesh->lanes; lane++) {
        const double *share = shares_of(relaxation, lane);
        CLEAR(load, series->count);
        for (int d = 0; d < series->width; d++)
            if (share[d] > 0) {
                vector_add(load, share[d], volumes_of(relaxation, d), series->count);
                relaxation->work += series->count;
            }
        int worst = 0;
        for (int t = 1; t < series->count; t++)
            worst = load[t] > load[worst] ? t : worst;
        if (load[worst] > relaxation->y[lane] + least)
            add_row(relaxation, &lane, 1, CLONE(series_row(series, worst), series->width), 0);
    }
    free(load);
    return relaxation->rows.count - had;
}

int separate_cut_sets(StaticRelaxation *relaxation)
{
    WeightedCuts *sets = &relaxation->cut_sets;
    int count = sets->list.count, *order = NEW(int, count), added = 0;
    double *slack = NEW(double, count);
    cuts_set(sets, relaxation->y);
    for (int i = 0; i < count; i++)
        slack[i] = sets->list.at[i].slack;
    sort_ascending(slack, count, order);
    Ints lanes = {0};
    for (; added < count && added < CUT_SETS_A_ROUND && slack[order[added]] < -LEAST_VIOLATION; added++) {
        const WeightedCut *cut = &sets->list.at[order[added]];
        lanes.count = 0;
        for (int lane = 0; lane < sets->lanes; lane++)
            if (cut->lengths[lane] > 0)
                PUSH(lanes, lane);
        add_row(relaxation, lanes.at, lanes.count, NULL, -cut->need);
    }
    relaxation->work += (double)count * (sets->lanes + 100);
    free(lanes.at);
    free(slack);
    free(order);
    return added;
}

/*
 * The most violated inequality takes the pairs whose share exceeds the fractional part of y (Atamturk and
 * Rajan). `total` and `load` are working space, by matrix.
 */
static void separate_lane(StaticRelaxation *relaxation, int lane, double *total, double *load)
{
    const Series *series = &relaxation->mesh->series;
    const double *share = shares_of(relaxation, lane);
    double y = relaxation->y[lane], whole = floor(y), most = LEAST_VIOLATION;
    if (y - whole < LEAST_VIOLATION || y - whole > 1 - LEAST_VIOLATION)
        return;
    CLEAR(total, series->count);
    CLEAR(load, series->count);
    for (int d = 0; d < series->width; d++)
        if (share[d] > y - whole) {
            vector_add(total, 1, volumes_of(relaxation, d), series->count);
            vector_add(load, share[d], volumes_of(relaxation, d), series->count);
            relaxation->work += 2.0 * series->count;
        }
    int worst = -1;
    for (int t = 0; t < series->count; t++) {
        double f = total[t] - whole, violation = load[t] - (1 - f) * whole - f * y;
        if (f >= LEAST_FRACTION && f < 1 && violation > most) {
            most = violation;
            worst = t;
        }
    }
    if (worst < 0)
        return;
    double f = total[worst] - whole, *weight = NEW(double, series->width);
    for (int d = 0; d < series->width; d++)
        weight[d] = share[d] > y - whole ? series_row(series, worst)[d] / f : 0;
    /* A load may exceed its lightpaths by the tolerance. */
    add_row(relaxation, &lane, 1, weight, ((1 - f) * whole + TOLERANCE_LOAD * total[worst]) / f);
}

int separate_residual_capacity(StaticRelaxation *relaxation)
{
    int had = relaxation->rows.count, count = relaxation->mesh->series.count;
    double *sums = NEW(double, 2 * count);
    for (int lane = 0; lane < relaxation->mesh->lanes; lane++)
        separate_lane(relaxation, lane, sums, sums + count);
    free(sums);
    return relaxation->rows.count - had;
}
