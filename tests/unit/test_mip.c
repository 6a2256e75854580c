/* The branch-and-cut core on plain MIPs, against a textbook branch-and-bound over GLPK's simplex. */
#include "unit.h"

#include "base/vector.h"
#include "mip/solver.h"

enum { MOST_COLUMNS = 12 };

/* Mixed signs, some continuous columns, and now and then an equation. */
static MipModel random_model(uint64_t seed)
{
    Random random = {seed};
    MipModel model = {0};
    bool mixed = random_below(&random, 2);
    for (int j = 4 + random_below(&random, MOST_COLUMNS - 3); j > 0; j--)
        mip_add_column(&model, random_below(&random, 25) - 4, 1 + random_below(&random, 5),
                       !mixed || random_below(&random, 3));
    double row[MOST_COLUMNS];
    for (int i = 2 + random_below(&random, 6); i > 0; i--) {
        for (int j = 0; j < model.width; j++)
            row[j] = random_below(&random, 3) ? random_below(&random, 14) - 3 : 0;
        double lower = random_below(&random, 30);
        mip_add_row(&model, row, lower,
                    random_below(&random, 6) ? INFINITY : lower + random_below(&random, 3));
    }
    model.granularity = !mixed;
    model.precise = mixed;
    model.checked_width = model.width;
    mip_model_finish(&model, 0);
    return model;
}

typedef struct {
    const MipModel *model;
    Lp *lp;
    double lower[MOST_COLUMNS], upper[MOST_COLUMNS], x[MOST_COLUMNS];
    double cost;
} Textbook;

static void search_textbook(Textbook *book)
{
    int column = -1;
    for (int j = 0; j < book->model->width; j++)
        lp_set_column_bounds(book->lp, j, book->lower[j], book->upper[j]);
    if (lp_solve(book->lp, NO_DEADLINE) != LP_OPTIMAL || lp_objective(book->lp) >= book->cost - 1e-9)
        return;
    for (int j = 0; j < book->model->width; j++)
        if (mip_is_integer(book->model, j) && fraction_of(lp_value(book->lp, j)) > 1e-7)
            column = j;
    if (column < 0) {
        book->cost = lp_objective(book->lp);
        for (int j = 0; j < book->model->width; j++)
            book->x[j] =
                mip_is_integer(book->model, j) ? round(lp_value(book->lp, j)) : lp_value(book->lp, j);
        return;
    }
    double value = lp_value(book->lp, column), lower = book->lower[column], upper = book->upper[column];
    book->upper[column] = floor(value);
    search_textbook(book);
    book->upper[column] = upper;
    book->lower[column] = ceil(value);
    search_textbook(book);
    book->lower[column] = lower;
}

static Textbook solve_textbook(const MipModel *model)
{
    Textbook book = {.model = model, .lp = lp_new(), .cost = INFINITY};
    for (int j = 0; j < model->width; j++) {
        book.upper[j] = model->upper.at[j];
        lp_add_column(book.lp, model->cost.at[j] * model->cost_unit, 0, book.upper[j], NULL);
    }
    for (int i = 0; i < model->rows.count; i++) {
        Row *row = model->rows.at[i];
        lp_add_row(book.lp, row->lower, row->upper, &(Terms){row->terms, row->count, row->count});
    }
    search_textbook(&book);
    lp_free(book.lp);
    return book;
}

static MipSolver *solver_for(const MipModel *model, const MipApplication *application, const Textbook *book)
{
    MipOptions options = {.limits = {NO_DEADLINE, 0, 1, 1}, .least_cost = -INFINITY};
    MipSolver *solver = mip_solver_new(model, application, &options);
    if (book->cost < INFINITY)
        mip_set_debug_solution(solver, book->x, book->cost);
    return solver;
}

static void expect_optimum(const MipModel *model, const MipApplication *application, const Textbook *book)
{
    MipSolver *solver = solver_for(model, application, book);
    mip_solve(solver);
    assert_string_equal(mip_debug_fault(solver) ? mip_debug_fault(solver) : "", "");
    double cost = mip_first_worker(solver)->incumbent.cost;
    assert_int_equal(isinf(cost), isinf(book->cost));
    assert_int_equal(isinf(mip_dual_bound(solver)), isinf(book->cost));
    if (book->cost < INFINITY) {
        assert_near(cost, book->cost, 1e-6);
        assert_near(mip_dual_bound(solver), book->cost, 1e-6);
    }
    mip_solver_free(solver);
}

static const Separator *const general_cuts[] = {&sepa_zerohalf, &sepa_gomory, NULL};

