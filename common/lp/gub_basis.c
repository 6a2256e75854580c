#include "lp/gub_basis.h"

#include "base/vector.h"

#define DRIFT 1e-8 /* how far rounding may take a value past its bound before the basis is given up */

void basis_free(GubBasis *basis)
{
    if (!basis)
        return;
    for (int r = 0; r < basis->size; r++)
        free(basis->inverse[r]);
    for (int i = 0; i < basis->spare.count; i++)
        free(basis->spare.at[i]);
    void *arrays[] = {basis->variable,  basis->value,      basis->step,   basis->group,     basis->upper,
                      basis->position,  basis->sign,       basis->price,  basis->work,      basis->inverse,
                      basis->spare.at,  basis->binding.at, basis->key,    basis->key_value, basis->key_step,
                      basis->key_price, basis->key_stamp,  basis->moving, basis->blockers};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    free(basis->shortlist.at);
    free(basis);
}

GubBasis *basis_new(int rows, int groups)
{
    GubBasis *basis = NEW(GubBasis, 1);
    *basis = (GubBasis){.size = rows,
                        .group_room = groups,
                        .variable = NEW(int, rows),
                        .value = NEW(double, rows),
                        .step = NEW(double, rows),
                        .group = NEW(int, rows),
                        .upper = NEW(double, rows),
                        .position = NEW(int, rows),
                        .sign = NEW(double, rows),
                        .price = NEW(double, rows),
                        .work = NEW(double, rows),
                        .inverse = NEW(double *, rows),
                        .moving = NEW(int, rows + 1),
                        .blockers = NEW(GubBlocker, 2 * rows + 1),
                        .key = NEW(int, groups),
                        .key_value = NEW(double, groups),
                        .key_step = NEW(double, groups),
                        .key_price = NEW(double, groups),
                        .key_stamp = NEW(unsigned, groups)};
    return basis;
}

/* to += factor x the inverse's column for the row */
static void add_inverse(const GubBasis *basis, double *to, int row, double factor)
{
    if (basis->position[row] >= 0)
        to[basis->position[row]] += factor * basis->sign[row];
    else
        vector_add(to, factor, basis->inverse[row], basis->size);
}

static void scatter(const GubLp *lp, int j, double factor, double *to)
{
    const Term *term = lp->terms.at + lp->columns.at[j].first;
    for (const Term *end = term + lp->columns.at[j].count; term < end; term++)
        to[term->index] += factor * term->value;
}

/* Sets `to` to the inverse times `work`, and clears `work`. */
static void solve_work(GubBasis *basis, double *to)
{
    CLEAR(to, basis->size);
    for (int r = 0; r < basis->size; r++) {
        if (basis->work[r] != 0)
            add_inverse(basis, to, r, basis->work[r]);
        basis->work[r] = 0;
    }
}

void basis_find_step(const GubLp *lp, int variable, double direction)
{
    GubBasis *basis = lp->basis;
    if (variable < 0) {
        basis->work[~variable] = direction;
    } else {
        scatter(lp, variable, direction, basis->work);
        if (lp->columns.at[variable].group != NO_GROUP)
            scatter(lp, basis->key[lp->columns.at[variable].group], -1, basis->work);
    }
    solve_work(basis, basis->step);
}

static void seat(const GubLp *lp, int position, int variable)
{
    GubBasis *basis = lp->basis;
    basis->variable[position] = variable;
    basis->group[position] = variable < 0 ? NO_GROUP : lp->columns.at[variable].group;
    basis->upper[position] = variable < 0 ? INFINITY : lp->columns.at[variable].upper;
}

static void release_row(GubBasis *basis, int index)
{
    int row = basis->binding.at[index];
    PUSH(basis->spare, basis->inverse[row]);
    basis->inverse[row] = NULL;
    basis->binding.at[index] = basis->binding.at[--basis->binding.count];
}

void basis_exchange(GubLp *lp, int position, GubEntering entering)
{
    GubBasis *basis = lp->basis;
    int leaving = basis->variable[position];
    if (leaving < 0) {
        double *column =
            basis->spare.count ? basis->spare.at[--basis->spare.count] : NEW(double, basis->size);
        CLEAR(column, basis->size);
        column[position] = basis->sign[~leaving];
        basis->inverse[~leaving] = column;
        basis->position[~leaving] = -1;
        PUSH(basis->binding, ~leaving);
    }
    /* A column that comes down from its upper bound stands in the basis with its own sign. */
    double sign = entering.variable >= 0 ? entering.direction : 1, pivot = basis->step[position];
    for (int i = basis->binding.count - 1; i >= 0; i--) {
        int row = basis->binding.at[i];
        double *column = basis->inverse[row], ratio = column[position] / pivot;
        basis->price[row] += entering.gain * ratio;
        if (row == ~entering.variable) {
            release_row(basis, i);
            basis->position[row] = position;
            basis->sign[row] = entering.direction;
            basis->price[row] = entering.direction > 0 ? 0 : lp->rows.at[row].penalty;
        } else if (ratio != 0) {
            vector_add(column, -ratio, basis->step, basis->size);
            column[position] = sign * ratio;
        }
    }
    seat(lp, position, entering.variable);
    basis->pivots++;
    lp->work += (double)basis->binding.count * (basis->size + 40);
    basis->stamp++;
}

