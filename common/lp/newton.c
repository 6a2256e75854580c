/* Early columns are folded into the rows, as in the normal equations. The others stay as negative pivots. */
#include "lp/newton.h"

#include "base/sort.h"
#include "base/vector.h"

enum { REFINEMENTS = 3 };

static void list_columns(Newton *newton, const Program *program)
{
    int slacks = 0;
    for (int r = 0; r < program->rows.count; r++)
        slacks += program->rows.at[r].sense == '<';
    newton->columns = program->columns.count + slacks;
    newton->terms = NEW(Term, program->entries.count + slacks);
    int *start = newton->start = NEW(int, newton->columns + 2);
    for (int i = 0; i < program->entries.count; i++)
        start[program->entries.at[i].column + 2]++;
    for (int j = 0; j < newton->columns; j++)
        start[j + 2] += start[j + 1] + (j >= program->columns.count);
    for (int i = 0; i < program->entries.count; i++) {
        ProgramEntry entry = program->entries.at[i];
        newton->terms[start[entry.column + 1]++] = (Term){entry.row, entry.value};
    }
    for (int r = 0, j = program->columns.count; r < program->rows.count; r++)
        if (program->rows.at[r].sense == '<')
            newton->terms[start[++j]++] = (Term){r, 1};
}

/* Numbers the unknowns, and returns each one's block. Within a stage the columns come first. */
static int *order_unknowns(Newton *newton, const Program *program, Staging staging)
{
    Reals stages = {0};
    Ints items = {0}; /* a column, or ~row */
    for (int j = 0; j < newton->columns; j++) {
        int stage =
            j < program->columns.count ? staging.stage(staging.context, program->columns.at[j].tag) : -1;
        newton->column_unknown[j] = -1;
        if (stage >= 0) {
            PUSH(stages, stage);
            PUSH(items, j);
        }
    }
    for (int r = 0; r < newton->rows; r++) {
        PUSH(stages, staging.stage(staging.context, program->rows.at[r].tag));
        PUSH(items, ~r);
    }
    newton->size = items.count;
    newton->negative = NEW(bool, newton->size);
    int *block = NEW(int, newton->size);
    sort_ascending(stages.at, newton->size, block);
    for (int i = 0; i < items.count; i++) {
        int item = items.at[block[i]], stage = (int)stages.at[block[i]];
        *(item < 0 ? &newton->row_unknown[~item] : &newton->column_unknown[item]) = i;
        newton->negative[i] = item >= 0;
        block[i] = stage < 0 ? ~i : stage;
    }
    free(stages.at);
    free(items.at);
    return block;
}

static Cliques list_cliques(const Newton *newton)
{
    Cliques cliques = {0};
    for (int j = 0; j < newton->columns; j++)
        for (int i = newton->start[j]; i < newton->start[j + 1]; i++) {
            if (i == newton->start[j] || newton->column_unknown[j] >= 0)
                PUSH(cliques.starts, cliques.members.count);
            if (newton->column_unknown[j] >= 0)
                PUSH(cliques.members, newton->column_unknown[j]);
            PUSH(cliques.members, newton->row_unknown[newton->terms[i].index]);
        }
    PUSH(cliques.starts, cliques.members.count);
    return cliques;
}

static void find_places(Newton *newton)
{
    size_t count = (size_t)newton->rows;
    for (int j = 0; j < newton->columns; j++) {
        size_t length = (size_t)(newton->start[j + 1] - newton->start[j]);
        count += newton->column_unknown[j] >= 0 ? length + 1 : length * (length + 1) / 2;
    }
    size_t *place = newton->places = NEW(size_t, count);
    for (int r = 0; r < newton->rows; r++)
        *place++ = cholesky_place(newton->cholesky, newton->row_unknown[r], newton->row_unknown[r]);
    for (int j = 0; j < newton->columns; j++) {
        int own = newton->column_unknown[j];
        if (own >= 0)
            *place++ = cholesky_place(newton->cholesky, own, own);
        for (int i = newton->start[j]; i < newton->start[j + 1]; i++) {
            int row = newton->row_unknown[newton->terms[i].index];
            if (own >= 0)
                *place++ = cholesky_place(newton->cholesky, own, row);
            for (int k = i; own < 0 && k < newton->start[j + 1]; k++)
                *place++ = cholesky_place(newton->cholesky, row, newton->row_unknown[newton->terms[k].index]);
        }
    }
}