static void plain_mips_have_glpks_optimum(void **state)
{
    (void)state;
    int cases = 300, feasible = 0;
    for (int seed = 0; seed < cases; seed++) {
        MipModel model = random_model((uint64_t)seed);
        Textbook book = solve_textbook(&model);
        feasible += book.cost < INFINITY;
        expect_optimum(&model, &(MipApplication){0}, &book);
        expect_optimum(&model, &(MipApplication){.separators = general_cuts}, &book);
        mip_model_free(&model);
    }
    assert_in_range(feasible, cases / 2, cases - 10);
}

/* The rows of another model, which the search learns only when a whole point violates them. */
static CheckResult check_hidden_rows(MipWorker *worker, void *state)
{
    (void)state;
    const Rows *rows = worker->application->problem;
    for (int i = 0; i < rows->count; i++)
        for (int sign = 1; sign >= (isinf(rows->at[i]->upper) ? 1 : -1); sign -= 2) {
            for (int t = 0; t < rows->at[i]->count; t++)
                worker->cut[rows->at[i]->terms[t].index] = sign * rows->at[i]->terms[t].value;
            mip_submit_cut(worker, sign > 0 ? rows->at[i]->lower : -rows->at[i]->upper, false);
        }
    return worker->violated ? CHECK_INFEASIBLE : CHECK_FEASIBLE;
}

static void a_constraint_handler_stands_for_rows(void **state)
{
    (void)state;
    ConstraintHandler handler = {.plugin = {.name = "hidden"}, .check = check_hidden_rows};
    for (uint64_t seed = 1000; seed < 1100; seed++) {
        MipModel model = random_model(seed), bare = model;
        Textbook book = solve_textbook(&model);
        bare.rows = (Rows){0};
        expect_optimum(&bare,
                       &(MipApplication){.handlers = (const ConstraintHandler *[]){&handler, NULL},
                                         .separators = general_cuts,
                                         .problem = &model.rows},
                       &book);
        mip_model_free(&model);
    }
}

static void a_sub_mip_finds_the_best_within_its_bounds(void **state)
{
    (void)state;
    int found = 0;
    for (uint64_t seed = 2000; seed < 2100; seed++) {
        MipModel model = random_model(seed), part = model;
        double lower[MOST_COLUMNS] = {0}, upper[MOST_COLUMNS];
        for (int j = 0; j < model.width; j++)
            upper[j] = j % 3 ? model.upper.at[j] : 0;
        part.upper.at = upper;
        Textbook whole = solve_textbook(&model), book = solve_textbook(&part);
        MipApplication application = {.separators = general_cuts};
        MipSolver *solver = solver_for(&model, &application, &whole);
        MipWorker *worker = mip_first_worker(solver);
        assert_true(mip_solve_sub(worker, lower, upper, INFINITY));
        assert_int_equal(isinf(worker->incumbent.cost), isinf(book.cost));
        if (book.cost < INFINITY) {
            assert_near(worker->incumbent.cost, book.cost, 1e-6);
            found += book.cost > whole.cost;
            mip_solve(solver); /* nothing of the sub-MIP may narrow the main tree */
            assert_near(mip_dual_bound(solver), whole.cost, 1e-6);
        }
        assert_null(mip_debug_fault(solver));
        mip_solver_free(solver);
        mip_model_free(&model);
    }
    assert_true(found > 10);
}

static void forbid_first_column(MipWorker *worker, void *state)
{
    (void)state;
    worker->cut[0] = -1;
    mip_submit_cut(worker, 0, false);
}

static void the_debug_solution_catches_an_invalid_cut(void **state)
{
    (void)state;
    MipModel model = {.checked_width = 2};
    mip_add_column(&model, 2, 5, true);
    mip_add_column(&model, 5, 5, true);
    mip_add_row(&model, (double[]){2, 3}, 5, INFINITY);
    mip_model_finish(&model, 0);
    Textbook book = solve_textbook(&model);
    assert_near(book.cost, 6, 1e-9);
    Separator invalid = {.plugin = {.name = "invalid"}, .separate = forbid_first_column};
    MipApplication application = {.separators = (const Separator *[]){&invalid, NULL}};
    MipSolver *solver = solver_for(&model, &application, &book);
    mip_solve(solver);
    assert_string_equal(mip_debug_fault(solver), "the debug solution violates a cut of invalid");
    mip_solver_free(solver);
    mip_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(plain_mips_have_glpks_optimum),
                                       cmocka_unit_test(a_constraint_handler_stands_for_rows),
                                       cmocka_unit_test(a_sub_mip_finds_the_best_within_its_bounds),
                                       cmocka_unit_test(the_debug_solution_catches_an_invalid_cut)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