/* Rebuilds the inverse from the states. A basic column that finds no binding row to pivot on goes to zero. */
static void invert(GubLp *lp)
{
    GubBasis *basis = lp->basis;
    while (basis->binding.count)
        release_row(basis, 0);
    for (int r = 0; r < basis->size; r++) {
        seat(lp, r, ~r);
        basis->position[r] = r;
        basis->sign[r] = 1;
    }
    for (int j = 0; j < lp->columns.count; j++)
        if (lp->columns.at[j].state == KEY)
            basis->key[lp->columns.at[j].group] = j;
    for (int j = lp->columns.count - 1; j >= 0; j--) {
        if (lp->columns.at[j].state != BASIC)
            continue;
        basis_find_step(lp, j, 1);
        int best = -1;
        for (int r = 0; r < basis->size; r++)
            if (lp->rows.at[r].binding && basis->position[r] >= 0 &&
                fabs(basis->step[r]) > (best < 0 ? 1e-14 : fabs(basis->step[best])))
                best = r;
        if (best < 0)
            lp->columns.at[j].state = AT_ZERO;
        else
            basis_exchange(lp, best, (GubEntering){j, 1, 0});
    }
    basis->pivots = 0;
}

/* Turns a row's basic slack into its excess, or back, so that its value is not negative. */
static void flip_row(GubBasis *basis, int position)
{
    basis->sign[~basis->variable[position]] *= -1;
    basis->value[position] *= -1;
    for (int i = 0; i < basis->binding.count; i++)
        basis->inverse[basis->binding.at[i]][position] *= -1;
}

bool basis_find_values(GubLp *lp)
{
    GubBasis *basis = lp->basis;
    for (int r = 0; r < basis->size; r++)
        basis->work[r] = lp->rows.at[r].limit;
    for (int j = 0; j < lp->columns.count; j++) {
        const GubColumn *column = &lp->columns.at[j];
        if (column->state == KEY || column->state == AT_UPPER)
            scatter(lp, j, column->state == KEY ? -1 : -column->upper, basis->work);
    }
    solve_work(basis, basis->value);
    vector_fill(basis->key_value, 1, lp->group_count);
    bool feasible = true;
    for (int i = 0; i < basis->size; i++) {
        if (basis->variable[i] < 0 && basis->value[i] < -10 * FEASIBLE)
            flip_row(basis, i);
        feasible &= basis->value[i] >= -DRIFT && basis->value[i] <= basis->upper[i] + DRIFT;
        if (basis->group[i] != NO_GROUP)
            basis->key_value[basis->group[i]] -= basis->value[i];
    }
    for (int i = 0; i < basis->size; i++)
        feasible &= basis->group[i] == NO_GROUP || basis->key_value[basis->group[i]] >= -DRIFT;
    return feasible;
}

void basis_find_prices(GubLp *lp)
{
    GubBasis *basis = lp->basis;
    double *cost = basis->step;
    for (int i = 0; i < basis->size; i++) {
        int variable = basis->variable[i];
        if (variable >= 0)
            cost[i] = lp->columns.at[variable].cost;
        else
            basis->price[~variable] = cost[i] =
                basis->sign[~variable] > 0 ? 0 : lp->rows.at[~variable].penalty;
    }
    for (int i = 0; i < basis->binding.count; i++) {
        int row = basis->binding.at[i];
        basis->price[row] = -vector_dot(cost, basis->inverse[row], basis->size);
    }
    basis->stamp++;
}

void basis_save_rows(GubLp *lp)
{
    for (int r = 0; r < lp->rows.count; r++)
        lp->rows.at[r].binding = lp->basis->position[r] < 0;
}

bool basis_refresh(GubLp *lp)
{
    invert(lp);
    bool kept = basis_find_values(lp);
    if (!kept) {
        for (int j = 0; j < lp->columns.count; j++)
            if (lp->columns.at[j].state == BASIC)
                lp->columns.at[j].state = AT_ZERO;
        invert(lp);
        basis_find_values(lp);
    }
    basis_find_prices(lp);
    return kept;
}

void basis_swap_key(GubLp *lp, int position, int g)
{
    GubBasis *basis = lp->basis;
    for (int i = 0; i < basis->size; i++)
        if (basis->group[i] == g && i != position)
            for (int b = 0; b < basis->binding.count; b++)
                basis->inverse[basis->binding.at[b]][position] += basis->inverse[basis->binding.at[b]][i];
    for (int b = 0; b < basis->binding.count; b++)
        basis->inverse[basis->binding.at[b]][position] *= -1;
    int key = basis->variable[position];
    basis->variable[position] = basis->key[g];
    basis->key[g] = key;
    basis->key_value[g] = basis->value[position];
    lp->columns.at[key].state = KEY;
}
