/* The search tree's simplex, against GLPK, as rows and bounds come and go. */
#include "unit.h"

#include "lp/tableau.h"

enum { MOST_COLUMNS = 14, ROWS = 12 };

typedef struct {
    int width, count;
    double cost[MOST_COLUMNS], lower[MOST_COLUMNS], upper[MOST_COLUMNS];
    Row *rows[ROWS];
} Case;

/* Small whole coefficients, so that ties and degenerate corners are common. */
static Row *random_row(Random *random, int width)
{
    double coefficients[MOST_COLUMNS], lower = random_below(random, 9) - 1;
    for (int j = 0; j < width; j++)
        coefficients[j] = random_below(random, 2) ? random_below(random, 6) - 1 : 0;
    return row_new(coefficients, width, lower, random_below(random, 8) ? INFINITY : lower + 3);
}

static double optimum_on_glpk(const Case *c)
{
    Lp *lp = lp_new();
    for (int j = 0; j < c->width; j++)
        lp_add_column(lp, c->cost[j], c->lower[j], c->upper[j], NULL);
    for (int i = 0; i < c->count; i++) {
        Row *row = c->rows[i];
        lp_add_row(lp, row->lower, row->upper, &(Terms){row->terms, row->count, row->count});
    }
    LpStatus status = lp_solve(lp, NO_DEADLINE);
    assert_true(status == LP_OPTIMAL || status == LP_INFEASIBLE);
    double optimum = status == LP_OPTIMAL ? lp_objective(lp) : INFINITY;
    lp_free(lp);
    return optimum;
}

static void set_bounds(Case *c, Tableau *tableau, int j, double lower, double upper)
{
    c->lower[j] = lower;
    c->upper[j] = upper;
    tableau_set_bounds(tableau, j, lower, upper);
}

/* Returns whether the case is feasible. */
static bool compare(const Case *c, Tableau *tableau, Tableau *trial)
{
    double optimum = optimum_on_glpk(c);
    tableau_copy(trial, tableau);
    tableau_solve(trial, INFINITY, 1, NO_DEADLINE);
    assert_true(trial->bound <= optimum + 1e-9);

    TableauStatus status = tableau_solve(tableau, INFINITY, 0, NO_DEADLINE);
    assert_int_equal(status, isinf(optimum) ? TABLEAU_CUT_OFF : TABLEAU_OPTIMAL);
    if (isinf(optimum))
        return false;
    assert_true(tableau->bound <= optimum + 1e-9);
    assert_near(tableau->bound, optimum, 1e-6);
    for (int i = 0; i < c->count; i++) {
        double activity = row_activity(c->rows[i], tableau->x);
        assert_true(activity >= c->rows[i]->lower - 1e-7 && activity <= c->rows[i]->upper + 1e-7);
    }
    return true;
}

static void agrees_with_glpk_and_never_overstates_its_bound(void **state)
{
    (void)state;
    int cases = 300, feasible = 0;
    for (int seed = 0; seed < cases; seed++) {
        Random random = {(uint64_t)seed};
        Case c = {.width = 3 + random_below(&random, MOST_COLUMNS - 2)};
        for (int j = 0; j < c.width; j++)
            c.cost[j] = random_below(&random, 5) / 2.0;
        Tableau tableau = tableau_new(c.width, c.cost), trial = tableau_new(c.width, c.cost);
        for (int j = 0; j < c.width; j++)
            set_bounds(&c, &tableau, j, 0, 4);
        while (c.count < ROWS) {
            c.rows[c.count] = random_row(&random, c.width);
            tableau_add_row(&tableau, c.rows[c.count++]);
            int j = random_below(&random, c.width), lower = random_below(&random, 2);
            set_bounds(&c, &tableau, j, lower, lower + random_below(&random, 4));
            feasible += compare(&c, &tableau, &trial);
        }
        for (int i = 0; i < ROWS; i++)
            free(c.rows[i]);
        tableau_free(&tableau);
        tableau_free(&trial);
    }
    assert_in_range(feasible, cases * ROWS / 5, cases * ROWS * 9 / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_glpk_and_never_overstates_its_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
