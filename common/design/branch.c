/* Reliability branching: a column's effect is tried out until its pseudocosts can be trusted. */
#include "design/search.h"

#include "base/sort.h"
#include "base/tolerance.h"
#include "base/vector.h"

enum {
    TRIAL_PIVOTS = 25,
    RELIABLE = 8,    /* lessons on each side */
    PATIENCE = 8,    /* columns in a row that are no better than the best */
    ALWAYS_TRIED = 3 /* the most promising columns, however reliable */
};

void search_learn(Search *search, int column, double distance, double rise)
{
    if (fabs(distance) < 1e-3 || !isfinite(rise))
        return;
    Pseudocost *cost = &search->pseudocosts[column];
    int side = distance > 0;
    if (cost->count[side] >= 32) { /* let old lessons fade */
        cost->sum[side] /= 2;
        cost->count[side] /= 2;
    }
    cost->sum[side] += greater(0, rise) / fabs(distance);
    cost->count[side]++;
}

static double score(double down, double up)
{
    return greater(down, 1e-3 * up + 1e-9) * greater(up, 1e-3 * down + 1e-9);
}

static double expected_score(const Search *search, int j)
{
    const Pseudocost *cost = &search->pseudocosts[j];
    double above = search->lp.x[j] - floor(search->lp.x[j]), rise[2];
    for (int side = 0; side < 2; side++)
        rise[side] =
            cost->count[side] ? cost->sum[side] / cost->count[side] : fabs(search->model->cost.at[j]) + 0.01;
    return score(above * rise[0], (1 - above) * rise[1]);
}

static void narrow(Tableau *lp, int j, double value, int side)
{
    const Variable *column = tableau_column(lp, j);
    tableau_set_bounds(lp, j, side ? ceil(value) : column->lower, side ? column->upper : floor(value));
}

static double try_side(Search *search, int j, int side)
{
    double value = search->lp.x[j];
    tableau_copy(&search->trial, &search->lp);
    narrow(&search->trial, j, value, side);
    tableau_solve(&search->trial, search->cutoff, TRIAL_PIVOTS, NO_DEADLINE);
    double bound = greater(search->trial.bound, search->lp.bound);
    search_learn(search, j, (side ? ceil(value) : floor(value)) - value,
                 lesser(bound, search->cutoff) - search->lp.bound);
    return bound;
}

/* Paths compete with capacities: fixing a large pair's path often raises the bound most. */
static void list_fractional(const Search *search, Ints *columns, Reals *scores)
{
    for (int j = 0; j < search->model->width; j++)
        if (model_is_integer(search->model, j) && fraction_of(search->lp.x[j]) > TOLERANCE_INTEGER) {
            PUSH(*columns, j);
            PUSH(*scores, expected_score(search, j));
        }
}

int search_choose_column(Search *search, double bounds[2], bool *narrowed)
{
    Ints columns = {0};
    Reals scores = {0};
    list_fractional(search, &columns, &scores);
    int *order = NEW(int, columns.count), best = -1, fruitless = 0;
    int reliable = search->in_trial ? 1 : RELIABLE, patience = search->in_trial ? 2 : PATIENCE;
    sort_descending(scores.at, columns.count, order);
    double best_score = -1, base = search->lp.bound;
    *narrowed = false;
    for (int i = 0; i < columns.count && fruitless < patience && !*narrowed; i++) {
        int j = columns.at[order[i]];
        const Pseudocost *cost = &search->pseudocosts[j];
        double found[2] = {base, base}, value = scores.at[order[i]];
        if ((cost->count[0] < reliable || cost->count[1] < reliable ||
             (i < ALWAYS_TRIED && !search->in_trial)) &&
            !deadline_passed(search->deadline)) {
            for (int side = 0; side < 2 && !*narrowed; side++) {
                found[side] = try_side(search, j, side);
                *narrowed = found[side] >= search->cutoff;
                if (*narrowed)
                    narrow(&search->lp, j, search->lp.x[j], !side);
            }
            value = score(found[0] - base, found[1] - base);
        }
        fruitless++;
        if (value > best_score) {
            best_score = value;
            best = j;
            COPY(bounds, found, 2);
            fruitless = 0;
        }
    }
    free(columns.at);
    free(scores.at);
    free(order);
    return best;
}
