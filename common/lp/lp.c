#include "lp/lp.h"

#include <glpk.h>
#include <limits.h>
#include <stdio.h>

#include "base/message.h"
#include "base/tolerance.h"

struct Lp {
    glp_prob *problem;
    bool use_dual;
    Ints indexes, places; /* `indexes` and `values` count from 1, as GLPK wants */
    Reals values;
};

/* GLPK keeps an environment for each thread. It lives here for as long as the thread has a problem. */
static _Thread_local struct {
    int problems;
    char last_words[2][200]; /* a fatal error prints its cause, then its place */
} environment;

static int keep_output(void *context, const char *text)
{
    (void)context;
    memcpy(environment.last_words[0], environment.last_words[1], sizeof environment.last_words[0]);
    snprintf(environment.last_words[1], sizeof environment.last_words[1], "%.*s", (int)strcspn(text, "\n"),
             text);
    return 1; /* GLPK would print it to standard output, into the stream */
}

static void on_fatal_error(void *context)
{
    (void)context;
    if (strstr(environment.last_words[0], "memory"))
        fatal("out of memory (in GLPK)");
    fatal("GLPK failed: %s (%s)", environment.last_words[0], environment.last_words[1]);
}

int lp_usable_threads(int threads)
{
    return glp_config("TLS") ? threads : 1;
}

Lp *lp_new(void)
{
    if (environment.problems++ == 0) {
        if (glp_init_env() > 1)
            fatal("out of memory (in GLPK)");
        glp_term_hook(keep_output, NULL);
        glp_error_hook(on_fatal_error, NULL);
    }
    Lp *lp = NEW(Lp, 1);
    lp->problem = glp_create_prob();
    return lp;
}

void lp_free(Lp *lp)
{
    if (!lp)
        return;
    glp_delete_prob(lp->problem);
    free(lp->indexes.at);
    free(lp->places.at);
    free(lp->values.at);
    free(lp);
    if (--environment.problems == 0)
        glp_free_env();
}

static int bound_type(double lower, double upper)
{
    if (!(lower <= upper)) /* GLPK would call a problem with a NaN bound optimal */
        fatal("internal error: an LP bound runs from %g to %g", lower, upper);
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    return isinf(upper) ? GLP_LO : lower == upper ? GLP_FX : GLP_DB;
}

/* Packs the terms, whose indexes lie below `range`, for GLPK, which aborts on a repeated one. */
static int pack(Lp *lp, const Terms *terms, int range)
{
    RESERVE(lp->indexes, terms->count + 1);
    RESERVE(lp->values, terms->count + 1);
    while (lp->places.count < range)
        PUSH(lp->places, 0);
    int count = 0;
    for (int i = 0; i < terms->count; i++) {
        Term term = terms->at[i];
        if (!isfinite(term.value) || term.index < 0 || term.index >= range)
            fatal("internal error: an LP has the coefficient %g at %d of %d", term.value, term.index, range);
        int *place = &lp->places.at[term.index];
        if (!*place) {
            *place = ++count;
            lp->indexes.at[count] = term.index + 1;
            lp->values.at[count] = 0;
        }
        lp->values.at[*place] += term.value;
    }
    for (int i = 1; i <= count; i++)
        lp->places.at[lp->indexes.at[i] - 1] = 0;
    return count;
}

int lp_add_column(Lp *lp, double cost, double lower, double upper, const Terms *terms)
{
    int column = glp_add_cols(lp->problem, 1);
    glp_set_obj_coef(lp->problem, column, cost);
    glp_set_col_bnds(lp->problem, column, bound_type(lower, upper), lower, upper);
    int count = terms ? pack(lp, terms, lp_rows(lp)) : 0;
    glp_set_mat_col(lp->problem, column, count, lp->indexes.at, lp->values.at);
    lp->use_dual = false;
    return column - 1;
}

int lp_add_row(Lp *lp, double lower, double upper, const Terms *terms)
{
    int row = glp_add_rows(lp->problem, 1);
    lp_set_row_bounds(lp, row - 1, lower, upper);
    int count = terms ? pack(lp, terms, lp_columns(lp)) : 0;
    glp_set_mat_row(lp->problem, row, count, lp->indexes.at, lp->values.at);
    return row - 1;
}

void lp_set_cost(Lp *lp, int column, double cost)
{
    glp_set_obj_coef(lp->problem, column + 1, cost);
    lp->use_dual = false;
}