Newton newton_new(const Program *program, Staging staging)
{
    Newton newton = {.rows = program->rows.count, .row_unknown = NEW(int, program->rows.count)};
    list_columns(&newton, program);
    newton.column_unknown = NEW(int, newton.columns);
    int *block = order_unknowns(&newton, program, staging);
    Cliques cliques = list_cliques(&newton);
    newton.cholesky = cholesky_new(newton.size, block, &cliques);
    free(block);
    free(cliques.starts.at);
    free(cliques.members.at);
    find_places(&newton);
    newton.right = NEW(double, newton.size);
    newton.residual = NEW(double, 2 * newton.rows);
    return newton;
}

void newton_free(Newton *newton)
{
    void *arrays[] = {newton->start,    newton->terms,  newton->row_unknown, newton->column_unknown,
                      newton->negative, newton->places, newton->right,       newton->residual};
    for (int i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
    cholesky_free(newton->cholesky);
    *newton = (Newton){0};
}

bool newton_factor(Newton *newton, const double *weight, double damping, Deadline deadline)
{
    double *values = cholesky_clear(newton->cholesky);
    const size_t *place = newton->places;
    newton->weight = weight;
    for (int r = 0; r < newton->rows; r++)
        values[*place++] = damping;
    for (int j = 0; j < newton->columns; j++) {
        const Term *term = newton->terms + newton->start[j], *end = newton->terms + newton->start[j + 1];
        if (newton->column_unknown[j] >= 0) {
            values[*place++] = -1 / weight[j];
            for (; term < end; term++)
                values[*place++] = term->value;
        }
        for (; term < end; term++)
            for (const Term *other = term; other < end; other++)
                values[*place++] += weight[j] * term->value * other->value;
    }
    return cholesky_factor(newton->cholesky, newton->negative, deadline);
}

void newton_multiply(const Newton *newton, const double *x, double factor, double *to)
{
    for (int j = 0; j < newton->columns; j++)
        for (int i = newton->start[j]; i < newton->start[j + 1]; i++)
            to[newton->terms[i].index] += factor * x[j] * newton->terms[i].value;
}

/* Sets `residual` to what A dx lacks, and returns its greatest entry. */
static double find_residual(Newton *newton, const double *primal, const double *dx)
{
    double greatest = 0;
    COPY(newton->residual, primal, newton->rows);
    newton_multiply(newton, dx, -1, newton->residual);
    for (int r = 0; r < newton->rows; r++)
        greatest = greater(greatest, fabs(newton->residual[r]));
    return greatest;
}

/* Moves dx and dy by the solution for `residual`, and for what the equations of the late columns lack. */
static void correct(Newton *newton, const double *dual, double *dx, double *dy)
{
    double *right = newton->right, *change = newton->residual + newton->rows;
    for (int r = 0; r < newton->rows; r++)
        right[newton->row_unknown[r]] = newton->residual[r];
    for (int j = 0; j < newton->columns; j++)
        if (newton->column_unknown[j] >= 0)
            right[newton->column_unknown[j]] =
                dual[j] + dx[j] / newton->weight[j] - newton_column_dot(newton, j, dy);
    cholesky_solve(newton->cholesky, right);
    for (int r = 0; r < newton->rows; r++)
        dy[r] += change[r] = right[newton->row_unknown[r]];
    for (int j = 0; j < newton->columns; j++)
        dx[j] += newton->column_unknown[j] >= 0 ? right[newton->column_unknown[j]]
                                                : newton->weight[j] * newton_column_dot(newton, j, change);
}

void newton_solve(Newton *newton, const double *primal, const double *dual, double accuracy, double *dx,
                  double *dy)
{
    CLEAR(dy, newton->rows);
    for (int j = 0; j < newton->columns; j++)
        dx[j] = newton->column_unknown[j] >= 0 ? 0 : -newton->weight[j] * dual[j];
    find_residual(newton, primal, dx);
    correct(newton, dual, dx, dy);
    double before = INFINITY;
    for (int i = 0; i < REFINEMENTS && isfinite(accuracy); i++) {
        double error = find_residual(newton, primal, dx);
        if (error <= accuracy || error > 0.5 * before)
            break;
        correct(newton, dual, dx, dy);
        before = error;
    }
}