void lp_set_column_bounds(Lp *lp, int column, double lower, double upper)
{
    glp_set_col_bnds(lp->problem, column + 1, bound_type(lower, upper), lower, upper);
    lp->use_dual = true;
}

void lp_set_row_bounds(Lp *lp, int row, double lower, double upper)
{
    glp_set_row_bnds(lp->problem, row + 1, bound_type(lower, upper), lower, upper);
    lp->use_dual = true;
}

int lp_columns(const Lp *lp)
{
    return glp_get_num_cols(lp->problem);
}

int lp_rows(const Lp *lp)
{
    return glp_get_num_rows(lp->problem);
}

/*
 * Runs the simplex in slices of iterations, which lets SIGINT in without making the pivots depend on the
 * clock. Returns GLPK's code; GLP_EITLIM means that it stalled.
 */
static int run_simplex(Lp *lp, glp_smcp *control, Deadline deadline)
{
    double allowance = 5000 + 50.0 * lp_rows(lp) + 5.0 * lp_columns(lp);
    for (control->it_lim = 2000;; control->it_lim += control->it_lim / 4) {
        double left = deadline_left(deadline);
        if (left <= 0)
            return GLP_ETMLIM;
        control->tm_lim = left < 1e6 ? 1 + (int)(1000 * left) : INT_MAX;
        int code = glp_simplex(lp->problem, control);
        allowance -= control->it_lim;
        if (code != GLP_EITLIM || allowance < 0)
            return code;
    }
}

/* GLPK perturbs bounds against stalling, and can then call a barely feasible problem infeasible. */
static bool is_far_from_feasible(const Lp *lp)
{
    double absolute, relative;
    int where;
    glp_check_kkt(lp->problem, GLP_SOL, GLP_KKT_PB, &absolute, &where, &relative, &where);
    return relative > 1e-3;
}

LpStatus lp_solve(Lp *lp, Deadline deadline)
{
    glp_smcp control;
    glp_init_smcp(&control);
    control.msg_lev = GLP_MSG_OFF;
    control.meth = lp->use_dual ? GLP_DUALP : GLP_PRIMAL;
    control.tol_bnd = control.tol_dj = TOLERANCE_LOAD;
    for (int attempt = 0; attempt < 4; attempt++) {
        int code = run_simplex(lp, &control, deadline), status = glp_get_status(lp->problem);
        if (code == GLP_ETMLIM)
            return LP_STOPPED;
        if (code == 0 && (status == GLP_OPT || status == GLP_UNBND))
            return status == GLP_OPT ? LP_OPTIMAL : LP_UNBOUNDED;
        if (code == 0 && status == GLP_NOFEAS && (attempt > 1 || is_far_from_feasible(lp)))
            return LP_INFEASIBLE;
        /* Each new attempt is more forgiving: wider tolerances, a fresh basis, then scaling. */
        if (code != GLP_ESING && code != GLP_EBADB && code != GLP_ECOND)
            control.tol_bnd = control.tol_dj = TOLERANCE_CHECK;
        control.meth = attempt == 1 ? GLP_DUALP : GLP_PRIMAL;
        if (attempt == 2)
            glp_scale_prob(lp->problem, GLP_SF_EQ | GLP_SF_2N);
        if (attempt > 0 || (code != 0 && code != GLP_EITLIM))
            glp_std_basis(lp->problem);
    }
    return LP_FAILED;
}

double lp_objective(const Lp *lp)
{
    return glp_get_obj_val(lp->problem);
}

double lp_value(const Lp *lp, int column)
{
    return glp_get_col_prim(lp->problem, column + 1);
}

double lp_activity(const Lp *lp, int row)
{
    return glp_get_row_prim(lp->problem, row + 1);
}

double lp_dual(const Lp *lp, int row)
{
    return glp_get_row_dual(lp->problem, row + 1);
}

bool lp_column_is_basic(const Lp *lp, int column)
{
    return glp_get_col_stat(lp->problem, column + 1) == GLP_BS;
}

bool lp_row_is_basic(const Lp *lp, int row)
{
    return glp_get_row_stat(lp->problem, row + 1) == GLP_BS;
}

void lp_set_column_basic(Lp *lp, int column, bool basic)
{
    glp_set_col_stat(lp->problem, column + 1, basic ? GLP_BS : GLP_NL);
}

void lp_set_row_basic(Lp *lp, int row, bool basic)
{
    glp_set_row_stat(lp->problem, row + 1, basic ? GLP_BS : GLP_NL);
}
